/* Decides which of some faults are redundant, and makes no patterns. */
#ifndef LBIST_ATPG_REDUNDANCY_H
#define LBIST_ATPG_REDUNDANCY_H

#include "atpg/status.h"
#include "base/parallel.h"

/* Takes stuck-at faults of the circuit, and gives for each TARGET_REDUNDANT, TARGET_DETECTED if a
   test exists, or TARGET_ABORTED. The caller frees the result. */
TargetStatus *decide_redundancy(const Circuit *circuit, const Indices *faults, Pool *pool);

#endif
