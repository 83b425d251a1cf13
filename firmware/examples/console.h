/* The examples print the log off the clock, since formatting text is no part of the test. */
#ifndef LBIST_EXAMPLES_CONSOLE_H
#define LBIST_EXAMPLES_CONSOLE_H

#include "../../hal/board.h"
#include "log.h"

static inline void print_start(const void *result) {
    lbist_log_start(stdout, result);
}

static inline void print_check(const void *check) {
    lbist_log_check(stdout, check);
}

static inline void print_result(const void *result) {
    lbist_log_result(stdout, result);
}

/* Fits lbist_config.report. */
static inline void report_check(void *context, const struct lbist_check *check) {
    (void)context;
    board_off_the_clock(print_check, check);
}

#endif
