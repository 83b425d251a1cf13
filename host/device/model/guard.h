/* The model's lock, hold and alarm. */
#ifndef LBIST_DEVICE_MODEL_GUARD_H
#define LBIST_DEVICE_MODEL_GUARD_H

#include <stdbool.h>
#include <stdint.h>

/* Zero is its state after a reset. */
typedef struct {
    uint32_t setting, drill; /* The registers GUARD and DRILL. */
    uint32_t key_words;      /* Of the key, in the last writes. */
    bool test, isolated;
    uint32_t levels; /* A bit for each value that DRILL.LEVEL has had since test mode ended. */
} ModelGuard;

/* The guard's reason to refuse a write, or NULL. */
const char *guard_judge(const ModelGuard *guard, uint32_t offset, uint32_t value);
/* It follows every write, to any register. */
void guard_take(ModelGuard *guard, uint32_t offset, uint32_t value);
void guard_refuse(ModelGuard *guard);
uint32_t guard_lines(const ModelGuard *guard);

#endif
