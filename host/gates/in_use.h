/* What a broken pin of the test hardware does to the design once the test is over. */
#ifndef LBIST_GATES_IN_USE_H
#define LBIST_GATES_IN_USE_H

#include "gates/gates.h"

/* For each gate: 1 + the level at which a sound controller rests after a reset, if the gate is one
   of its flip-flops, latches or inputs; else 0. The caller frees it. */
uint8_t *gates_at_rest(const GateNetlist *netlist);
/* For each pin: whether only the controller drives it, and it steers either several of the design's
   signals or the test clock's way to a flip-flop. The caller frees it. */
bool *shared_control_pins(const GateNetlist *netlist);

#endif
