/* What an image does for the faults of one kind of test. */
#ifndef LBIST_PLAN_CLASSES_COVERAGE_H
#define LBIST_PLAN_CLASSES_COVERAGE_H

#include "base/parallel.h"
#include "chip/chip.h"
#include "design/check/pins.h"
#include "fault/test_kind.h"

typedef struct {
    TestKind kind;
    uint32_t captures;
    uint8_t *classes;    /* A FaultClass for each fault of the circuit. */
    uint32_t *intervals; /* For each, the first interval whose signature it changes, among those of
                            its kind; or NONE. */
    uint8_t
        *reasons; /* A PinReason for each fault of the whole netlist; NULL until it is classed. */
} Coverage;

void coverage_free(Coverage *coverage);
/* Puts every pin of the netlist in its class, for each of an image's tests that has no reasons yet.
   Then `classes` must go on to the control sites. */
void classify_pins(const Circuit *circuit, const Chip *chip, Coverage *tests, uint32_t count,
                   Pool *pool);

#endif
