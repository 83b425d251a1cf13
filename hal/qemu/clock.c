#include "clock.h"

#include "../board.h"
#include "protocol.h"
#include "timer.h"

static uint32_t stops = 1, started_at, instructions, told;
static uint32_t application_mask; /* Its PRIMASK, while the clock is stopped. */
static uint32_t overhead;         /* The instructions between two readings that are not to count. */

/* Rounding each stretch gives its exact count, whichever way its two readings were cut to ticks. */
static uint32_t instructions_in(uint32_t ticks) {
    uint32_t per_thousand = board_timer_mhz << BRIDGE_ICOUNT_SHIFT;
    return ticks / per_thousand * 1000 +
           (ticks % per_thousand * 1000 + per_thousand / 2) / per_thousand;
}

__attribute__((used)) void board_clock_stop(void) {
    uint32_t mask;
    __asm__ volatile("mrs %0, primask\ncpsid i" : "=r"(mask) : : "memory");
    uint32_t now = board_timer_ticks();
    if (stops++)
        return;
    instructions += instructions_in(now - started_at) - overhead;
    application_mask = mask;
}

__attribute__((used)) void board_clock_start(void) {
    if (--stops)
        return;
    started_at = board_timer_ticks();
    __asm__ volatile("msr primask, %0" : : "r"(application_mask) : "memory");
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

_Noreturn void board_clock_run(void (*application)(void)) {
    board_clock_start();
    application();
    __builtin_trap();
}

/* A task may be preempted among the instructions that do not count. The sum then comes right when
   it resumes, and until then the clock must not run backwards. */
uint32_t board_clock_instructions(void) {
    if ((int32_t)(instructions - told) > 0)
        told = instructions;
    return told;
}

void board_clock_correct(int32_t more) {
    if (stops == 1)
        instructions += (uint32_t)more;
}
