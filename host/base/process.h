/* Child processes that never outlive this one, however that ends. No shell starts them.
   For one thread only, which must outlast its children: Linux ties them to that thread. */
#ifndef LBIST_BASE_PROCESS_H
#define LBIST_BASE_PROCESS_H

#include <stdint.h>
#include <sys/types.h>

#include "base/error.h"

enum { MAX_PROCESSES = 16, MAX_PROCESS_FILES = 16 };

typedef struct {
    /* NULL ends them. The first is a path, or a name on PATH that is also a Debian package's. */
    const char *const *arguments;
    /* The child's descriptor i is files[i], or /dev/null where that is negative. It inherits the
       higher ones, unless they close on exec. */
    const int *files;
    uint32_t file_count;
    const char *folder;          /* Where it starts; NULL for here. */
    const char *hidden_variable; /* Left out of its environment; may be NULL. */
} ProcessOptions;

typedef struct {
    pid_t id;
} Process;

/* What has started needs process_wait() or process_stop(). */
bool process_start(Process *process, const ProcessOptions *options, Error *error);
double process_cpu_seconds(const Process *process);
/* Waits for its end and reaps it. True if its exit status is 0. */
bool process_wait(Process *process);
/* Kills it, unless it has ended, and reaps it. */
void process_stop(Process *process);

#endif
