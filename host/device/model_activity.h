/* Counts the toggles of every cell and node in the model, and hands them to the die. */
#ifndef LBIST_DEVICE_MODEL_ACTIVITY_H
#define LBIST_DEVICE_MODEL_ACTIVITY_H

#include "device/model_scan.h"

typedef struct Activity Activity;

Activity *activity_new(Scan *scan, const Heat *heat);
void activity_free(Activity *activity);
void activity_power_on(Activity *activity, const Defects *defects);
/* Call it after each cycle. */
void activity_cycle(Activity *activity, bool cells_clocked);
/* Passes on all cycles since the last report. */
void activity_report(Activity *activity, bool at_speed);

#endif
