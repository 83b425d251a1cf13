/* A progress line on standard error, when that is a terminal. For the main thread only. */
#ifndef LBIST_BASE_PROGRESS_H
#define LBIST_BASE_PROGRESS_H

#include <stdint.h>

/* Zero but for the label; cheap enough to update from any outer loop. */
typedef struct {
    const char *label;
    int64_t due_ms;
    uint32_t shown;
} Progress;

void progress_update(Progress *progress, uint64_t done, uint64_t total);
void progress_end(Progress *progress);

#endif
