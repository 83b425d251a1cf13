#include "atpg/status.h"

uint64_t faults_with_status(const View *view, const TargetStatus *status, TargetStatus wanted) {
    uint64_t faults = 0;
    for (uint32_t target = 0; target < view->target_count; target++)
        faults += status[target] == wanted ? view->targets[target].size : 0;
    return faults;
}

FaultClass final_class(TargetStatus status) {
    static const FaultClass classes[] = {[TARGET_OPEN] = CLASS_SKIPPED,
                                         [TARGET_DETECTED] = CLASS_DETECTED,
                                         [TARGET_REDUNDANT] = CLASS_REDUNDANT,
                                         [TARGET_UNREACHABLE] = CLASS_UNREACHABLE,
                                         [TARGET_ABORTED] = CLASS_ABORTED};
    return classes[status];
}

FaultCounts final_counts(const View *view, const TargetStatus *status) {
    FaultCounts counts = {.total = fault_count(view->circuit)};
    for (uint32_t target = 0; target < view->target_count; target++)
        counts.of[final_class(status[target])] += view->targets[target].size;
    return counts;
}
