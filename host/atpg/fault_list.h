/* The targets that no pattern detects yet, each with a cube of its own. */
#ifndef LBIST_ATPG_FAULT_LIST_H
#define LBIST_ATPG_FAULT_LIST_H

#include "atpg/engine.h"
#include "atpg/status.h"
#include "fault/simulator.h"

typedef struct {
    const View *view;
    Pool *pool;
    Simulator *simulator;
    Testability *testability;
    Engine **engines;  /* One for each worker. */
    uint32_t patience; /* Fruitless tries for a smaller cube before one is kept; 0 at first. */

    const TargetStatus *status; /* For each target. Only the functions below change it. */
    Indices open;               /* Ascending: the targets that are open or aborted. */
    Cube *cubes;                /* `bits` is NULL until one is found. */
    bool *waiting;              /* Open, with a cube, and not yet given to a pattern. */
    /* May be NULL: for each target, how many random patterns missed it. From `hard_missed` on it is
       hard. The hard ones get their cubes first, since their patterns detect most others. */
    const uint32_t *missed;
    uint32_t hard_missed;
    bool only_hard;  /* While they do. */
    bool by_faults;  /* A target is worth its faults, for a test that will be cut short. */
    uint32_t *first; /* Scratch for simulation results. */
} FaultList;

/* Starts from a copy of `known`; with NULL every target is open. */
FaultList *fault_list_new(const View *view, Pool *pool, const TargetStatus *known);
void fault_list_free(FaultList *fault_list);
/* A copy of `status`, which the caller frees. */
TargetStatus *fault_list_snapshot(const FaultList *fault_list);

/* `open` follows these two only with the next fault_list_refresh(). */
void fault_list_detect(FaultList *fault_list, uint32_t target);
void fault_list_reopen(FaultList *fault_list, uint32_t target);
void fault_list_refresh(FaultList *fault_list);
/* Gives each detected target the status that it has in `known`. Proofs and cubes stay. */
void fault_list_undo_detections(FaultList *fault_list, const TargetStatus *known);

/* A quick search leaves the hard targets open, since other targets' patterns detect many. */
typedef enum { SEARCH_QUICK, SEARCH_THOROUGH } Search;
/* Gives one open target in every `stride` a cube and makes it wait, or else calls it redundant or
   aborted. */
void fault_list_find_cubes(FaultList *fault_list, Search search, uint32_t stride);
/* Finds cubes for every open target, in waves, and calls `cover` after each to make patterns for
   those that wait. Finding cubes takes most of the time, so where patterns are `filled`, and thus
   detect many other targets, the first waves take only a sample. */
void fault_list_work_off(FaultList *fault_list, bool filled, void (*cover)(void *context),
                         void *context);
/* False while the target is left to luck. */
bool fault_list_is_due(const FaultList *fault_list, uint32_t target);
void fault_list_set_cube(FaultList *fault_list, uint32_t target, Cube cube);

/* Simulates the patterns and settles what they detect. `care` may be NULL. */
void fault_list_drop(FaultList *fault_list, const Lanes *value, const Lanes *care, uint32_t count);
/* Settles the open targets for which one of the lanes in `detects` is also in `chosen`. */
void fault_list_drop_lanes(FaultList *fault_list, const Lanes *detects, const Lanes *chosen);
/* What detecting the target is worth: about the bits that it would cost alone. */
uint32_t fault_list_worth(const FaultList *fault_list, uint32_t target);

#endif
