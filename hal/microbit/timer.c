/* The BBC micro:bit: an nRF51822, whose Cortex-M0 runs the library built for Cortex-M0+. */
#include "../qemu/timer.h"

#define TIMER0(offset) (*(volatile uint32_t *)(0x40008000 + (offset)))
enum { START = 0x000, CAPTURE = 0x040, BITMODE = 0x508, PRESCALER = 0x510, CAPTURED = 0x540 };

const uint32_t board_timer_mhz = 16;

void board_timer_start(void) {
    TIMER0(BITMODE) = 3; /* 32 bits */
    TIMER0(PRESCALER) = 0;
    TIMER0(START) = 1;
}

uint32_t board_timer_ticks(void) {
    TIMER0(CAPTURE) = 1;
    return TIMER0(CAPTURED);
}
