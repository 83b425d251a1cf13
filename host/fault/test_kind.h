/* The pairs of a fault model and a launch that users can ask for. */
#ifndef LBIST_FAULT_TEST_KIND_H
#define LBIST_FAULT_TEST_KIND_H

#include "fault/clocking.h"
#include "fault/faults.h"

/* In the order of --faults. Build folders store these numbers. */
typedef enum { TEST_STUCK_AT, TEST_LOC, TEST_LOS, TEST_KINDS } TestKind;

const char *test_name(TestKind kind); /* "stuck-at", "loc", "los" */
FaultModel test_model(TestKind kind);
Launch test_launch(TestKind kind);
/* The kind that patterns with this launch are made for. */
TestKind test_with_launch(Launch launch);

#endif
