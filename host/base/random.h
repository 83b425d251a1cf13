/* Seeded pseudo-random numbers and hashing (SplitMix64), the same on every machine. */
#ifndef LBIST_BASE_RANDOM_H
#define LBIST_BASE_RANDOM_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

static inline uint64_t random_next(Random *random) {
    uint64_t mixed = random->state += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
    return mixed ^ mixed >> 31;
}

static inline uint32_t random_below(Random *random, uint32_t limit) {
    return (uint32_t)((random_next(random) >> 32) * limit >> 32);
}

/* Selection sampling: asked once for each item, in order, it takes `*wanted` of them. */
static inline bool random_selects(Random *random, uint32_t left, uint32_t *wanted) {
    bool taken = random_below(random, left) < *wanted;
    *wanted -= taken;
    return taken;
}

/* Folds a value into a running hash. Stored identities depend on it, so it never changes. */
static inline uint64_t hash_add(uint64_t hash, uint64_t value) {
    Random mixer = {hash * 0x100000001b3 ^ value};
    return random_next(&mixer);
}

#endif
