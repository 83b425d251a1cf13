/* Dynamic compaction: grows one pattern from many targets, preferring those that share the bits it
   has already. */
#ifndef LBIST_ATPG_COMPACTION_H
#define LBIST_ATPG_COMPACTION_H

#include "atpg/fault_list.h"

typedef struct Compaction Compaction;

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

/* Works on the targets that wait now. Their cubes must not change, and the fault list's engines are
   the compaction's until it is freed. */
Compaction *compaction_new(FaultList *fault_list);
void compaction_free(Compaction *compaction);

/* The waiting targets whose cubes have at most `most_bits`, largest first: start with *cursor = 0
   and call again for the next. NONE at the end. */
uint32_t compaction_next(Compaction *compaction, uint32_t most_bits, uint32_t *cursor);

void compaction_start_pattern(Compaction *compaction);
/* Adds the target's own cube, unless that contradicts the pattern. The target stops waiting. */
bool compaction_take(Compaction *compaction, uint32_t target);
void compaction_grow(Compaction *compaction, const Growth *growth);
/* Adds bits that make the literal true, if they can be found and admitted. */
bool compaction_justify(Compaction *compaction, Literal literal, const Growth *growth);
const Indices *compaction_bits(const Compaction *compaction);

#endif
