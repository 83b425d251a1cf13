/* All the code that differs from one QEMU board to the next. */
#ifndef LBIST_HAL_QEMU_TIMER_H
#define LBIST_HAL_QEMU_TIMER_H

#include <stdint.h>

extern const uint32_t board_cpu_mhz;

void board_timer_start(void);
uint32_t board_microseconds(void);

#endif
