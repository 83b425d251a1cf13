/* Arm's MPS2 with the AN386 image: a Cortex-M4 with an FPU. */
#include "../qemu/mps2.h"

enum { FPGA_IO = 0x40028000 };

const uint32_t board_timer_mhz = 25;

void board_timer_start(void) {
    MPS2_PRESCALE(FPGA_IO) = 0;
}

uint32_t board_timer_ticks(void) {
    return MPS2_COUNTER(FPGA_IO);
}
