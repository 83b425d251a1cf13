/* Follows an interval's COMMAND words, and tells what enters the chains and when. None of it
   depends on the circuit. */
#ifndef LBIST_PLAN_SIGNATURE_LOADS_H
#define LBIST_PLAN_SIGNATURE_LOADS_H

#include "chip/prpg/prpg.h"
#include "chip/timing.h"
#include "pattern/patterns.h"

/* A batch also holds the load that pushes its last response out, so one lane is no pattern. */
enum { BATCH_PATTERNS = LANE_COUNT - 1 };

/* Lane i is the load of pattern `first` + i. Lane `count` is the load after them. */
typedef struct {
    uint32_t first, count;
    /* [chain * (length + 1) + shift]: the bit that enters. Shift `length` is the launch shift. */
    Lanes *scan_in;
    /* [(bundle * length + shift) * LANE_COUNT + lane]: how many shift clocks of this batch come
       before that shift. */
    uint32_t *clock_of;
    uint32_t clocks;       /* Shift clocks in this batch. */
    uint64_t clocks_after; /* And in the interval after it. */
} LoadBatch;

typedef struct {
    uint64_t patterns, cycles;
    uint32_t trace; /* Known after the last batch. */
} LoadTotals;

typedef struct Loader Loader;

Loader *loader_new(const Chip *chip);
void loader_free(Loader *loader);
/* Borrows the commands. False unless they make an interval: a seed, at least one pattern, a closing
   load, and as many shifts of every bundle for each load as the longest chain has cells. */
bool loader_start(Loader *loader, const Mode *mode, const Indices *commands);
/* NULL after the last. A batch lasts until the next call. */
const LoadBatch *loader_next(Loader *loader);
LoadTotals loader_totals(const Loader *loader);

/* What a position of a chain holds after the load, or after the launch shift. */
static inline const Lanes *batch_cell(const LoadBatch *batch, const Chip *chip, uint32_t chain,
                                      uint32_t position, bool launched) {
    return &batch->scan_in[(size_t)(chain + 1) * (chip->length + 1) - 2 - position + launched];
}

/* Appends the interval's patterns as the chains receive them: WORD_LOAD, and WORD_LAUNCH for launch
   on shift. False as for loader_start(). */
bool loads_to_patterns(const Chip *chip, const Mode *mode, const Indices *commands,
                       Patterns *patterns);

#endif
