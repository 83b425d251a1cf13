/* Runs Arm firmware under qemu-system-arm, and serves its register and flash accesses. */
#ifndef LBIST_DEVICE_RUN_QEMU_H
#define LBIST_DEVICE_RUN_QEMU_H

#include "device/run/debugger.h"
#include "device/run/rig.h"

#define QEMU_BOARDS "mps2-an385|microbit|mps2-an386|mps2-an505"
typedef enum { BOARD_MPS2_AN385, BOARD_MICROBIT, BOARD_MPS2_AN386, BOARD_MPS2_AN505 } Board;

/* Zero runs the example application that the rig asks for, on the MPS2. */
typedef struct {
    Board board;
    bool tasks;          /* The example with two tasks. */
    const void *program; /* The bytes of an ELF file. */
    size_t program_size;
    const char *const *more_arguments; /* For QEMU; NULL ends them. */
    /* A guest that asks for nothing during this much of QEMU's CPU time is wedged. 0 means 5. */
    double patience_seconds;
    /* If not NULL, the CPU starts only when a debugger lets it, and the patience has no end. */
    const Debugger *debugger;
} QemuOptions;

/* False if QEMU did not get as far as the firmware. If that then crashed or stopped answering,
   rig->problem says so. Either way QEMU is gone. For one thread at a time. */
bool qemu_run(Rig *rig, const QemuOptions *options, Error *error);

#endif
