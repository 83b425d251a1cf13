#include "device/model/leap.h"

#include <string.h>

void leap_prepare(Leap *leap, const Lfsr *lfsr, uint32_t steps) {
    if (leap->steps == steps && !memcmp(leap->lfsr.feedback, lfsr->feedback, sizeof lfsr->feedback))
        return;
    size_t words = WORDS_FOR(lfsr->bits), bytes = DIVIDE_UP(lfsr->bits, 8);
    leap_free(leap);
    leap->lfsr = *lfsr;
    leap->steps = steps;
    leap->table = NEW(uint64_t, bytes * 256 * words);
    Lfsr power = *lfsr;
    memset(power.state, 0, sizeof power.state);
    power.state[0] = 1;
    for (uint32_t i = 0; i < steps; i++)
        lfsr_step(&power);
    for (uint32_t bit = 0; bit < lfsr->bits; bit++, lfsr_step(&power)) {
        uint64_t *rows = leap->table + bit / 8 * words * 256;
        size_t filled = words << bit % 8;
        for (size_t i = 0; i < filled; i++)
            rows[filled + i] = rows[i] ^ power.state[i % words];
    }
}

void leap_prepare_trace(Leap *leap, uint32_t slot) {
    if (leap->traces)
        return;
    uint32_t bits = leap->lfsr.bits;
    leap->traces = NEW(uint32_t, (size_t)DIVIDE_UP(bits, 8) * 256);
    for (uint32_t bit = 0; bit < bits; bit++) {
        Lfsr lfsr = leap->lfsr;
        memset(lfsr.state, 0, sizeof lfsr.state);
        bit_flip(lfsr.state, bit);
        uint32_t trace = 0, *rows = leap->traces + (size_t)(bit / 8) * 256;
        for (uint32_t i = 0; i < leap->steps; i++, lfsr_step(&lfsr))
            trace = trace_shift(trace, false) ^ (uint32_t)bit_get(lfsr.state, bits - 1) << slot;
        for (uint32_t filled = 1u << bit % 8, i = 0; i < filled; i++)
            rows[filled + i] = rows[i] ^ trace;
    }
}

void leap_free(Leap *leap) {
    free(leap->table);
    free(leap->traces);
    *leap = (Leap){0};
}
