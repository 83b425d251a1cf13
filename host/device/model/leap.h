/* Many steps of one LFSR at once, from tables with a row for each value of each byte of a state. */
#ifndef LBIST_DEVICE_MODEL_LEAP_H
#define LBIST_DEVICE_MODEL_LEAP_H

#include "device/model/prpg.h"

typedef struct {
    Lfsr lfsr;
    uint32_t steps;
    uint64_t *table;  /* What the byte turns into. */
    uint32_t *traces; /* What it adds to TRACE on the way. */
} Leap;

/* `leap` is zero at first. These two cost little when nothing has changed. */
void leap_prepare(Leap *leap, const Lfsr *lfsr, uint32_t steps);
/* Follows leap_prepare(), always with the same slot. */
void leap_prepare_trace(Leap *leap, uint32_t slot);
void leap_free(Leap *leap);

static inline void leap_apply(const Leap *leap, uint64_t *state) {
    size_t words = WORDS_FOR(leap->lfsr.bits);
    uint64_t after[PRPG_WORDS] = {0};
    for (size_t to = 0; to < words; to++) {
        const uint64_t *rows = leap->table + to;
        uint64_t sum = 0;
        for (size_t from = 0; from < words; from++) {
            const uint64_t *row = rows + from * words * 8 * 256;
            for (uint64_t rest = state[from]; rest; rest >>= 8, row += 256 * words)
                sum ^= row[(rest & 255) * words];
        }
        after[to] = sum;
    }
    state[0] = after[0];
    for (size_t w = 1; w < words; w++)
        state[w] = after[w];
}

static inline uint32_t leap_trace(const Leap *leap, const uint64_t *state) {
    uint32_t sum = 0;
    for (size_t from = 0; from < WORDS_FOR(leap->lfsr.bits); from++) {
        const uint32_t *row = leap->traces + from * 8 * 256;
        for (uint64_t rest = state[from]; rest; rest >>= 8, row += 256)
            sum ^= row[rest & 255];
    }
    return sum;
}

#endif
