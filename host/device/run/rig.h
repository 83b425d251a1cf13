/* All that surrounds the CPU in a run, whether that is QEMU or the host itself. */
#ifndef LBIST_DEVICE_RUN_RIG_H
#define LBIST_DEVICE_RUN_RIG_H

#include <stdio.h>

#include "device/model/guard.h"
#include "device/run/flash.h"
#include "device/run/stopwatch.h"

enum { RIG_DEFAULT_KHZ = 25000, RIG_DEFAULT_CPU_MHZ = 100 };

/* Only the first two need setting. A rig serves one run. */
typedef struct {
    Controller *controller;
    Flash *flash;
    FILE *log;             /* Takes what the application prints. */
    bool run_on;           /* Past the first logic fault. */
    uint32_t slice_cycles; /* Above 0: the periodic application, with at least this budget. */
    uint32_t clock_khz;    /* Of the controller; 0 for RIG_DEFAULT_KHZ. */
    uint32_t cpu_mhz;      /* 0 for RIG_DEFAULT_CPU_MHZ. */

    uint32_t boots;                 /* So far. */
    uint64_t accesses;              /* To registers, so far. */
    Error problem;                  /* Why the run ended with no verdict from the firmware. */
    uint32_t isolated_flash_writes; /* Programs and erases while the circuit was out of use. */
    bool timed; /* The CPU counts its instructions, and `stopwatch` has the time. */
    Stopwatch stopwatch;

    bool working;         /* A check is under way. */
    uint32_t polls;       /* Requests since the last command. */
    uint32_t now;         /* The CPU's timer. */
    uint64_t idle;        /* Microseconds that the die has yet to cool for. */
    ModelGuard guard;     /* What the writes so far have made of the controller's. */
    uint32_t counted;     /* The CPU's instructions since the boot. */
    uint32_t cycles_seen; /* What CYCLES read when the requests last looked like a loop. */
} Rig;

/* For the runners. After ACCESS_REFUSED or false the run must end, and `problem` says why. */

bool rig_boot(Rig *rig);
/* The CPU's timer now reads this. */
void rig_tick(Rig *rig, uint32_t microseconds);
/* Follows the boot of a CPU that tells the time with the next two, in place of rig_tick(). */
void rig_keep_time(Rig *rig);
/* It has now run so many since the boot, modulo 2^32. */
void rig_count(Rig *rig, uint32_t instructions);
void rig_sleep(Rig *rig, uint32_t microseconds);
/* Counts any request, to end a run that goes nowhere. */
Access rig_poll(Rig *rig);
Access rig_read(Rig *rig, uint32_t offset, uint32_t *value);
Access rig_write(Rig *rig, uint32_t offset, uint32_t value);
/* Passes on what an operation on the flash gave. */
Access rig_flashed(Rig *rig, Access access, uint32_t offset);
/* The same for a program or an erase. */
Access rig_flash_written(Rig *rig, Access access, uint32_t offset);

#endif
