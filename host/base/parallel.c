#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "base/memory.h"

struct Pool {
    pthread_t threads[MAX_THREADS];
    uint32_t size;
    pthread_mutex_t lock;
    pthread_cond_t opened, left;
    uint32_t named, inside;
    uint64_t round;
    bool open, closing;
    PoolJob *job;
    void *context;
    uint32_t count;
    atomic_uint next;
};

static void take_items(Pool *pool, uint32_t worker) {
    for (uint32_t item; (item = atomic_fetch_add(&pool->next, 1)) < pool->count;)
        pool->job(pool->context, item, worker);
}

/* A worker that wakes after the round has closed sits it out, so nobody waits for a slow waker. */
static void *serve(void *argument) {
    Pool *pool = argument;
    pthread_mutex_lock(&pool->lock);
    uint32_t worker = ++pool->named;
    for (uint64_t served = 0; !pool->closing;) {
        if (!pool->open || served == pool->round) {
            pthread_cond_wait(&pool->opened, &pool->lock);
            continue;
        }
        served = pool->round;
        pool->inside++;
        pthread_mutex_unlock(&pool->lock);
        take_items(pool, worker);
        pthread_mutex_lock(&pool->lock);
        if (!--pool->inside)
            pthread_cond_signal(&pool->left);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

static uint32_t available_cores(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) ? 1 : (uint32_t)CPU_COUNT(&cores);
}

Pool *pool_new(uint32_t threads) {
    threads = threads ? threads : available_cores();
    Pool *pool = NEW(Pool, 1);
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->opened, NULL);
    pthread_cond_init(&pool->left, NULL);
    for (pool->size = 1; pool->size < MIN(threads, MAX_THREADS); pool->size++)
        if (pthread_create(&pool->threads[pool->size], NULL, serve, pool))
            break;
    return pool;
}

void pool_free(Pool *pool) {
    if (!pool)
        return;
    pthread_mutex_lock(&pool->lock);
    pool->closing = true;
    pthread_cond_broadcast(&pool->opened);
    pthread_mutex_unlock(&pool->lock);
    for (uint32_t i = 1; i < pool->size; i++)
        pthread_join(pool->threads[i], NULL);
    free(pool);
}

uint32_t pool_size(const Pool *pool) {
    return pool ? pool->size : 1;
}

void pool_run(Pool *pool, uint32_t count, PoolJob *job, void *context) {
    if (pool_size(pool) == 1 || count <= 1) {
        for (uint32_t item = 0; item < count; item++)
            job(context, item, 0);
        return;
    }
    pthread_mutex_lock(&pool->lock);
    pool->job = job;
    pool->context = context;
    pool->count = count;
    pool->next = 0;
    pool->round++;
    pool->open = true;
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_broadcast(&pool->opened);
    take_items(pool, 0);
    pthread_mutex_lock(&pool->lock);
    pool->open = false;
    while (pool->inside)
        pthread_cond_wait(&pool->left, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}
