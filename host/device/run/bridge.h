/* The host's end of hal/qemu/protocol.h. */
#ifndef LBIST_DEVICE_RUN_BRIDGE_H
#define LBIST_DEVICE_RUN_BRIDGE_H

#include "device/run/rig.h"
#include "hal/qemu/protocol.h"

/* False when the run is over: the application has ended, or else rig->problem is set. */
bool bridge_answer(Rig *rig, const struct bridge_request *request, struct bridge_reply *reply);

#endif
