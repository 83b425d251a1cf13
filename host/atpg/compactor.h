/* Grows one pattern from many targets, preferring those that share the bits it has already. */
#ifndef LBIST_ATPG_COMPACTOR_H
#define LBIST_ATPG_COMPACTOR_H

#include "atpg/backlog.h"

typedef struct Compactor Compactor;

/* How a pattern may grow. */
typedef struct {
    /* Whether further bits can be delivered; if so, they count as taken. NULL: always. */
    bool (*admit)(void *context, const Literal *bits, uint32_t count);
    /* About how many more bits `admit` would take. */
    uint32_t (*room)(void *context);
    void *context;
    uint32_t percent_new; /* The most new bits for a target, as a share of its own cube. */
    uint32_t rounds;
} Growth;

/* Works on the targets that wait now. Their cubes must not change, and the backlog's engines are
   the compactor's until it is freed. */
Compactor *compactor_new(Backlog *backlog);
void compactor_free(Compactor *compactor);

/* The waiting targets whose cubes have at most `most_bits`, largest first: start with *cursor = 0
   and call again for the next. NONE at the end. */
uint32_t compactor_next(Compactor *compactor, uint32_t most_bits, uint32_t *cursor);

void compactor_start_pattern(Compactor *compactor);
/* Adds the target's own cube, unless that contradicts the pattern. The target stops waiting. */
bool compactor_take(Compactor *compactor, uint32_t target);
void compactor_grow(Compactor *compactor, const Growth *growth);
/* Adds bits that make the literal true, if they can be found and admitted. */
bool compactor_justify(Compactor *compactor, Literal literal, const Growth *growth);
const Indices *compactor_bits(const Compactor *compactor);

#endif
