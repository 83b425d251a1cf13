#include "device/run/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"

static const int fatal_signals[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGALRM, SIGPIPE,
                                    SIGXCPU, SIGABRT, SIGSEGV, SIGBUS,  SIGFPE,  SIGILL};

/* A signal handler has no context but these. */
static volatile sig_atomic_t child;
static struct sigaction earlier[COUNT_OF(fatal_signals)];

void child_stop(void) {
    pid_t process = child;
    if (process > 0) {
        kill(process, SIGKILL);
        while (waitpid(process, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    child = 0;
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaction(fatal_signals[i], &earlier[i], NULL);
}

static void stop_and_pass_on(int number) {
    child_stop();
    raise(number);
}

static void catch_signals(void) {
    const struct sigaction action = {.sa_handler = stop_and_pass_on};
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++) {
        sigaction(fatal_signals[i], NULL, &earlier[i]);
        if (earlier[i].sa_handler != SIG_IGN)
            sigaction(fatal_signals[i], &action, NULL);
    }
}

/* By way of higher numbers, since a file may sit where another must go. */
static bool place_files(const int *files, uint32_t count) {
    int moved[MAX_CHILD_FILES];
    for (uint32_t i = 0; i < count; i++) {
        int file = files[i] < 0 ? open("/dev/null", O_RDWR | O_CLOEXEC) : files[i];
        moved[i] = fcntl(file, F_DUPFD_CLOEXEC, MAX_CHILD_FILES);
    }
    for (uint32_t i = 0; i < count; i++)
        if (dup2(moved[i], (int)i) < 0)
            return false;
    return true;
}

static _Noreturn void become(const char *const *arguments, const int *files, uint32_t count,
                             pid_t parent, int report) {
    report = fcntl(report, F_DUPFD_CLOEXEC, MAX_CHILD_FILES);
    /* This covers what no handler can: SIGKILL, and exit() from anywhere. */
    if (!prctl(PR_SET_PDEATHSIG, SIGKILL) && getppid() == parent && place_files(files, count))
        execvp(arguments[0], (char *const *)arguments);
    int reason = errno;
    _exit(write(report, &reason, sizeof reason) < 0 ? 126 : 127);
}

bool child_start(const char *const *arguments, const int *files, uint32_t file_count,
                 Error *error) {
    int report[2], reason = 0;
    if (pipe2(report, O_CLOEXEC))
        return FAIL(error, "cannot make a pipe: %s", strerror(errno));
    catch_signals();
    pid_t parent = getpid(), process = fork();
    if (!process)
        become(arguments, files, file_count, parent, report[1]);
    child = process;
    if (process < 0)
        reason = errno;
    close(report[1]);
    while (read(report[0], &reason, sizeof reason) < 0 && errno == EINTR)
        continue;
    close(report[0]);
    if (!reason)
        return true;
    child_stop();
    return FAIL(error, "cannot start %s: %s%s", arguments[0], strerror(reason),
                reason == ENOENT ? "; install the package of that name" : "");
}

double child_cpu_seconds(void) {
    clockid_t clock;
    struct timespec used;
    if (clock_getcpuclockid(child, &clock) || clock_gettime(clock, &used))
        return 0;
    return (double)used.tv_sec + (double)used.tv_nsec / 1e9;
}
