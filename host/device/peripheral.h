/* Whatever stands behind the registers: the C model or the Verilog. */
#ifndef LBIST_DEVICE_PERIPHERAL_H
#define LBIST_DEVICE_PERIPHERAL_H

#include <stdint.h>

typedef struct Peripheral Peripheral;

typedef enum {
    ACCESS_DONE,
    ACCESS_REFUSED, /* A misuse of the registers: the CPU gets a bus error. */
    ACCESS_RESET,   /* An injected reset struck. The caller resets the CPU and the peripheral. */
} Access;

/* Queued commands may run to their end within any access. */
struct Peripheral {
    Access (*read)(Peripheral *self, uint32_t offset, uint32_t *value);
    Access (*write)(Peripheral *self, uint32_t offset, uint32_t value);
    /* Lets that many cycles pass with nothing to do, so that the die cools. */
    void (*rest)(Peripheral *self, uint64_t cycles);
    /* Registers go back to their reset values. Defects and the temperature stay. */
    void (*reset)(Peripheral *self);
    /* Why the last access was refused. */
    const char *(*complaint)(const Peripheral *self);
    void (*free)(Peripheral *self);
};

#endif
