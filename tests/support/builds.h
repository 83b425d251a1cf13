/* Running `lbist build` and judging its result. */
#ifndef LBIST_TESTS_BUILDS_H
#define LBIST_TESTS_BUILDS_H

#include "tests/support/support.h"

/* Builds into scratch("out") with the optimised program, and gives the JSON result. */
static inline json_t *build_fast(const char *netlist, const char *flags) {
    return expect_status(0, LBIST_FAST("build %s -o %s --json %s", netlist, scratch("out"), flags))
        .json;
}

/* Fails the test unless each fault is detected or redundant. */
static inline void expect_complete(json_t *built) {
    assert_int_equal(json_int(built, "faults.detected") + json_int(built, "faults.redundant"),
                     json_int(built, "faults.total"));
}

#endif
