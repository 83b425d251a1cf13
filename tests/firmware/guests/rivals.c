/* Two tasks that both use the bridge and the FPU, with turns of a few hundred instructions. There
   is a result only if neither has noticed the other. */
#include <stdlib.h>

#include "firmware/examples/console.h"
#include "firmware/examples/scheduler.h"
#include "hal/registers.h"

static volatile uint32_t rounds;

static void require(bool holds) {
    if (!holds)
        __builtin_trap();
}

static void outlast_a_turn(const void *unused) {
    (void)unused;
    uint32_t ticks = scheduler_ticks();
    for (volatile uint32_t i = 0; i < 200; i++)
        continue;
    require(scheduler_ticks() == ticks);
}

static _Noreturn void meddle(void) {
    const struct lbist_port *port = &board_open()->port;
    uint32_t before = port->microseconds(NULL);
    float halves = 0;
    for (;;) {
        require(*(volatile uint32_t *)(port->registers + LBIST_REG_ID) == LBIST_ID_VALUE);
        uint32_t now = port->microseconds(NULL);
        require(now >= before && now < 1000000);
        before = now;
        if (rounds % 16 == 0)
            board_off_the_clock(outlast_a_turn, NULL);
        halves += 0.5f;
        require((uint32_t)(2 * halves) == ++rounds);
    }
}

static _Noreturn void test_circuit(void) {
    static struct lbist test;
    static const struct lbist_config config = {.report = report_check};
#ifdef UNPRIVILEGED
    __asm__ volatile("mrs r0, control\norr r0, #1\nmsr control, r0\nisb" ::: "r0", "memory");
#endif
    lbist_start(&test, &board_open()->port, &config);
    board_off_the_clock(print_start, lbist_result(&test));
    float quarters = 0;
    for (uint32_t steps = 1; lbist_step(&test, LBIST_NO_LIMIT) != LBIST_DONE; steps++) {
        quarters += 0.25f;
        require((uint32_t)(4 * quarters) == steps);
    }
    require(rounds > 100 && scheduler_ticks() > 100);
    board_off_the_clock(print_result, lbist_result(&test));
    exit(0);
}

int main(void) {
    static void (*const tasks[])(void) = {test_circuit, meddle};
    scheduler_run(tasks, 1999);
}
