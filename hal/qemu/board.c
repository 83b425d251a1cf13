/* The port of all QEMU boards. The journal lives in the host, which keeps to real flash rules. */
#include "../board.h"

#include <stddef.h>

#include "bridge.h"

extern const uint8_t board_slot0[], board_slot1[]; /* From the linker script. */

static uint32_t microseconds(void *context) {
    (void)context;
    uint32_t now, *result = &now;
    board_off_the_clock(bridge_tell_time, (const void *)&result);
    return now;
}

static bool ask(enum bridge_op op, uint32_t argument, const void *sent, void *entry) {
    const struct bridge_errand errand = {op, argument, sent, sent ? LBIST_ENTRY_BYTES : 0, entry};
    board_off_the_clock(bridge_run_errand, &errand);
    return true;
}

static bool read_entry(void *context, uint32_t offset, void *entry) {
    (void)context;
    return ask(BRIDGE_FLASH_READ, offset, NULL, entry);
}

static bool program_entry(void *context, uint32_t offset, const void *entry) {
    (void)context;
    return ask(BRIDGE_FLASH_PROGRAM, offset, entry, NULL);
}

static bool erase_sector(void *context, uint32_t offset) {
    (void)context;
    return ask(BRIDGE_FLASH_ERASE, offset, NULL, NULL);
}

const struct board *board_open(void) {
    static struct board board;
    if (board.port.registers)
        return &board;
    const struct bridge_setup *setup = bridge_open();
    board.port = (struct lbist_port){
        .registers = BRIDGE_BASE,
        .clock_khz = setup->clock_khz,
        .microseconds = microseconds,
        .slots = {{board_slot0, setup->slot_bytes[0]}, {board_slot1, setup->slot_bytes[1]}},
        .sectors = setup->sectors,
        .sector_bytes = setup->sector_bytes,
        .read = read_entry,
        .program = program_entry,
        .erase = erase_sector,
    };
    board.run_on = setup->run_on;
    board.slice_cycles = setup->slice_cycles;
    return &board;
}

void board_sleep(uint32_t duration) {
    if (duration)
        ask(BRIDGE_SLEEP, duration, NULL, NULL);
}

void board_mark(enum board_mark mark) {
    const struct bridge_errand errand = {.op = BRIDGE_MARK, .argument = mark};
    board_off_the_clock(bridge_run_errand, &errand);
}
