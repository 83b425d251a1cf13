/* The targets that no pattern detects yet, each with a cube of its own. */
#ifndef LBIST_ATPG_BACKLOG_H
#define LBIST_ATPG_BACKLOG_H

#include "atpg/engine.h"
#include "fault/simulator.h"

typedef struct {
    const View *view;
    Pool *pool;
    Simulator *simulator;
    Guide *guide;
    Engine **engines;  /* One for each worker. */
    uint32_t patience; /* Fruitless tries for a smaller cube before one is kept; 0 at first. */

    uint8_t *classes; /* Borrowed: a FaultClass for each target. */
    Indices open;     /* Ascending: the targets that are skipped or aborted. */
    Cube *cubes;      /* `bits` is NULL until one is found. */
    bool *waiting;    /* Open, with a cube, and not yet given to a pattern. */
    uint32_t *first;  /* Scratch for simulation results. */
} Backlog;

Backlog *backlog_new(const View *view, Pool *pool, uint8_t *classes);
void backlog_free(Backlog *backlog);

/* Lists the open targets again, after the caller changed classes. */
void backlog_refresh(Backlog *backlog);
/* A quick search leaves the hard targets open, since patterns for the others detect many of them.
 */
typedef enum { SEARCH_QUICK, SEARCH_THOROUGH } Search;
/* Gives one open target in every `stride` a cube and makes it wait, or else calls it redundant or
   aborted. */
void backlog_find_cubes(Backlog *backlog, Search search, uint32_t stride);
/* Finding cubes takes most of the time, and filled patterns for a sample of the targets detect many
   of the others. This gives the stride for the next sample: from NONE, it falls to 1. */
uint32_t backlog_next_stride(const Backlog *backlog, uint32_t stride);
void backlog_set_cube(Backlog *backlog, uint32_t target, Cube cube);
void backlog_settle(Backlog *backlog, uint32_t target, FaultClass fault_class);

/* Simulates the patterns and settles what they detect. `care` may be NULL. */
void backlog_drop(Backlog *backlog, const Lanes *value, const Lanes *care, uint32_t count);
/* Settles the open targets for which one of the lanes in `detects` is also in `chosen`. */
void backlog_drop_lanes(Backlog *backlog, const Lanes *detects, const Lanes *chosen);
/* What detecting the target is worth: about the bits that it would cost alone. */
uint32_t backlog_worth(const Backlog *backlog, uint32_t target);

#endif
