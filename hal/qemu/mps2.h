/* The timer of Arm's MPS2 boards. `io` is the address of the FPGA's system control and I/O. */
#ifndef LBIST_HAL_QEMU_MPS2_H
#define LBIST_HAL_QEMU_MPS2_H

#include "timer.h"

/* COUNTER goes up each time its prescaler has counted PRESCALE + 1 clocks. */
#define MPS2_COUNTER(io) (*(volatile uint32_t *)((io) + 0x18))
#define MPS2_PRESCALE(io) (*(volatile uint32_t *)((io) + 0x1c))

#endif
