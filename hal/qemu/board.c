/* The port of both QEMU boards. The journal lives in the host, which keeps to real flash rules. */
#include "hal/board.h"

#include <stddef.h>

#include "hal/qemu/bridge.h"
#include "hal/qemu/timer.h"

#define SYSTICK_CONTROL (*(volatile uint32_t *)0xe000e010)
#define SYSTICK_RELOAD (*(volatile uint32_t *)0xe000e014)
#define SYSTICK_VALUE (*(volatile uint32_t *)0xe000e018)

enum { SYSTICK_RUN_AND_INTERRUPT = 7, LONGEST_NAP_MICROSECONDS = 100000 };

extern const uint8_t board_slot0[], board_slot1[]; /* From the linker script. */

static uint32_t microseconds(void *context) {
    (void)context;
    return board_microseconds();
}

static bool read_entry(void *context, uint32_t offset, void *entry) {
    (void)context;
    const struct bridge_reply *reply = bridge_call(BRIDGE_FLASH_READ, offset, NULL, 0);
    for (uint32_t i = 0; i < LBIST_ENTRY_BYTES; i++)
        ((uint8_t *)entry)[i] = reply->entry[i];
    return true;
}

static bool program_entry(void *context, uint32_t offset, const void *entry) {
    (void)context;
    bridge_call(BRIDGE_FLASH_PROGRAM, offset, entry, LBIST_ENTRY_BYTES);
    return true;
}

static bool erase_sector(void *context, uint32_t offset) {
    (void)context;
    bridge_call(BRIDGE_FLASH_ERASE, offset, NULL, 0);
    return true;
}

const struct board *board_open(void) {
    static struct board board;
    if (board.port.registers)
        return &board;
    board_timer_start();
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

/* SysTick goes on ticking until it is stopped, so a tick just before the WFI is not the last. */
void board_sleep(uint32_t duration) {
    while (duration) {
        uint32_t nap = duration < LONGEST_NAP_MICROSECONDS ? duration : LONGEST_NAP_MICROSECONDS;
        SYSTICK_RELOAD = nap * board_cpu_mhz - 1;
        SYSTICK_VALUE = 0;
        SYSTICK_CONTROL = SYSTICK_RUN_AND_INTERRUPT;
        __asm__ volatile("wfi");
        SYSTICK_CONTROL = 0;
        duration -= nap;
    }
    bridge_call(BRIDGE_SYNC, 0, NULL, 0);
}
