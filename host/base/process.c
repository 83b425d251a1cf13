#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/invariant.h"
#include "base/text.h"

static const int fatal_signals[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGALRM, SIGPIPE,
                                    SIGXCPU, SIGABRT, SIGSEGV, SIGBUS,  SIGFPE,  SIGILL};

/* A signal handler has no context but these. A free slot holds 0. */
static volatile sig_atomic_t children[MAX_PROCESSES];
static struct sigaction earlier[COUNT_OF(fatal_signals)];

static uint32_t slot_of(pid_t id) {
    for (uint32_t slot = 0; slot < MAX_PROCESSES; slot++)
        if (children[slot] == id)
            return slot;
    return NONE;
}

static bool has_children(void) {
    for (uint32_t slot = 0; slot < MAX_PROCESSES; slot++)
        if (children[slot])
            return true;
    return false;
}

static void release_signals(void) {
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaction(fatal_signals[i], &earlier[i], NULL);
}

/* The slot is cleared before the id is given up, so that no handler kills the id's next owner. */
static void end_child(uint32_t slot) {
    pid_t id = children[slot];
    if (!id)
        return;
    kill(id, SIGKILL);
    children[slot] = 0;
    while (waitpid(id, NULL, 0) < 0 && errno == EINTR)
        continue;
}

static void stop_all_and_pass_on(int number) {
    for (uint32_t slot = 0; slot < MAX_PROCESSES; slot++)
        end_child(slot);
    release_signals();
    raise(number);
}

static void catch_signals(void) {
    const struct sigaction action = {.sa_handler = stop_all_and_pass_on};
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++) {
        sigaction(fatal_signals[i], NULL, &earlier[i]);
        if (earlier[i].sa_handler != SIG_IGN)
            sigaction(fatal_signals[i], &action, NULL);
    }
}

/* All that the child needs, made beforehand: after a fork among threads it may not allocate. */
typedef struct {
    const ProcessOptions *options;
    Strings paths, environment;
    Arena arena;
    pid_t parent;
    sigset_t signal_mask;
} Start;

/* What a child tells its parent if it cannot become the program. */
typedef struct {
    enum { STEP_PREPARE, STEP_ENTER_FOLDER, STEP_EXECUTE } step;
    int reason;
} Failure;

static void list_paths(Start *start, const char *program) {
    if (strchr(program, '/')) {
        PUSH(start->paths, program);
        return;
    }
    const char *rest = getenv("PATH");
    rest = rest ? rest : "/bin:/usr/bin";
    do {
        int length = (int)strcspn(rest, ":");
        PUSH(start->paths,
             arena_format(&start->arena, "%.*s%s%s", length, rest, length ? "/" : "", program));
        rest += length;
    } while (*rest++);
}

static void list_environment(Start *start, const char *hidden) {
    for (char **entry = environ; *entry; entry++)
        if (!hidden || !span_is((Span){*entry, strcspn(*entry, "=")}, hidden))
            PUSH(start->environment, *entry);
    PUSH(start->environment, NULL);
}

/* By way of higher numbers, since a file may sit where another must go. */
static bool place_files(const int *files, uint32_t count) {
    int moved[MAX_PROCESS_FILES];
    for (uint32_t i = 0; i < count; i++) {
        int file = files[i] < 0 ? open("/dev/null", O_RDWR | O_CLOEXEC) : files[i];
        moved[i] = fcntl(file, F_DUPFD_CLOEXEC, MAX_PROCESS_FILES);
    }
    for (uint32_t i = 0; i < count; i++)
        if (dup2(moved[i], (int)i) < 0)
            return false;
    return true;
}

/* Not execvp(), which hands a file that is no program to the shell. Gives an errno value. */
static int execute(const Start *start) {
    int reason = ENOENT;
    for (uint32_t i = 0; i < start->paths.count && (reason == ENOENT || reason == EACCES); i++) {
        execve(start->paths.at[i], (char *const *)start->options->arguments,
               (char *const *)start->environment.at);
        if (errno != ENOENT && errno != ENOTDIR)
            reason = errno;
    }
    return reason;
}

