#include "driver.h"

uint32_t lbist_register_read(uintptr_t base, uint32_t offset) {
    return *(const volatile uint32_t *)(base + offset);
}

void lbist_register_write(uintptr_t base, uint32_t offset, uint32_t value) {
    *(volatile uint32_t *)(base + offset) = value;
}
