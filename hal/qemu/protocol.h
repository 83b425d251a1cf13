/* What passes between a board under QEMU and `lbist run`, over two pipes. Each request gets one
   reply. Both are little-endian, and small enough for a pipe to carry whole. */
#ifndef LBIST_HAL_QEMU_PROTOCOL_H
#define LBIST_HAL_QEMU_PROTOCOL_H

#include "../board.h"

/* QEMU inherits the pipes as these descriptors, and the guest opens them through semihosting. */
#define BRIDGE_REQUEST_PATH "/dev/fd/3"
#define BRIDGE_REPLY_PATH "/dev/fd/4"

enum {
    BRIDGE_REQUEST_FD = 3,
    BRIDGE_REPLY_FD = 4,
    BRIDGE_VERSION = 0x4c620002,
    BRIDGE_UNTIMED_VERSION = 0x4c620001, /* Its requests and replies end before `timed`. */
    BRIDGE_ICOUNT_SHIFT =
        7, /* An instruction takes 2^7 ns: over two ticks of each board's timer. */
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
    BRIDGE_SLEEP, /* argument: microseconds. */
    BRIDGE_MARK,  /* argument: enum board_mark. */
};

struct bridge_request {
    uint32_t op, argument;
    uint32_t microseconds; /* In the untimed version only. */
    /* Like a bus with a write buffer, the bridge sends writes along with the next request. */
    uint32_t write_count;
    struct {
        uint32_t offset, value;
    } writes[BRIDGE_POSTED_WRITES];
    uint8_t bytes[BRIDGE_TEXT_BYTES];
    /* The instructions that have counted since the boot: up to each write, and up to now. */
    struct {
        uint32_t writes[BRIDGE_POSTED_WRITES], now;
    } timed;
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
    struct {
        uint32_t microseconds, cpu_mhz;
    } timed;
};

#endif
