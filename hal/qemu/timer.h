/* All the code that differs from one QEMU board to the next. */
#ifndef LBIST_HAL_QEMU_TIMER_H
#define LBIST_HAL_QEMU_TIMER_H

#include <stdint.h>

/* A counter of 32 bits at 16 MHz or more. Reading it must always take the same instructions. */
extern const uint32_t board_timer_mhz;
void board_timer_start(void);
uint32_t board_timer_ticks(void);

#endif
