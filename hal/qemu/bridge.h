/* Stock QEMU has no such controller. Its address is unmapped, so each load and store of the driver
   faults, and the fault handler passes it to the host. */
#ifndef LBIST_HAL_QEMU_BRIDGE_H
#define LBIST_HAL_QEMU_BRIDGE_H

#include "protocol.h"

enum { BRIDGE_BASE = 0x60000000, BRIDGE_SPAN = 0x1000 };

/* It leaves the clock stopped, as the next two need it. */
const struct bridge_setup *bridge_open(void);
/* The reply lasts until the next call. If the host asks for a reset, this does not return. */
const struct bridge_reply *bridge_call(enum bridge_op op, uint32_t argument, const void *bytes,
                                       uint32_t size);
/* Holds a write back until the next call. */
void bridge_post(uint32_t offset, uint32_t value);

/* Jobs for board_off_the_clock(). */
struct bridge_errand {
    enum bridge_op op;
    uint32_t argument;
    const void *sent; /* These many bytes go with the request, */
    uint32_t size;
    void *entry; /* and if this is not NULL, it takes the reply's. */
};
void bridge_run_errand(const void *errand);
/* Takes the address of a pointer to the result. */
void bridge_tell_time(const void *microseconds);

/* The handler for every fault. */
void bridge_fault(void);

#endif
