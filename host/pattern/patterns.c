#include "pattern/patterns.h"

#include <string.h>

Patterns patterns_new(uint32_t cell_count) {
    return (Patterns){.cell_count = cell_count, .stride = MAX(WORDS_FOR(cell_count), 1)};
}

static size_t row_bytes(const Patterns *patterns) {
    return patterns->stride * sizeof(uint64_t);
}

Patterns patterns_copy(const Patterns *patterns) {
    Patterns copy = patterns_new(patterns->cell_count);
    copy.count = copy.room = patterns->count;
    for (int word = 0; word < WORD_KINDS; word++) {
        const Plane *plane = &patterns->planes[word];
        if (!plane->value)
            continue;
        copy.planes[word].value = duplicate(plane->value, copy.count, row_bytes(patterns));
        copy.planes[word].care = duplicate(plane->care, copy.count, row_bytes(patterns));
    }
    return copy;
}

void patterns_free(Patterns *patterns) {
    for (int word = 0; word < WORD_KINDS; word++) {
        free(patterns->planes[word].value);
        free(patterns->planes[word].care);
    }
    *patterns = patterns_new(patterns->cell_count);
}

uint32_t patterns_add(Patterns *patterns) {
    bool full = patterns->count == patterns->room;
    if (full)
        patterns->room = MAX(2 * patterns->room, 16);
    size_t row = (size_t)patterns->count * patterns->stride;
    for (int word = 0; word < WORD_KINDS; word++) {
        Plane *plane = &patterns->planes[word];
        if (!plane->value)
            continue;
        if (full) {
            plane->value = reallocate(plane->value, patterns->room, row_bytes(patterns));
            plane->care = reallocate(plane->care, patterns->room, row_bytes(patterns));
        }
        memset(plane->value + row, 0, row_bytes(patterns));
        memset(plane->care + row, 0, row_bytes(patterns));
    }
    return patterns->count++;
}

Plane patterns_row(Patterns *patterns, uint32_t pattern, PatternWord word) {
    Plane *plane = &patterns->planes[word];
    if (!plane->value) {
        plane->value = allocate(patterns->room, row_bytes(patterns));
        plane->care = allocate(patterns->room, row_bytes(patterns));
    }
    size_t row = (size_t)pattern * patterns->stride;
    return (Plane){plane->value + row, plane->care + row};
}

Logic patterns_get(const Patterns *patterns, uint32_t pattern, PatternWord word, uint32_t cell) {
    const Plane *plane = &patterns->planes[word];
    size_t row = (size_t)pattern * patterns->stride;
    if (!plane->value || !bit_get(plane->care + row, cell))
        return LOGIC_X;
    return bit_get(plane->value + row, cell) ? LOGIC_1 : LOGIC_0;
}

void patterns_set(Patterns *patterns, uint32_t pattern, PatternWord word, uint32_t cell,
                  Logic value) {
    if (value == LOGIC_X && !patterns->planes[word].value)
        return;
    Plane row = patterns_row(patterns, pattern, word);
    bit_put(row.value, cell, value == LOGIC_1);
    bit_put(row.care, cell, value != LOGIC_X);
}

void patterns_columns(const Patterns *patterns, const uint64_t *rows, uint32_t first,
                      uint32_t count, uint32_t group, Lanes columns[64]) {
    for (uint32_t w = 0; w < LANE_WORDS; w++) {
        uint64_t square[64] = {0};
        if (rows && 64 * w < count) {
            const uint64_t *from = rows + (size_t)(first + 64 * w) * patterns->stride + group;
            for (size_t i = 0; i < MIN(64, count - 64 * w); i++)
                square[i] = from[i * patterns->stride];
            bits_transpose(square);
        }
        for (int i = 0; i < 64; i++)
            columns[i].word[w] = square[i];
    }
}
