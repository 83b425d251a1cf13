/* A child process that never outlives this one, however that ends. One at a time. */
#ifndef LBIST_DEVICE_RUN_CHILD_H
#define LBIST_DEVICE_RUN_CHILD_H

#include <stdint.h>

#include "base/error.h"

enum { MAX_CHILD_FILES = 16 };

/* The child's descriptor i is files[i], or /dev/null where that is negative. */
bool child_start(const char *const *arguments, const int *files, uint32_t file_count, Error *error);
double child_cpu_seconds(void);
/* Kills it, unless it has ended, and reaps it. */
void child_stop(void);

#endif
