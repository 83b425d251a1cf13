/* The die of a running chip: it heats by the toggles that it is told of, and keeps a record.
   die_pass() and die_celsius() are the two functions of the device model's Heat. */
#ifndef LBIST_POWER_THERMAL_DIE_H
#define LBIST_POWER_THERMAL_DIE_H

#include "power/thermal/floorplan.h"

/* Of the mean temperature, which the sensor reads. low > high while there is no reading. */
typedef struct {
    double low, high;
} Range;

typedef struct {
    Range whole_run, at_speed;
    double across_die; /* The most between two regions in use, at speed. */
    uint64_t busy_cycles, rest_cycles;
} DieRecord;

typedef struct {
    const Circuit *circuit;
    Floorplan floorplan;
    double target, band; /* What the image asks for; only for the record. */
    double start;
    HeatModel *model;
    double *scratch;
    DieRecord record;
} Die;

/* Takes the floorplan over. The die starts as if even power had held it at `start` degrees. */
Die *die_new(const Circuit *circuit, Floorplan floorplan, double start);
void die_free(Die *die);
void die_pass(void *context, uint64_t cycles, const uint32_t *cell_toggles,
              const uint32_t *node_toggles, bool at_speed);
double die_celsius(void *context);

#endif
