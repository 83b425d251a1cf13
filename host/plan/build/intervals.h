/* Cuts planned bursts into intervals that keep the user's bounds. */
#ifndef LBIST_PLAN_BUILD_INTERVALS_H
#define LBIST_PLAN_BUILD_INTERVALS_H

#include "plan/signature/interval.h"

typedef struct {
    uint64_t interval_cycles;
    Cost total;
    uint64_t serial_bytes; /* Of those, what the first interval without fed seeds takes beside. */
    /* Start with short intervals. They find most defects early, and they keep the aliasing check of
       the signatures quick, since a fault is simulated to the end of the interval that finds it. */
    bool growing;
} CutLimits;

/* Takes the bursts, and appends intervals. Patterns from the end are dropped as far as the total
   demands, and counted in *dropped. Fails if one pattern is too long for an interval. */
bool intervals_cut(const Chip *chip, const Mode *mode, const CutLimits *limits, Bursts *bursts,
                   Intervals *intervals, uint64_t *dropped, Error *error);
/* What all the bursts would take, whatever the total. Where one is too long, those before it. */
Cost intervals_measure(const Chip *chip, const Mode *mode, CutLimits limits, const Bursts *bursts);

#endif
