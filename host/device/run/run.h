/* One run of the firmware, as `lbist run` makes it. */
#ifndef LBIST_DEVICE_RUN_RUN_H
#define LBIST_DEVICE_RUN_RUN_H

#include "device/run/qemu.h"
#include "device/run/run_log.h"

typedef struct {
    Input text; /* All that the application printed. */
    RunLog log; /* What that says. With a problem in the rig, the verdict is never a pass. */
} Run;

/* Under QEMU, or natively if `qemu` is NULL. False if the firmware could not be started.
   Call run_free() either way. */
bool run_firmware(Rig *rig, const QemuOptions *qemu, Run *run, Error *error);
void run_free(Run *run);

#endif
