#include "job.h"

#include "../board.h"
#include "clock.h"

enum { CONTROL_UNPRIVILEGED = 1 };
/* The instructions of board_off_the_clock() that the clock does not leave out by itself. */
enum { PRIVILEGE_CHECK = 3, TRAP_AND_RETURN = 2 };

__attribute__((used)) void board_job_run(void (*job)(const void *), const void *argument) {
    board_clock_correct(-PRIVILEGE_CHECK);
    job(argument);
}

/* Armv6-M instructions only. */
__attribute__((naked)) void board_off_the_clock(__attribute__((unused)) void (*job)(const void *),
                                                __attribute__((unused)) const void *argument) {
    __asm__(".syntax unified\n"
            "mrs r2, control\n"
            "lsls r2, r2, #31\n"
            "bne 1f\n"
            "push {r0, r1, r4, lr}\n"
            "bl board_clock_stop\n"
            "pop {r0, r1}\n"
            "bl board_job_run\n"
            "bl board_clock_start\n"
            "pop {r4, pc}\n"
            ".global board_job_trap\n"
            "board_job_trap:\n"
            "1: udf #0\n"
            "bx lr\n");
}

static void set_privilege(bool privileged) {
    uint32_t control;
    __asm__ volatile("mrs %0, control" : "=r"(control));
    control =
        privileged ? control & ~(uint32_t)CONTROL_UNPRIVILEGED : control | CONTROL_UNPRIVILEGED;
    __asm__ volatile("msr control, %0\nisb" : : "r"(control) : "memory");
}

/* A job may start another, which must not fault within the handler. */
uint32_t board_job_serve_trap(const uint32_t *arguments) {
    board_clock_correct(-TRAP_AND_RETURN);
    set_privilege(true);
    board_job_run((void (*)(const void *))arguments[0], (const void *)arguments[1]);
    set_privilege(false);
    return (uint32_t)(board_job_trap + 1);
}
