/* Arm's MPS2 with the AN385 image: a Cortex-M3. */
#include "hal/qemu/timer.h"

/* The FPGA's COUNTER goes up each time its prescaler has counted PRESCALE + 1 clocks. */
#define FPGA_COUNTER (*(volatile uint32_t *)0x40028018)
#define FPGA_PRESCALE (*(volatile uint32_t *)0x4002801c)

const uint32_t board_timer_mhz = 25;

void board_timer_start(void) {
    FPGA_PRESCALE = 0;
}

uint32_t board_timer_ticks(void) {
    return FPGA_COUNTER;
}
