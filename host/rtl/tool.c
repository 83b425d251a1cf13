#include "rtl/tool.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/input.h"
#include "base/output.h"

char *workshop_open(const Sources *sources, Error *error) {
    const char *parent = getenv("TMPDIR");
    if (!parent || parent[0] != '/' || strpbrk(parent, " \t\n"))
        parent = "/tmp";
    char *workshop = string_format("%s/lbist-XXXXXX", parent);
    if (!mkdtemp(workshop)) {
        error_set(error, parent, 0, "cannot make a temporary folder: %s", strerror(errno));
        free(workshop);
        return NULL;
    }
    if (sources_write(sources, workshop, error))
        return workshop;
    workshop_close(workshop);
    return NULL;
}

void workshop_close(char *workshop) {
    remove_tree(workshop);
    free(workshop);
}

static bool report_failure(const char *program, const char *log_path, Error *error) {
    Input log;
    if (!input_read_text(log_path, &log, error))
        return FAIL(error, "%s failed", program);
    const char *line = strcasestr(log.bytes, "error");
    if (!line)
        line = log.bytes + log.size - (log.size > 0);
    while (line > log.bytes && line[-1] != '\n')
        line--;
    error_set(error, NULL, 0, "%s failed: %.*s", program, (int)strcspn(line, "\n"), line);
    free(log.bytes);
    return false;
}

/* Gives 0 or an errno value. */
static int spawn(const char *workshop, const char *log_path, const char *const *arguments,
                 pid_t *child) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, workshop);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log_path,
                                     O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);

    /* The flags of a make that runs this program must not reach the make that Verilator runs. */
    Strings environment = {0};
    for (char **entry = environ; *entry; entry++)
        if (strncmp(*entry, "MAKEFLAGS=", strlen("MAKEFLAGS=")) != 0)
            PUSH(environment, *entry);
    PUSH(environment, NULL);

    int problem = posix_spawnp(child, arguments[0], &actions, NULL, (char *const *)arguments,
                               (char *const *)environment.at);
    free(environment.at);
    posix_spawn_file_actions_destroy(&actions);
    return problem;
}

static bool succeeds(pid_t child) {
    int status;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return false;
    return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

bool workshop_run(const char *workshop, const char *const *arguments, Error *error) {
    char *log_path = string_format("%s/tool.log", workshop);
    pid_t child;
    int problem = spawn(workshop, log_path, arguments, &child);
    bool ok = problem ? FAIL(error, "cannot start %s (%s); install the package of that name",
                             arguments[0], strerror(problem))
                      : succeeds(child) || report_failure(arguments[0], log_path, error);
    free(log_path);
    return ok;
}
