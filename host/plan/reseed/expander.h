/* From PRPG states to the patterns that they load, many at a time. */
#ifndef LBIST_PLAN_RESEED_EXPANDER_H
#define LBIST_PLAN_RESEED_EXPANDER_H

#include "fault/view.h"
#include "image/burst.h"

/* Where a view input comes from: it enters this chain on this PRPG step of the pattern. */
typedef struct {
    uint32_t input, chain, clock;
} Feed;

typedef struct {
    const View *view;
    const Chip *chip;
    Mode mode;
    Feed *feeds; /* One for each view input, by clock. */
    LanePrpg *prpg;

    uint32_t count; /* Patterns queued, one in each lane. */
    PrpgState states[LANE_COUNT];
    Lanes fed; /* The lanes whose pattern is the first of a fed seed. */
    Lanes *inputs;
} Expander;

Expander *expander_new(const View *view, const Chip *chip, const Mode *mode);
void expander_free(Expander *expander);

/* Queues the state's pattern, and steps the state on to the next. There must be a free lane. */
void expander_queue(Expander *expander, PrpgState *state);
/* The same for the first pattern of a seed of that kind. */
void expander_queue_first(Expander *expander, PrpgState *state, BurstKind kind);
/* Puts the queued patterns into `inputs`, empties the queue, and returns how many they are. */
uint32_t expander_expand(Expander *expander);
/* Runs each lane of `prpg` through its next pattern, and puts that into `inputs`. Clears `fed`. */
void expander_follow(Expander *expander);

#endif
