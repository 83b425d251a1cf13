/* What passes between a board under QEMU and `lbist run`, over two pipes. Each request gets one
   reply. Both are little-endian, and small enough for a pipe to carry whole. */
#ifndef LBIST_HAL_QEMU_PROTOCOL_H
#define LBIST_HAL_QEMU_PROTOCOL_H

#include "hal/port.h"

/* QEMU inherits the pipes as these descriptors, and the guest opens them through semihosting. */
#define BRIDGE_REQUEST_PATH "/dev/fd/3"
#define BRIDGE_REPLY_PATH "/dev/fd/4"

enum {
    BRIDGE_REQUEST_FD = 3,
    BRIDGE_REPLY_FD = 4,
    BRIDGE_VERSION = 0x4c620001,
    BRIDGE_POSTED_WRITES = 16,
    BRIDGE_TEXT_BYTES = 256,
};

enum bridge_op {
    BRIDGE_BOOT = 1, /* argument: BRIDGE_VERSION. Gives `setup`. */
    BRIDGE_SYNC,     /* Only the posted writes and the time. */
    BRIDGE_READ,     /* argument: a register's offset. Gives `value`. */
    BRIDGE_FLASH_READ,
    BRIDGE_FLASH_PROGRAM,
    BRIDGE_FLASH_ERASE,
    BRIDGE_PRINT, /* argument: how many bytes. */
    BRIDGE_EXIT,
    BRIDGE_CRASH, /* argument: the program counter. */
};

struct bridge_request {
    uint32_t op, argument;
    uint32_t microseconds;
    /* Like a bus with a write buffer, the bridge sends writes along with the next request. */
    uint32_t write_count;
    struct {
        uint32_t offset, value;
    } writes[BRIDGE_POSTED_WRITES];
    uint8_t bytes[BRIDGE_TEXT_BYTES];
};

struct bridge_setup {
    uint32_t clock_khz, run_on, slice_cycles;
    uint32_t sectors, sector_bytes;
    uint32_t slot_bytes[LBIST_SLOTS];
};

struct bridge_reply {
    uint32_t reset; /* If not 0, the guest resets itself at once. */
    union {
        uint32_t value;
        uint8_t entry[LBIST_ENTRY_BYTES];
        struct bridge_setup setup;
    };
};

#endif
