/* Ends a test where its signatures show enough faults. */
#ifndef LBIST_PLAN_BUILD_GOAL_H
#define LBIST_PLAN_BUILD_GOAL_H

#include "plan/signature/golden.h"

/* The faults that change a signature so far. */
uint64_t faults_shown(const GoldenRun *golden);
/* Takes back what golden_signatures() did for the intervals from `first` on. */
void forget_signatures(GoldenRun *golden, Intervals *intervals, uint32_t first);
/* The intervals from `first` on have their signatures. Drops what follows the pattern with which
   `wanted` faults show, but for the rest of a fed seed. Gives how many patterns that was. */
uint64_t cut_at_goal(GoldenRun *golden, Intervals *intervals, uint32_t first,
                     const TargetStatus *status, uint64_t wanted);

#endif
