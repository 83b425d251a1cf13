/* board_off_the_clock() needs privilege. For a task that has none it faults, and the fault handler
   runs the job. */
#ifndef LBIST_HAL_QEMU_JOB_H
#define LBIST_HAL_QEMU_JOB_H

#include <stdint.h>

/* The instruction that faults. */
extern const uint16_t board_job_trap[];
/* Takes the task's r0 and r1, and a stopped clock. Gives the address at which the task resumes. */
uint32_t board_job_serve_trap(const uint32_t *arguments);

#endif
