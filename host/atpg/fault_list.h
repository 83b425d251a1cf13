/* The targets that no pattern detects yet, each with a cube of its own. */
#ifndef LBIST_ATPG_FAULT_LIST_H
#define LBIST_ATPG_FAULT_LIST_H

#include "atpg/engine.h"
#include "fault/simulator.h"

typedef struct {
    const View *view;
    Pool *pool;
    Simulator *simulator;
    Testability *testability;
    Engine **engines;  /* One for each worker. */
    uint32_t patience; /* Fruitless tries for a smaller cube before one is kept; 0 at first. */

    uint8_t *classes; /* Borrowed: a FaultClass for each target. */
    Indices open;     /* Ascending: the targets that are skipped or aborted. */
    Cube *cubes;      /* `bits` is NULL until one is found. */
    bool *waiting;    /* Open, with a cube, and not yet given to a pattern. */
    uint32_t *first;  /* Scratch for simulation results. */
} FaultList;

FaultList *fault_list_new(const View *view, Pool *pool, uint8_t *classes);
void fault_list_free(FaultList *fault_list);

/* Lists the open targets again, after the caller changed classes. */
void fault_list_refresh(FaultList *fault_list);
/* A quick search leaves the hard targets open, since patterns for the others detect many of them.
 */
typedef enum { SEARCH_QUICK, SEARCH_THOROUGH } Search;
/* Gives one open target in every `stride` a cube and makes it wait, or else calls it redundant or
   aborted. */
void fault_list_find_cubes(FaultList *fault_list, Search search, uint32_t stride);
/* Finding cubes takes most of the time, and filled patterns for a sample of the targets detect many
   of the others. This gives the stride for the next sample: from NONE, it falls to 1. */
uint32_t fault_list_next_stride(const FaultList *fault_list, uint32_t stride);
void fault_list_set_cube(FaultList *fault_list, uint32_t target, Cube cube);
void fault_list_settle(FaultList *fault_list, uint32_t target, FaultClass fault_class);

/* Simulates the patterns and settles what they detect. `care` may be NULL. */
void fault_list_drop(FaultList *fault_list, const Lanes *value, const Lanes *care, uint32_t count);
/* Settles the open targets for which one of the lanes in `detects` is also in `chosen`. */
void fault_list_drop_lanes(FaultList *fault_list, const Lanes *detects, const Lanes *chosen);
/* What detecting the target is worth: about the bits that it would cost alone. */
uint32_t fault_list_worth(const FaultList *fault_list, uint32_t target);

#endif