/* Returns only if it fails. */
static Failure become_program(const Start *start) {
    const ProcessOptions *options = start->options;
    release_signals();
    sigprocmask(SIG_SETMASK, &start->signal_mask, NULL);
    /* This covers what no handler can: SIGKILL, and exit() from anywhere. */
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) || getppid() != start->parent ||
        !place_files(options->files, options->file_count))
        return (Failure){STEP_PREPARE, errno};
    if (options->folder && chdir(options->folder))
        return (Failure){STEP_ENTER_FOLDER, errno};
    return (Failure){STEP_EXECUTE, execute(start)};
}

/* Signals wait meanwhile: the parent's handler must know the child, and the child must not run
   that handler on its siblings. Gives 0 or an errno value. */
static int fork_child(Start *start, uint32_t slot, int report) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &start->signal_mask);
    if (!has_children())
        catch_signals();
    pid_t id = fork();
    if (!id) {
        report = fcntl(report, F_DUPFD_CLOEXEC, MAX_PROCESS_FILES);
        Failure failure = become_program(start);
        _exit(write(report, &failure, sizeof failure) < 0 ? 126 : 127);
    }
    int reason = id < 0 ? errno : 0;
    children[slot] = MAX(id, 0);
    if (!has_children())
        release_signals();
    pthread_sigmask(SIG_SETMASK, &start->signal_mask, NULL);
    return reason;
}

/* The pipe closes on exec, so end of file says that the program runs. */
static Failure start_child(Start *start, uint32_t slot) {
    int report[2];
    if (pipe2(report, O_CLOEXEC))
        return (Failure){STEP_PREPARE, errno};
    Failure failure = {STEP_PREPARE, fork_child(start, slot, report[1])};
    close(report[1]);
    while (read(report[0], &failure, sizeof failure) < 0 && errno == EINTR)
        continue;
    close(report[0]);
    return failure;
}

static bool explain(const ProcessOptions *options, Failure failure, Error *error) {
    const char *program = options->arguments[0], *reason = strerror(failure.reason);
    if (failure.step == STEP_ENTER_FOLDER)
        return FAIL(error, "cannot start %s in %s: %s", program, options->folder, reason);
    bool missing = failure.reason == ENOENT && !strchr(program, '/');
    return FAIL(error, "cannot start %s: %s%s", program, reason,
                missing ? "; install the package of that name" : "");
}

bool process_start(Process *process, const ProcessOptions *options, Error *error) {
    INVARIANT(options->file_count <= MAX_PROCESS_FILES);
    *process = (Process){0};
    uint32_t slot = slot_of(0);
    if (slot == NONE)
        return FAIL(error, "cannot start %s: %d other programs are running", options->arguments[0],
                    MAX_PROCESSES);
    Start start = {.options = options, .parent = getpid()};
    list_paths(&start, options->arguments[0]);
    list_environment(&start, options->hidden_variable);
    Failure failure = start_child(&start, slot);
    free(start.paths.at);
    free(start.environment.at);
    arena_free(&start.arena);
    process->id = children[slot];
    if (!failure.reason)
        return true;
    process_stop(process);
    return explain(options, failure, error);
}

double process_cpu_seconds(const Process *process) {
    clockid_t clock;
    struct timespec used;
    if (!process->id || clock_getcpuclockid(process->id, &clock) || clock_gettime(clock, &used))
        return 0;
    return (double)used.tv_sec + (double)used.tv_nsec / 1e9;
}

bool process_wait(Process *process) {
    siginfo_t end = {0};
    while (waitid(P_PID, (id_t)process->id, &end, WEXITED | WNOWAIT) && errno == EINTR)
        continue;
    process_stop(process);
    return end.si_code == CLD_EXITED && end.si_status == 0;
}

void process_stop(Process *process) {
    uint32_t slot = process->id ? slot_of(process->id) : NONE;
    process->id = 0;
    if (slot == NONE)
        return;
    end_child(slot);
    if (!has_children())
        release_signals();
}
