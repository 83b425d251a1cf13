/* Full simulation that counts every toggle, region by region, 63 clocks at a time.

   The unit of energy is one load toggling once: a net has 1 + fan-out loads, and a scan cell one
   more for the scan path. Glitches and the clock tree are not counted. */
#ifndef LBIST_POWER_THERMAL_TOGGLES_H
#define LBIST_POWER_THERMAL_TOGGLES_H

#include "chip/timing.h"
#include "power/placement/placement.h"

/* A circuit, placed and stitched. All of it is borrowed. */
typedef struct {
    const Circuit *circuit;
    const Regions *regions;
    const Chip *chip;
    Mode mode;
} ScanLayout;

enum { CLOCKS_PER_WORD = 63 };

typedef struct {
    const ScanLayout *layout;
    /* Bit 0 is the value before, and bit t the value after clock t. */
    uint64_t *cells, *nodes;
    uint64_t *loads; /* For each region, the energy so far. */
} ToggleCounter;

ToggleCounter toggle_counter_new(const ScanLayout *layout);
void toggle_counter_free(ToggleCounter *counter);
/* Simulates `cells` for that many clocks, and adds to `loads`. */
void toggle_counter_run(ToggleCounter *counter, uint32_t clocks);
/* Moves `loads` into `power`, as loads per cycle. */
void toggle_counter_take(ToggleCounter *counter, uint32_t cycles, double *power);

/* Shifts a pattern in and what `state` holds out, and captures; `state` becomes the response. Both
   have a 0 or 1 for each cell. Gives each region's loads per cycle. Where a chain takes more bits
   than the pattern states, they repeat their neighbour. */
void toggle_counter_apply(ToggleCounter *counter, const uint8_t *pattern, uint8_t *state,
                          double *power);

#endif
