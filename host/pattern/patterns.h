/* A set of scan patterns with three values per bit, indexed by the circuit's scan cells. */
#ifndef LBIST_PATTERN_PATTERNS_H
#define LBIST_PATTERN_PATTERNS_H

#include "base/bits.h"
#include "design/circuit.h"

typedef enum { LOGIC_0, LOGIC_1, LOGIC_X } Logic;

typedef enum {
    WORD_LOAD,     /* The cells after the load. */
    WORD_LAUNCH,   /* The cells after launch, where the pattern says. */
    WORD_RESPONSE, /* The cells after the last capture, where the file expects something. */
    WORD_KINDS,
} PatternWord;

/* One row of `stride` words per pattern. An X has care 0 and value 0. NULL: all X. */
typedef struct {
    uint64_t *value, *care;
} Plane;

typedef struct {
    uint32_t cell_count, stride;
    uint32_t count, room;
    Plane planes[WORD_KINDS];
} Patterns;

Patterns patterns_new(uint32_t cell_count);
Patterns patterns_copy(const Patterns *patterns);
void patterns_free(Patterns *patterns);
/* Appends a pattern of all X and returns its index. */
uint32_t patterns_add(Patterns *patterns);
Logic patterns_get(const Patterns *patterns, uint32_t pattern, PatternWord word, uint32_t cell);
void patterns_set(Patterns *patterns, uint32_t pattern, PatternWord word, uint32_t cell,
                  Logic value);
/* One pattern's words, to fill in place. Valid until the next patterns_add(). */
Plane patterns_row(Patterns *patterns, uint32_t pattern, PatternWord word);
/* Transposes cells 64 * group on, in up to LANE_COUNT patterns of one plane's values or cares. */
void patterns_columns(const Patterns *patterns, const uint64_t *rows, uint32_t first,
                      uint32_t count, uint32_t group, Lanes columns[64]);

#endif
