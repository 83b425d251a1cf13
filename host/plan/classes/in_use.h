/* Proofs that stuck-at faults of the netlist's pins cannot change what the chip does in use. A
   proof for the circuit is not enough, since test mode hides some pins and holds others. */
#ifndef LBIST_PLAN_CLASSES_IN_USE_H
#define LBIST_PLAN_CLASSES_IN_USE_H

#include "atpg/status.h"
#include "base/parallel.h"

/* For each pin of the netlist: whether a stuck-at fault there that is redundant in the circuit is
   redundant in use too, since the circuit sees all that the pin can reach. The caller frees it. */
bool *proofs_that_carry(const Circuit *circuit);
/* Decides the faults of pins that are TARGET_OPEN in `status`, with every flip-flop, latch and bus
   free. TARGET_DETECTED then means that no proof exists. */
void decide_in_use(const Circuit *circuit, TargetStatus *status, Pool *pool);
/* For each pin of the netlist: whether a glitch there can reach a clock, a latch's gate or an
   asynchronous reset. The proofs know no delays, so they say nothing of those. The caller frees it.
 */
bool *pins_that_can_glitch(const Circuit *circuit);

#endif
