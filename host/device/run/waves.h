/* A VCD file of the model's bus and registers. */
#ifndef LBIST_DEVICE_RUN_WAVES_H
#define LBIST_DEVICE_RUN_WAVES_H

#include <stdio.h>

#include "device/model/controller.h"

/* Stands before what model_new() returned, and frees it with itself. Nothing that the firmware sees
   changes. The file is complete after free(). */
Controller *waves_new(Controller *model, uint32_t clock_khz, FILE *file);

#endif
