/* Counts the instructions that would run on silicon too. QEMU's timers advance by the same time for
   each instruction, and the count stands still while the bridge works. */
#ifndef LBIST_HAL_QEMU_CLOCK_H
#define LBIST_HAL_QEMU_CLOCK_H

#include <stdint.h>

/* Leaves the clock stopped, at 0. */
void board_clock_open(void);
/* These nest, and need privilege. Interrupts are masked between them, so no other task finds the
   clock stopped or the bridge in use. They do not count, and nor do the one instruction before the
   call of the first and the one after the call of the second: a push and a pop. So only assembly
   code calls them. */
void board_clock_stop(void);
void board_clock_start(void);
/* Starts the clock for the application, which must not return. */
_Noreturn void board_clock_run(void (*application)(void));

/* These two need a stopped clock. */
uint32_t board_clock_instructions(void);
/* Adds to the count of the stretch that has just ended, if any has. */
void board_clock_correct(int32_t more);

#endif
