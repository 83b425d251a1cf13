/* Counts the toggles of every cell and node in the model, and hands them to the die. */
#ifndef LBIST_DEVICE_MODEL_ACTIVITY_H
#define LBIST_DEVICE_MODEL_ACTIVITY_H

#include "device/model/scan.h"

typedef struct ModelActivity ModelActivity;

ModelActivity *activity_new(Scan *scan, const Heat *heat);
void activity_free(ModelActivity *activity);
void activity_power_on(ModelActivity *activity, const Defects *defects);
/* As gates_set_cycle(), for the clocks to come. */
void activity_set_cycle(ModelActivity *activity, uint64_t cycle);
/* Call it after each cycle. */
void activity_cycle(ModelActivity *activity, bool cells_clocked);
/* Passes on all cycles since the last report. */
void activity_report(ModelActivity *activity, bool at_speed);

#endif
