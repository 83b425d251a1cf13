/* Counts the instructions that would run on silicon too. QEMU's timers advance by the same time for
   each instruction, and the count stands still while the bridge works. */
#ifndef LBIST_HAL_QEMU_CLOCK_H
#define LBIST_HAL_QEMU_CLOCK_H

#include <stdint.h>

/* Leaves the clock stopped, at 0. */
void board_clock_open(void);
/* These nest. They do not count, and nor do the one instruction before the call of the first and
   the one after the call of the second: a push and a pop. So only assembly code calls them. */
void board_clock_stop(void);
void board_clock_start(void);
/* Runs the application on the clock, and stops that again. */
int board_clock_run(int (*application)(void));

/* These two need a stopped clock. */
uint32_t board_clock_instructions(void);
/* QEMU does not count an instruction that faults. */
void board_clock_add_instruction(void);

#endif
