/* The timing that the example applications and `run --native` share. */
#ifndef LBIST_EXAMPLES_TIMING_H
#define LBIST_EXAMPLES_TIMING_H

#include "firmware/lbist.h"

enum {
    EXAMPLE_PERIOD_MICROSECONDS = 100, /* The application's turn between two slices. */
    EXAMPLE_CHECKPOINT = 4,
};

/* Sleeps grow with the wait, so that a short one ends promptly and a long one takes few polls. */
static inline uint32_t example_nap(uint32_t waited) {
    return 10 + waited / 64;
}

/* The budget that was asked for, unless the image cannot do with so little. */
static inline uint32_t example_budget(const struct lbist *test, uint32_t wanted) {
    uint32_t least = lbist_least_budget(test);
    return wanted > least ? wanted : least;
}

#endif
