/* Cuts planned blocks into intervals that keep the user's bounds. */
#ifndef LBIST_PLAN_INTERVALS_H
#define LBIST_PLAN_INTERVALS_H

#include "image/writer.h"
#include "plan/replay.h"

typedef struct {
    Mode mode;
    Blocks blocks; /* All of the random phase, or none. */
    /* The rest is set when the interval is sealed. */
    FaultModel model;
    Bytes program;
    ReplayTotals totals;
    uint64_t launch_peak, launch_sum; /* WSA; 0 for stuck-at. */
    uint64_t detected;                /* Faults that change no signature before this one's. */
} Interval;

typedef ARRAY(Interval) Intervals;

typedef struct {
    uint64_t cycles, bytes;
} Cost;

typedef struct {
    uint64_t interval_cycles;
    Cost total;
    /* Start with short intervals. They find most defects early, and they keep the proof of the
       signatures quick, since a fault is simulated to the end of the interval that finds it. */
    bool growing;
} CutLimits;

/* Takes the blocks, and appends intervals. Patterns from the end are dropped as far as the total
   demands, and counted in *dropped. Fails if one pattern is too long for an interval. */
bool intervals_cut(const Chip *chip, const Mode *mode, const CutLimits *limits, Blocks *blocks,
                   Intervals *intervals, uint64_t *dropped, Error *error);
/* What the interval adds to an image. */
Cost interval_cost(const Chip *chip, const Interval *interval);
void interval_free(Interval *interval);

#endif
