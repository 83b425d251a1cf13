#include "core.h"

/* Half the timer's range, so that a late call cannot miss the deadline by wrapping. */
enum { LONGEST_MILLISECONDS = 2000000 };

void lbist_timer_restart(struct lbist *test) {
    test->since = test->port->microseconds(test->port->context);
}

uint32_t lbist_slice_cycles(const struct lbist *test) {
    const struct lbist_port *port = test->port;
    uint32_t microseconds = port->microseconds(port->context) - test->slice_start;
    return microseconds > UINT32_MAX / port->clock_khz ? microseconds / 1000 * port->clock_khz
                                                       : microseconds * port->clock_khz / 1000;
}

bool lbist_timer_passed(const struct lbist *test, uint32_t cycles) {
    const struct lbist_port *port = test->port;
    uint32_t milliseconds = cycles / port->clock_khz;
    if (milliseconds > LONGEST_MILLISECONDS)
        milliseconds = LONGEST_MILLISECONDS;
    /* One to round up, and one for a timer that ticks coarsely. */
    return port->microseconds(port->context) - test->since > (milliseconds + 2) * 1000;
}
