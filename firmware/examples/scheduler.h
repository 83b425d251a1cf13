/* Stands for an RTOS on Armv7-M and Armv8-M: tasks take turns on the process stack. */
#ifndef LBIST_EXAMPLES_SCHEDULER_H
#define LBIST_EXAMPLES_SCHEDULER_H

#include <stdint.h>

enum { SCHEDULER_TASKS = 2 };

/* A task never returns. SysTick ends its turn every `period` clocks. */
_Noreturn void scheduler_run(void (*const tasks[SCHEDULER_TASKS])(void), uint32_t period);
/* Ends the turn early. */
void scheduler_yield(void);
/* SysTick's interrupts so far. */
uint32_t scheduler_ticks(void);

#endif
