/* What the stages of the planner share. */
#ifndef LBIST_PLAN_RESEED_PLANNING_H
#define LBIST_PLAN_RESEED_PLANNING_H

#include "atpg/compaction.h"
#include "atpg/cover.h"
#include "plan/reseed/network.h"
#include "plan/reseed/planner.h"
#include "power/launch/meter.h"

/* A burst of the top-up. Each is a test of Planning.cover, under the same index. */
typedef struct {
    Burst burst;
    uint64_t care_bits; /* Of the cubes in a stream. */
} TopUpBurst;

typedef struct {
    const View *view;
    const Chip *chip;
    const Mode *mode;
    PlannerOptions options; /* With `expand` and `pattern_cost` settled. */
    BurstKind seed_kind;    /* Of the top-up: BURST_SEED or BURST_FED. */
    FaultList *fault_list;
    Expander *expander;
    Random random;

    LaunchMeter *meter;    /* NULL unless launch switching matters. */
    uint64_t launch_limit; /* The user's, or else a mark that spare patterns must stay under. */
    uint64_t launch_peak;  /* Of the seeds so far. */

    XorNetwork network;
    uint8_t *reach; /* For each target, a Reach. */
    ARRAY(TopUpBurst) top_up;
    Cover cover;
} Planning;

typedef enum {
    REACH_UNKNOWN,
    REACH_SEED,      /* Its cube has a seed. */
    REACH_DOUBTFUL,  /* No cube with a seed was found at a glance. */
    REACH_UNDECIDED, /* Nor by SAT. */
    REACH_NEVER,     /* Proved to have no seed. */
    REACH_LOST,      /* It has a seed, which two passes do not find. */
} Reach;

/* random_phase.c: simulates it, and appends its bursts. */
void plan_random_phase(Planning *planning, Bursts *bursts);

/* reach.c */
/* Finds out cheaply which waiting targets have a seed. */
void reach_survey(Planning *planning);
/* Decides doubtful targets by SAT, and returns how many it could not. */
uint32_t reach_decide(Planning *planning, const Indices *targets, uint32_t conflicts);
/* Decides them by trying every seed, if that is likely to be quicker; else false. */
bool reach_sweep(Planning *planning, const Indices *targets);

/* seeds.c: appends seeds to `top_up` for the waiting targets, which must all have one. */
void plan_seeds(Planning *planning);

/* seed_choice.c */
/* The solutions of one seed's equations, and the patterns of it that hold cubes. */
typedef struct {
    Equations equations;
    uint32_t inverter;
    Indices placed;
    uint32_t target; /* The first, whose cube the first pattern holds. */
} SeedDraft;
/* How many seeds choose_seeds() should get at once. */
uint32_t seeds_per_batch(const Planning *planning);
/* Picks a solution for each draft, appends its burst, and settles what it detects. Patterns with
   cubes are captured up to a launch WSA of `ceiling`. */
void choose_seeds(Planning *planning, const SeedDraft *drafts, uint32_t count, uint64_t ceiling);
/* Enters the seeds from this index of `top_up` on into the cover. */
void record_seeds(Planning *planning, uint32_t first);

/* deliveries.c: appends streams and vectors to `top_up` for the waiting targets, and enters them
   into the cover. */
void plan_deliveries(Planning *planning);

/* low_wsa.c */
/* Gives each waiting target the cube of lowest WSA, among several that have a seed. */
void choose_low_wsa_cubes(Planning *planning);
/* Spends a pattern's freedom on stopping clocks. */
void close_clock_gates(const Planning *planning, Compaction *compaction, const Growth *growth);

/* top_up.c */
/* Works on the open targets, and gives the bursts that are needed, as indices. */
Indices plan_top_up(Planning *planning);
/* Calls detected exactly those targets of the cover that these bursts detect. */
void settle_covered(Planning *planning, const Indices *tests);

#endif
