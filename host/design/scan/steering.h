/* What test mode must put on a cell's pins to make it shift, open or let go of a bus. */
#ifndef LBIST_DESIGN_SCAN_STEERING_H
#define LBIST_DESIGN_SCAN_STEERING_H

#include "design/netlist/cell.h"

typedef enum {
    STEER_NEVER,
    STEER_CLOCK,       /* The test clock. */
    STEER_HOLD,        /* A constant, throughout the test. */
    STEER_FORCE,       /* A constant, while shifting. */
    STEER_SCAN_IN,     /* The next state, while shifting. */
    STEER_SCAN_ONLY,   /* The same, and 0 in capture, since the pin's own net is unknown. */
    STEER_SCAN_ENABLE, /* Whether the chains shift. */
    STEER_DECODE,      /* One of TestMode.decodes: a reset pulse, or the choice of a bus driver. */
    STEER_TIED,        /* Nothing: the netlist itself ties this set or reset off. */
} SteerKind;

typedef struct {
    uint8_t kind;    /* SteerKind */
    bool inverted;   /* For a constant, its value. */
    uint32_t decode; /* With STEER_DECODE. */
} Steer;

/* Each of these gives one for every pin, which the caller frees; or NULL if no values on the pins
   do the job. */

/* Makes a flip-flop or clock gate shift, and turns a tri-state driver off. */
Steer *steering_find(const CellType *type);
/* Makes a latch transparent. */
Steer *steering_open(const CellType *type);
/* Turns a tri-state driver on while its STEER_DECODE pins are true, and off otherwise. */
Steer *steering_select(const CellType *type);

/* A function's value under that steering, with the clock inactive and this state. The pin
   `flipped`, unless it is NONE, has the other level. */
bool steering_value(const CellType *type, const Steer *steers, Signal function, uint32_t flipped,
                    bool state);
/* The state that a flip-flop takes at once if that pin alone leaves its level: 0, 1 or NONE. */
uint32_t steering_reset(const CellType *type, const Steer *steers, uint32_t pin);

#endif
