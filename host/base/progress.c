#include "base/progress.h"

#include <inttypes.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { REFRESH_MS = 200 };

void progress_update(Progress *progress, uint64_t done, uint64_t total) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    int64_t now_ms = now.tv_sec * 1000 + now.tv_nsec / 1000000;
    if (now_ms < progress->due_ms)
        return;
    if (progress->due_ms && isatty(STDERR_FILENO)) {
        fprintf(stderr, "\r%s: %" PRIu64 " of %" PRIu64 "\033[K", progress->label, done, total);
        progress->shown++;
    }
    progress->due_ms = now_ms + REFRESH_MS;
}

void progress_end(Progress *progress) {
    if (progress->shown)
        fputs("\r\033[K", stderr);
    progress->shown = 0;
}
