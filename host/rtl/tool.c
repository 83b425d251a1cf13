#include "rtl/tool.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/input.h"
#include "base/output.h"
#include "base/process.h"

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

static bool start_tool(Process *tool, const char *workshop, const char *const *arguments,
                       const char *log_path, Error *error) {
    int log = open(log_path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    if (log < 0)
        return FAIL_AT(error, log_path, 0, "%s", strerror(errno));
    const int files[] = {-1, log, log};
    /* The flags of a make that runs this program must not reach the make that Verilator runs. */
    ProcessOptions options = {.arguments = arguments,
                              .files = files,
                              .file_count = COUNT_OF(files),
                              .folder = workshop,
                              .hidden_variable = "MAKEFLAGS"};
    bool started = process_start(tool, &options, error);
    close(log);
    return started;
}

bool workshop_run(const char *workshop, const char *const *arguments, Error *error) {
    char *log_path = string_format("%s/tool.log", workshop);
    Process tool;
    bool ok = start_tool(&tool, workshop, arguments, log_path, error) &&
              (process_wait(&tool) || report_failure(arguments[0], log_path, error));
    free(log_path);
    return ok;
}
