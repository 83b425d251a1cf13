/* LANE_COUNT copies of a chip side by side, each with a fault of its own. Gates have no delay, and
   clocks and resets are signals like any other. Only gates whose inputs have changed are run. */
#ifndef LBIST_GATES_MACHINE_H
#define LBIST_GATES_MACHINE_H

#include "gates/gates.h"

typedef struct Machine Machine;

/* Only the pins of these faults can be broken. */
Machine *machine_new(const GateNetlist *netlist, const uint32_t *faults, uint32_t count);
void machine_free(Machine *machine);

/* Puts a new chip in the lane, with that fault or NONE. All that it stores, and its free inputs,
   take arbitrary values that depend on the seed alone. */
void machine_power_on(Machine *machine, uint32_t lane, uint32_t fault, uint64_t seed);
enum { NARROW_LANES = 64 };
/* Once, for the end of the work, since fewer lanes run faster. Keeps only these, which ascend and
   become the first ones. In all others every input is 0. */
void machine_narrow(Machine *machine, const uint32_t *lanes, uint32_t count);
/* These take literals of the netlist. An input is set in one lane, or in all. */
void machine_set(Machine *machine, Literal input, uint32_t lane, bool value);
void machine_set_all(Machine *machine, Literal input, bool value);
bool machine_get(const Machine *machine, Literal literal, uint32_t lane);
/* Lets the changes run their course. A lane that oscillates is left as it is at some point. */
void machine_settle(Machine *machine);

#endif
