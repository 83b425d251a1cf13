/* Bit vectors as arrays of 64-bit words, and the 512-lane word of bit-parallel simulation. */
#ifndef LBIST_BASE_BITS_H
#define LBIST_BASE_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define WORDS_FOR(bits) (((bits) + 63) / 64)

enum { LANE_WORDS = 8, LANE_COUNT = 64 * LANE_WORDS };

/* One signal in LANE_COUNT patterns. It needs no special alignment. */
typedef struct {
    uint64_t word[LANE_WORDS];
} Lanes;

static inline bool bit_get(const uint64_t *words, size_t index) {
    return words[index / 64] >> (index % 64) & 1;
}

static inline void bit_put(uint64_t *words, size_t index, bool value) {
    uint64_t bit = (uint64_t)1 << (index % 64);
    words[index / 64] = (words[index / 64] & ~bit) | (value ? bit : 0);
}

static inline void bit_flip(uint64_t *words, size_t index) {
    words[index / 64] ^= (uint64_t)1 << (index % 64);
}

static inline uint32_t count_ones(uint64_t word) {
    return (uint32_t)__builtin_popcountll(word);
}

static inline bool parity(uint64_t word) {
    return __builtin_parityll(word);
}

/* These two need a word that is not 0. */
static inline uint32_t lowest_one(uint64_t word) {
    return (uint32_t)__builtin_ctzll(word);
}

static inline uint32_t highest_one(uint64_t word) {
    return 63 - (uint32_t)__builtin_clzll(word);
}

static inline uint64_t low_bits(uint32_t count) {
    return count >= 64 ? UINT64_MAX : ((uint64_t)1 << count) - 1;
}

/* Two words, the low one first, as the registers and the library hold identities and signatures. */
static inline uint64_t join_words(const uint32_t words[2]) {
    return (uint64_t)words[1] << 32 | words[0];
}

static inline void lanes_xor(Lanes *into, const Lanes *other) {
    for (int w = 0; w < LANE_WORDS; w++)
        into->word[w] ^= other->word[w];
}

static inline void lanes_or(Lanes *into, const Lanes *other) {
    for (int w = 0; w < LANE_WORDS; w++)
        into->word[w] |= other->word[w];
}

/* Whether some lane is set in both. */
static inline bool lanes_meet(const Lanes *a, const Lanes *b) {
    uint64_t common = 0;
    for (int w = 0; w < LANE_WORDS; w++)
        common |= a->word[w] & b->word[w];
    return common;
}

/* Lowest first. */
void sort_words(uint64_t *words, size_t count);
size_t bits_count(const uint64_t *words, size_t word_count);
/* The index of the first 1 at or after `from`, or UINT32_MAX. */
uint32_t bits_next(const uint64_t *words, size_t word_count, uint32_t from);
/* Bit j of word i trades places with bit i of word j. */
void bits_transpose(uint64_t square[64]);

#endif
