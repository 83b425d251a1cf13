/* The C model of the controller and the circuit behind it. */
#ifndef LBIST_DEVICE_MODEL_MODEL_H
#define LBIST_DEVICE_MODEL_MODEL_H

#include "device/model/controller.h"
#include "device/model/defect.h"

/* The die's temperature, for the sensor. */
typedef struct {
    void *context;
    /* `cycles` passed, in which each scan cell and each circuit node toggled so many times. The
       arrays are NULL for a rest. Called at least once per pattern. */
    void (*pass)(void *context, uint64_t cycles, const uint32_t *cell_toggles,
                 const uint32_t *node_toggles, bool at_speed);
    double (*celsius)(void *context);
} Heat;

/* The circuit and the chip must outlive it. Without `heat` the sensor reads 25 degrees. */
Controller *model_new(const Circuit *circuit, const Chip *chip, const Defect *defects,
                      uint32_t defect_count, const Heat *heat);

/* The rest takes what model_new() returned. Until it keeps time, queued commands run when STATUS is
   read, so a driver that does not wait finds the controller busy. Either way, CHECKERS, TRACE,
   SIGNATURE and SENSOR show nothing of a command until it has ended. */

/* Makes it a new chip of the same design, with these defects. Quicker than model_new(). */
void model_power_on(Controller *model, const Defect *defects, uint32_t defect_count);

/* A register's word, with no effect on the run. False if there is none that can be read. */
bool model_peek(Controller *model, uint32_t offset, uint32_t *value);

/* Since power-on: what Defect.cycle counts. */
uint64_t model_busy_cycles(const Controller *model);

/* One capture sequence. Bit c of each array is what scan cell c held. */
typedef struct {
    uint32_t mode;            /* The MODE register. */
    const uint64_t *load;     /* At its start. */
    const uint64_t *launch;   /* After the launch clock or shift; NULL if nothing ran at speed. */
    const uint64_t *response; /* At its end. */
} Observed;

typedef void Observer(void *context, const Observed *pattern);

/* The observer gets every pattern in order, at the latest when the chains have unloaded it. */
void model_observe(Controller *model, Observer *observer, void *context);
/* Clocks the patterns of RUN and of fed seeds one at a time too. Slower, and no result changes. */
void model_avoid_batches(Controller *model);

#endif
