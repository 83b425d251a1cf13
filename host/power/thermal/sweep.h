/* Flips the X bits of a filled pattern for as long as that evens the estimated regional power. */
#ifndef LBIST_POWER_THERMAL_SWEEP_H
#define LBIST_POWER_THERMAL_SWEEP_H

#include "power/thermal/estimate.h"

/* The first three have a Logic for each cell. */
typedef struct {
    const uint8_t *cube;
    const uint8_t *state; /* The response that shifts out meanwhile. */
    uint8_t *pattern;
    /* The rest may be NULL. */
    const double *simulated; /* The pattern's true power, by which the estimate is corrected. */
    const double *prices;    /* For each cell: what it adds to the variance between regions that a
                                flip must beat, if it differs from the cell before it. */
} Sweep;

typedef struct Sweeper Sweeper;

Sweeper *sweeper_new(const Estimate *estimate);
void sweeper_free(Sweeper *sweeper);
/* Gives the spread that it expects of the pattern now, or -1 if no flip helped. */
double sweeper_run(Sweeper *sweeper, const Sweep *sweep);

#endif
