/* Logic on a kernel's word. The including file defines Vector, PARTS and vector_any(). */
#ifndef LBIST_FAULT_KERNEL_WORD_H
#define LBIST_FAULT_KERNEL_WORD_H

#include <string.h>

#include "fault/kernel.h"

/* Inlining makes `three` a constant, which leaves no trace of the other mode in a loop. */
#define INLINE static inline __attribute__((always_inline))

typedef struct {
    Vector part[PARTS];
} Word;

#define EACH_PART(expression)                                                                      \
    Word result;                                                                                   \
    _Pragma("GCC unroll 4") for (int i = 0; i < PARTS; i++) result.part[i] = (expression);         \
    return result

INLINE Word word_and(Word a, Word b) {
    EACH_PART(a.part[i] & b.part[i]);
}

INLINE Word word_or(Word a, Word b) {
    EACH_PART(a.part[i] | b.part[i]);
}

INLINE Word word_xor(Word a, Word b) {
    EACH_PART(a.part[i] ^ b.part[i]);
}

INLINE Word word_without(Word a, Word b) {
    EACH_PART(a.part[i] & ~b.part[i]);
}

INLINE Word word_invert_if(Word a, uint64_t invert) {
    EACH_PART(a.part[i] ^ -invert);
}

INLINE Word word_if(Word a, uint64_t keep) {
    EACH_PART(a.part[i] & -keep);
}

INLINE bool word_any(Word a) {
    Vector all = a.part[0];
    for (int i = 1; i < PARTS; i++)
        all |= a.part[i];
    return vector_any(all);
}

INLINE Word word_from(const Lanes *lanes) {
    Word word;
    memcpy(&word, lanes, sizeof word);
    return word;
}

INLINE Lanes word_lanes(Word word) {
    Lanes lanes = {{0}};
    memcpy(&lanes, &word, sizeof word);
    return lanes;
}

/* Lanes 0 to `last`. */
INLINE Word word_through(uint32_t last) {
    Lanes lanes;
    for (uint32_t w = 0; w < LANE_WORDS; w++)
        lanes.word[w] = -(uint64_t)(w < last / 64);
    lanes.word[last / 64] = low_bits(last % 64 + 1);
    return word_from(&lanes);
}

/* The lanes known to be 1 and those known to be 0. With two values only the first is stored. */
typedef struct {
    Word one, zero;
} Ternary;

INLINE Ternary ternary_read(const Word *at, uint32_t invert, bool three) {
    Word one = three ? at[invert] : word_invert_if(*at, invert);
    return (Ternary){one, three ? at[!invert] : word_invert_if(one, 1)};
}

INLINE void ternary_write(Word *at, Ternary signal, bool three) {
    at[0] = signal.one;
    if (three)
        at[1] = signal.zero;
}

INLINE Ternary ternary_and(Ternary a, Ternary b) {
    return (Ternary){word_and(a.one, b.one), word_or(a.zero, b.zero)};
}

/* The lanes in which the two are known to differ. */
INLINE Word ternary_opposite(Ternary a, Ternary b, bool three) {
    return three ? word_or(word_and(a.one, b.zero), word_and(a.zero, b.one))
                 : word_xor(a.one, b.one);
}

INLINE Ternary ternary_xor(Ternary a, Ternary b, bool three) {
    return (Ternary){ternary_opposite(a, b, three),
                     ternary_opposite(a, (Ternary){b.zero, b.one}, three)};
}

/* The lanes in which they are not the same, an X against a value included. */
INLINE Word ternary_unequal(Ternary a, Ternary b, bool three) {
    Word ones = word_xor(a.one, b.one);
    return three ? word_or(ones, word_xor(a.zero, b.zero)) : ones;
}

#endif
