/* Runs the firmware core, compiled for the host, as the example applications would. */
#ifndef LBIST_DEVICE_RUN_NATIVE_H
#define LBIST_DEVICE_RUN_NATIVE_H

#include "device/run/rig.h"
#include "firmware/lbist.h"

/* Boots again after each reset. Threads may run a rig each. False if an access was refused or the
   resets never ended: then rig->problem says so, and the verdict is LBIST_INCOMPLETE.

       Flash flash;
       flash_init(&flash, image, size);
       Rig rig = {.controller = model, .flash = &flash};
       native_run(&rig, &result); */
bool native_run(Rig *rig, struct lbist_result *result);

/* The same for another application, which is called anew at each boot. A reset leaves it by
   longjmp(). It lets time pass with rig_tick(). */
typedef void NativeApplication(Rig *rig, const struct lbist_port *port, void *context);
bool native_host(Rig *rig, NativeApplication *application, void *context);

#endif
