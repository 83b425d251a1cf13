/* Vectors over GF(2), where a sum is an XOR. */
#ifndef LBIST_BASE_GF2_H
#define LBIST_BASE_GF2_H

#include "base/bits.h"
#include "base/memory.h"

enum { GF2_WORDS = 4, GF2_BITS = 64 * GF2_WORDS };

/* The bits of a register, the coefficients of a polynomial, or the terms of a sum of unknowns. */
typedef struct {
    uint64_t word[GF2_WORDS];
} Gf2Vector;

static inline void gf2_add(Gf2Vector *sum, const Gf2Vector *other) {
    for (int w = 0; w < GF2_WORDS; w++)
        sum->word[w] ^= other->word[w];
}

/* The value of a sum with these terms, where the unknowns have these values. */
static inline bool gf2_dot(const Gf2Vector *terms, const Gf2Vector *values) {
    uint64_t sum = 0;
    for (int w = 0; w < GF2_WORDS; w++)
        sum ^= terms->word[w] & values->word[w];
    return parity(sum);
}

static inline bool gf2_equal(const Gf2Vector *a, const Gf2Vector *b) {
    uint64_t differ = 0;
    for (int w = 0; w < GF2_WORDS; w++)
        differ |= a->word[w] ^ b->word[w];
    return !differ;
}

/* The lowest bit that is set, or NONE. */
static inline uint32_t gf2_lowest(const Gf2Vector *vector) {
    for (uint32_t w = 0; w < GF2_WORDS; w++)
        if (vector->word[w])
            return 64 * w + lowest_one(vector->word[w]);
    return NONE;
}

/* Whether all the bits from `bits` on are 0. */
static inline bool gf2_fits(const Gf2Vector *vector, uint32_t bits) {
    return bits_next(vector->word, GF2_WORDS, bits) == NONE;
}

/* Bit i becomes bit i + 1, and the highest is lost. */
static inline void gf2_shift_up(Gf2Vector *vector) {
    for (int w = GF2_WORDS - 1; w > 0; w--)
        vector->word[w] = vector->word[w] << 1 | vector->word[w - 1] >> 63;
    vector->word[0] <<= 1;
}

#endif
