/* The timing that the example applications and `run --native` share. */
#ifndef LBIST_EXAMPLES_TIMING_H
#define LBIST_EXAMPLES_TIMING_H

#include "firmware/lbist.h"

enum {
    EXAMPLE_PERIOD_MICROSECONDS = 100, /* The application's turn between two slices. */
    EXAMPLE_CHECKPOINT = 4,
};

/* The microseconds to sleep after LBIST_WAITING. The first polls follow at once, so that the queue
   stays full. Then naps grow with the wait, so that a long one takes few polls. `waited` starts at
   0 and takes each poll for a microsecond. */
static inline uint32_t example_nap(uint32_t *waited) {
    uint32_t nap = *waited / 16;
    *waited += nap + 1;
    return nap;
}

/* The budget that was asked for, unless the image cannot do with so little. */
static inline uint32_t example_budget(const struct lbist *test, uint32_t wanted) {
    uint32_t least = lbist_least_budget(test);
    return wanted > least ? wanted : least;
}

#endif
