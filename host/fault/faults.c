#include "fault/faults.h"

const FaultClass listed_classes[CLASS_COUNT] = {CLASS_DETECTED, CLASS_REDUNDANT, CLASS_UNREACHABLE,
                                                CLASS_ABORTED, CLASS_SKIPPED};

const char *fault_class_name(FaultClass fault_class) {
    static const char *const names[CLASS_COUNT] = {"skipped", "detected", "redundant",
                                                   "unreachable", "aborted"};
    return names[fault_class];
}

/* Takes the name over. */
static char *spell(char *place, FaultModel model, bool value) {
    char *name = model == FAULT_STUCK_AT
                     ? string_format("stuck:%s=%u", place, value)
                     : string_format("slow:%s=%s", place, value ? "fall" : "rise");
    free(place);
    return name;
}

char *fault_name(const Circuit *circuit, FaultModel model, uint32_t fault) {
    return spell(circuit_site_name(circuit, fault_site(fault)), model, fault_value(fault));
}

char *pin_fault_name(const PinNames *names, FaultModel model, uint32_t fault) {
    return spell(pin_name(names, fault_site(fault)), model, fault_value(fault));
}
