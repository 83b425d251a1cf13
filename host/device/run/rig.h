/* All that surrounds the CPU in a run, whether that is QEMU or the host itself. */
#ifndef LBIST_DEVICE_RUN_RIG_H
#define LBIST_DEVICE_RUN_RIG_H

#include <stdio.h>

#include "device/run/flash.h"

enum { RIG_DEFAULT_KHZ = 25000 };

/* Only the first two need setting. A rig serves one run. */
typedef struct {
    Controller *controller;
    Flash *flash;
    FILE *log;             /* Takes what the application prints. */
    bool run_on;           /* Past the first logic fault. */
    uint32_t slice_cycles; /* Above 0: the periodic application, with at least this budget. */
    uint32_t clock_khz;    /* Of the controller; 0 for RIG_DEFAULT_KHZ. */

    uint32_t boots;    /* So far. */
    uint64_t accesses; /* To registers, so far. */
    Error problem;     /* Why the run ended with no verdict from the firmware. */

    bool working;   /* A check is under way. */
    uint32_t polls; /* Requests since the last command. */
    uint32_t now;   /* The CPU's timer. */
    uint64_t idle;  /* Microseconds that the die has yet to cool for. */
} Rig;

/* For the runners. After ACCESS_REFUSED or false the run must end, and `problem` says why. */

bool rig_boot(Rig *rig);
/* The CPU's timer now reads this. */
void rig_tick(Rig *rig, uint32_t microseconds);
/* Counts any request, to end a run that goes nowhere. */
Access rig_poll(Rig *rig);
Access rig_read(Rig *rig, uint32_t offset, uint32_t *value);
Access rig_write(Rig *rig, uint32_t offset, uint32_t value);
/* Passes on what an operation on the flash gave. */
Access rig_flashed(Rig *rig, Access access, uint32_t offset);

#endif
