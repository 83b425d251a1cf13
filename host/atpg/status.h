/* Where the work on a target stands. Each layer keeps its own array: the fault list, the planner's
   attempts and the build. A FaultClass is what users are told once the work has ended. */
#ifndef LBIST_ATPG_STATUS_H
#define LBIST_ATPG_STATUS_H

#include "fault/view.h"

typedef enum {
    TARGET_OPEN, /* Still to do. */
    TARGET_DETECTED,
    TARGET_REDUNDANT,
    TARGET_UNREACHABLE, /* Testable, but by no seed. */
    TARGET_ABORTED,     /* No more search, though a pattern may still detect it by luck. */
} TargetStatus;

/* How many faults the targets with that status stand for. */
uint64_t faults_with_status(const View *view, const TargetStatus *status, TargetStatus wanted);
/* Ends the work on a target: one that is still open was skipped. */
FaultClass final_class(TargetStatus status);
FaultCounts final_counts(const View *view, const TargetStatus *status);

#endif
