/* Cuts a sequence of steps and orders the pieces so that the die stays within a band. */
#ifndef LBIST_POWER_THERMAL_SEQUENCE_H
#define LBIST_POWER_THERMAL_SEQUENCE_H

#include "base/memory.h"
#include "power/thermal/heat.h"

/* A pattern, or a whole interval. */
typedef struct {
    double watts, seconds;
} HeatStep;

/* The die starts out settled at `watts`, and should stay within `kelvin` of that. */
typedef struct {
    Response response;
    double watts, kelvin;
    double clock_hz; /* Pauses are whole cycles. */
} Band;

double steps_mean_watts(const HeatStep *steps, uint32_t count);

typedef struct {
    double swing; /* The farthest from the band's middle, in kelvin. */
    uint64_t pause_cycles;
    bool inside;
} Course;

/* Runs the steps in turn. Unless NULL, `pauses` gets the shortest cooling pause that each needs
   before it, and `offsets` the distance from the band's middle after it. */
Course band_follow(const Band *band, const HeatStep *steps, uint32_t count, uint64_t *pauses,
                   double *offsets);

/* Cuts wherever a die that starts in the middle would stray further than `reach` kelvin, and lets
   heating and cooling pieces alternate. `order` gets the steps' indices. */
void band_order(const Band *band, const HeatStep *steps, uint32_t count, double reach,
                uint32_t *order);

#endif
