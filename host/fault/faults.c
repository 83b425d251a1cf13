#include "fault/faults.h"

const FaultClass listed_classes[CLASS_COUNT] = {CLASS_DETECTED, CLASS_REDUNDANT, CLASS_UNREACHABLE,
                                                CLASS_ABORTED, CLASS_SKIPPED};

const char *fault_class_name(FaultClass fault_class) {
    static const char *const names[CLASS_COUNT] = {"skipped", "detected", "redundant",
                                                   "unreachable", "aborted"};
    return names[fault_class];
}

char *fault_name(const Circuit *circuit, FaultModel model, uint32_t fault) {
    char *site = circuit_site_name(circuit, fault_site(fault));
    char *name = model == FAULT_STUCK_AT
                     ? string_format("stuck:%s=%u", site, fault_value(fault))
                     : string_format("slow:%s=%s", site, fault_value(fault) ? "fall" : "rise");
    free(site);
    return name;
}
