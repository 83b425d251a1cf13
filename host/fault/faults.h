/* Fault models, the uncollapsed fault list and its classes. */
#ifndef LBIST_FAULT_FAULTS_H
#define LBIST_FAULT_FAULTS_H

#include "design/check/pins.h"
#include "design/scan/circuit.h"

/* The defect alone. clocking.h has the ways to apply a pattern. */
typedef enum { FAULT_STUCK_AT, FAULT_TRANSITION } FaultModel;

typedef enum {
    CLASS_SKIPPED, /* Not detected, with no proof either way and no search given up. */
    CLASS_DETECTED,
    CLASS_REDUNDANT,
    CLASS_UNREACHABLE,
    CLASS_ABORTED,
    CLASS_COUNT,
} FaultClass;

/* The order in which results list them. */
extern const FaultClass listed_classes[CLASS_COUNT];

typedef struct {
    uint64_t total, of[CLASS_COUNT];
} FaultCounts;

/* Fault 2s + v holds site s at v: for good if stuck, and for one fast cycle if slow. So v = 0 is
   slow to rise. */
static inline uint32_t fault_count(const Circuit *circuit) {
    return 2 * (circuit->sites.count - circuit->control_sites);
}

/* With the faults on reset and scan-enable lines, which follow the listed ones. */
static inline uint32_t aimed_fault_count(const Circuit *circuit) {
    return 2 * circuit->sites.count;
}

static inline uint32_t fault_site(uint32_t fault) {
    return fault / 2;
}

static inline bool fault_value(uint32_t fault) {
    return fault % 2;
}

const char *fault_class_name(FaultClass fault_class); /* "detected", ... */
/* "stuck:NET=0" or "slow:NET=rise". The caller frees it. */
char *fault_name(const Circuit *circuit, FaultModel model, uint32_t fault);
/* The same for a fault of the whole netlist. */
char *pin_fault_name(const PinNames *names, FaultModel model, uint32_t fault);

#endif
