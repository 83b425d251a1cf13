/* Arm's MPS2 with the AN505 image: a Cortex-M33 with an FPU, which stays in Secure state. */
#include "../qemu/mps2.h"

enum { FPGA_IO = 0x50302000 };

const uint32_t board_timer_mhz = 20;

void board_timer_start(void) {
    MPS2_PRESCALE(FPGA_IO) = 0;
}

uint32_t board_timer_ticks(void) {
    return MPS2_COUNTER(FPGA_IO);
}
