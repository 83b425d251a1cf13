/* What the example applications need of a board, beyond the library's port. */
#ifndef LBIST_HAL_BOARD_H
#define LBIST_HAL_BOARD_H

#include "hal/port.h"

struct board {
    struct lbist_port port;
    /* Under QEMU these come from the flags of `lbist run`. */
    bool run_on;
    uint32_t slice_cycles;
};

const struct board *board_open(void);
void board_sleep(uint32_t microseconds);

#endif
