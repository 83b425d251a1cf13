/* Scan-clock selection (JP 4520103 B2): delivers any cube, as a stream or else as a stored
   vector. */
#ifndef LBIST_PLAN_STREAM_STREAM_H
#define LBIST_PLAN_STREAM_STREAM_H

#include "base/parallel.h"
#include "fault/view.h"
#include "image/burst.h"
#include "pattern/patterns.h"

typedef struct {
    bool one_seed;    /* For each burst: clock selection alone delivers the rest. */
    uint32_t choices; /* A bit for each enum lbist_choice to try; 0: all. */
    /* As in PlannerOptions; may be NULL. Each cube then gets a burst of its own, and the bits that
       its seeds leave free go to the candidate with the lowest cost. Only the caller's thread calls
       it. */
    void (*pattern_cost)(void *context, const Lanes *inputs, uint32_t count, double *costs);
    void *cost_context;
    const View *view; /* For `pattern_cost`. */
} StreamOptions;

/* Appends bursts that deliver every cube once, in order. Care bits are those of WORD_LOAD and, for
   launch on shift, the chain heads' WORD_LAUNCH. Unless it is NULL, `delivered` gains each pattern
   as the chains receive it, with no X in those bits. */
void stream_deliver(const Chip *chip, const Mode *mode, const Patterns *cubes,
                    const StreamOptions *options, Pool *pool, Bursts *bursts, Patterns *delivered);

#endif
