/* Whatever stands behind the registers: the C model or the Verilog. */
#ifndef LBIST_DEVICE_MODEL_CONTROLLER_H
#define LBIST_DEVICE_MODEL_CONTROLLER_H

#include <stdint.h>

typedef struct Controller Controller;

typedef enum {
    ACCESS_DONE,
    ACCESS_REFUSED, /* A misuse of the registers: the CPU gets a bus error. */
    ACCESS_RESET,   /* An injected reset struck. The caller resets the CPU and the controller. */
} Access;

enum { ACCESS_CYCLES = 2 }; /* APB, with no wait states. */

/* Until keep_time(), queued commands may run to their end within any access. */
struct Controller {
    Access (*read)(Controller *self, uint32_t offset, uint32_t *value);
    Access (*write)(Controller *self, uint32_t offset, uint32_t value);
    /* Lets that many cycles pass with nothing to do, so that the die cools. */
    void (*rest)(Controller *self, uint64_t cycles);
    /* Lets that many cycles pass between two accesses. NULL while commands take no time. */
    void (*work)(Controller *self, uint64_t cycles);
    /* From now on commands advance only in work() and in the ACCESS_CYCLES of each access. Call it
       while the queue is empty. May be NULL. */
    void (*keep_time)(Controller *self);
    /* Registers go back to their reset values. Defects and the temperature stay. */
    void (*reset)(Controller *self);
    /* Why the last access was refused. */
    const char *(*complaint)(const Controller *self);
    void (*free)(Controller *self);
};

#endif
