/* How a pattern is clocked between its load and its unload, whatever defect it looks for. */
#ifndef LBIST_FAULT_CLOCKING_H
#define LBIST_FAULT_CLOCKING_H

#include <stdint.h>

/* What changes the state one fast cycle before a capture. */
typedef enum {
    LAUNCH_NONE,       /* Nothing: the one capture is slow. */
    LAUNCH_ON_CAPTURE, /* The last capture clock but one. */
    LAUNCH_ON_SHIFT,   /* One more shift, before the first capture. */
    LAUNCH_COUNT,
} Launch;

typedef struct {
    Launch launch;
    uint32_t captures; /* Clocks with scan enable off, a launch on capture included. */
} Clocking;

static inline uint32_t least_captures(Launch launch) {
    return launch == LAUNCH_ON_CAPTURE ? 2 : 1;
}

#endif
