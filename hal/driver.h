/* The library's only way to the controller. The host program links its own pair. */
#ifndef LBIST_HAL_DRIVER_H
#define LBIST_HAL_DRIVER_H

#include <stdint.h>

uint32_t lbist_register_read(uintptr_t base, uint32_t offset);
void lbist_register_write(uintptr_t base, uint32_t offset, uint32_t value);

#endif
