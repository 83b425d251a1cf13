#include "base/bits.h"

#include <stdlib.h>

size_t bits_count(const uint64_t *words, size_t word_count) {
    size_t count = 0;
    for (size_t w = 0; w < word_count; w++)
        count += count_ones(words[w]);
    return count;
}

uint32_t bits_next(const uint64_t *words, size_t word_count, uint32_t from) {
    uint64_t wanted = ~low_bits(from % 64);
    for (uint32_t w = from / 64; w < word_count; w++, wanted = UINT64_MAX)
        if (words[w] & wanted)
            return w * 64 + lowest_one(words[w] & wanted);
    return UINT32_MAX;
}

static inline void swap_quadrants(uint64_t square[64], int size, uint64_t mask) {
    for (int corner = 0; corner < 64; corner += 2 * size)
        for (int row = corner; row < corner + size; row++) {
            uint64_t moved = (square[row] >> size ^ square[row + size]) & mask;
            square[row] ^= moved << size;
            square[row + size] ^= moved;
        }
}

void bits_transpose(uint64_t square[64]) {
    swap_quadrants(square, 32, 0x00000000ffffffff);
    swap_quadrants(square, 16, 0x0000ffff0000ffff);
    swap_quadrants(square, 8, 0x00ff00ff00ff00ff);
    swap_quadrants(square, 4, 0x0f0f0f0f0f0f0f0f);
    swap_quadrants(square, 2, 0x3333333333333333);
    swap_quadrants(square, 1, 0x5555555555555555);
}

static int compare_words(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

void sort_words(uint64_t *words, size_t count) {
    qsort(words, count, sizeof *words, compare_words);
}
