/* LFSR reseeding: chooses the patterns for one kind of test, a random phase and then the top-up. */
#ifndef LBIST_PLAN_RESEED_PLANNER_H
#define LBIST_PLAN_RESEED_PLANNER_H

#include "atpg/status.h"
#include "base/parallel.h"
#include "image/burst.h"

typedef enum { TOP_UP_AUTO, TOP_UP_SEEDS, TOP_UP_STREAMS, TOP_UP_NONE } TopUp;

typedef struct {
    uint32_t random; /* Patterns in the random phase. */
    uint32_t expand; /* Patterns per seed; 0 leaves the choice to the planner. */
    TopUp top_up;
    bool two_pass;
    uint64_t max_cycles, max_bits; /* For the bursts alone; 0: no limit. */
    bool low_launch;
    uint64_t launch_limit; /* On the launch WSA of every pattern; 0: none. */
    /* Free bits go to the candidate that this scores lowest; NULL: to the one that detects most.
       It gets one Lanes per view input, and gives a cost for each of `count` lanes. */
    void (*pattern_cost)(void *context, const Lanes *inputs, uint32_t count, double *costs);
    void *cost_context;
    uint64_t salt; /* Another value gives other patterns. */
} PlannerOptions;

typedef struct {
    Bursts bursts;        /* In the order to run them. */
    TargetStatus *status; /* For each target, after these bursts. The caller frees it. */
    uint64_t stream_care_bits;
    uint64_t lost_by_two_pass; /* Faults whose one cube had no seed, though a seed exists. */
} Planned;

/* Works on the targets that are open in `known`; with NULL, on all. */
Planned plan_patterns(const View *view, const Chip *chip, const Mode *mode,
                      const PlannerOptions *options, Pool *pool, const TargetStatus *known);

#endif
