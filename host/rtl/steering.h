/* What test mode must put on a cell's pins to make it shift, open or let go of a bus. */
#ifndef LBIST_RTL_STEERING_H
#define LBIST_RTL_STEERING_H

#include "design/netlist/cell.h"

typedef enum {
    STEER_NEVER,
    STEER_CLOCK,       /* The test clock. */
    STEER_HOLD,        /* A constant, throughout the test. */
    STEER_FORCE,       /* A constant, while shifting. */
    STEER_SCAN_IN,     /* The next state, while shifting. */
    STEER_SCAN_ENABLE, /* Whether the chains shift. */
} SteerKind;

typedef struct {
    SteerKind kind;
    bool inverted; /* For a constant, its value. */
} Steer;

/* One for each pin of a flip-flop, clock gate or tri-state driver; the caller frees them. NULL if
   no values on the pins do the job. */
Steer *steering_find(CellType *type);
/* An output's level under that steering, with the clock inactive and this state. */
bool steering_output(const CellType *type, const Steer *steers, uint32_t pin, bool state);

#endif
