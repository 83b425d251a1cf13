#include "hal/qemu/clock.h"

#include "hal/board.h"
#include "hal/qemu/protocol.h"
#include "hal/qemu/timer.h"

static uint32_t stops = 1, started_at, instructions;
static uint32_t overhead; /* The instructions between two readings that are not to count. */

/* Rounding each stretch gives its exact count, whichever way its two readings were cut to ticks. */
static uint32_t instructions_in(uint32_t ticks) {
    uint32_t per_thousand = board_timer_mhz << BRIDGE_ICOUNT_SHIFT;
    return ticks / per_thousand * 1000 +
           (ticks % per_thousand * 1000 + per_thousand / 2) / per_thousand;
}

__attribute__((used)) void board_clock_stop(void) {
    uint32_t now = board_timer_ticks();
    if (!stops++)
        instructions += instructions_in(now - started_at) - overhead;
}

__attribute__((used)) void board_clock_start(void) {
    if (!--stops)
        started_at = board_timer_ticks();
}

/* A stretch with nothing in it. The two moves stand for the pop and the push. */
__attribute__((naked)) static void run_nothing(void) {
    __asm__("push {r4, lr}\n"
            "bl board_clock_start\n"
            "mov r8, r8\n"
            "mov r8, r8\n"
            "bl board_clock_stop\n"
            "pop {r4, pc}\n");
}

void board_clock_open(void) {
    board_timer_start();
    run_nothing();
    __asm__ volatile("" ::: "memory");
    overhead = instructions;
    instructions = 0;
}

/* Armv6-M instructions only, here and below. */
__attribute__((naked)) int board_clock_run(__attribute__((unused)) int (*application)(void)) {
    __asm__("push {r4, lr}\n"
            "mov r4, r0\n"
            "bl board_clock_start\n"
            "blx r4\n"
            "mov r4, r0\n"
            "bl board_clock_stop\n"
            "mov r0, r4\n"
            "pop {r4, pc}\n");
}

__attribute__((naked)) void board_off_the_clock(__attribute__((unused)) void (*job)(const void *),
                                                __attribute__((unused)) const void *argument) {
    __asm__("push {r0, r1, r4, lr}\n"
            "bl board_clock_stop\n"
            "pop {r2, r3}\n"
            "mov r0, r3\n"
            "blx r2\n"
            "bl board_clock_start\n"
            "pop {r4, pc}\n");
}

uint32_t board_clock_instructions(void) {
    return instructions;
}

void board_clock_add_instruction(void) {
    instructions += stops == 1;
}
