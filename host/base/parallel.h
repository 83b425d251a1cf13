/* A pool of threads. A result must depend on the item alone, never on which worker took it. */
#ifndef LBIST_BASE_PARALLEL_H
#define LBIST_BASE_PARALLEL_H

#include <stdint.h>

enum { MAX_THREADS = 256 };

/* NULL is a valid pool: the calling thread alone. */
typedef struct Pool Pool;
typedef void PoolJob(void *context, uint32_t item, uint32_t worker);

Pool *pool_new(uint32_t threads); /* 0: one for each available core. */
void pool_free(Pool *pool);
uint32_t pool_size(const Pool *pool);
/* Runs the job on items 0 to count - 1 and waits. A job must not use the same pool. */
void pool_run(Pool *pool, uint32_t count, PoolJob *job, void *context);

#endif
