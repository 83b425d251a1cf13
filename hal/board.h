/* What the example applications need of a board, beyond the library's port. */
#ifndef LBIST_HAL_BOARD_H
#define LBIST_HAL_BOARD_H

#include "port.h"

#ifdef __cplusplus
extern "C" {
#endif

struct board {
    struct lbist_port port;
    /* Under QEMU these come from the flags of `lbist run`. */
    bool run_on;
    uint32_t slice_cycles;
};

const struct board *board_open(void);
void board_sleep(uint32_t microseconds);

/* The rest is for the stopwatch of `lbist run`. On silicon the first does nothing, and the second
   only calls the job. */

/* The total time lies between these two, or without them between the start and the end of main. */
enum board_mark { BOARD_TEST_BEGINS, BOARD_TEST_ENDS };
void board_mark(enum board_mark mark);
/* The job's instructions take no time. Under QEMU it runs with interrupts masked. */
void board_off_the_clock(void (*job)(const void *), const void *argument);

#ifdef __cplusplus
}
#endif

#endif
