/* Start-up code for Cortex-M, and the two system calls that newlib needs to print. */
#include <stddef.h>
#include <stdio.h>

#include "hal/board.h"
#include "hal/qemu/bridge.h"
#include "hal/qemu/clock.h"

#define SHCSR (*(volatile uint32_t *)0xe000ed24)

enum { SHCSR_BUS_FAULT = 1 << 17 };

/* From the linker script. */
extern uint32_t board_data_load[], board_data[], board_data_end[], board_bss[], board_bss_end[];
extern char board_heap[], board_heap_end[], board_stack_top[];

int main(void);

_Noreturn void board_reset(void) {
    for (uint32_t *from = board_data_load, *to = board_data; to < board_data_end;)
        *to++ = *from++;
    for (uint32_t *to = board_bss; to < board_bss_end;)
        *to++ = 0;
    if (__ARM_ARCH >= 7)
        SHCSR |= SHCSR_BUS_FAULT;
    board_open();
    setvbuf(stdout, NULL, _IOLBF, BRIDGE_TEXT_BYTES);
    uint32_t status = (uint32_t)board_clock_run(main);
    for (;;)
        bridge_call(BRIDGE_EXIT, status, NULL, 0);
}

static void wake(void) {
}

__attribute__((used, section(".vectors"))) static const struct {
    void *stack;
    void (*reset)(void), (*nmi)(void), (*hard_fault)(void), (*memory_fault)(void);
    void (*bus_fault)(void), (*others[9])(void), (*systick)(void);
} vectors = {
    .stack = board_stack_top,
    .reset = board_reset,
    .hard_fault = bridge_fault,
    .bus_fault = bridge_fault,
    .systick = wake,
};

/* NOLINTBEGIN(bugprone-reserved-identifier): newlib chose these names. */
int _write(int file, const char *text, int size) {
    (void)file;
    uint32_t part = size < BRIDGE_TEXT_BYTES ? (uint32_t)size : BRIDGE_TEXT_BYTES;
    board_off_the_clock(bridge_run_errand,
                        &(struct bridge_errand){BRIDGE_PRINT, part, text, part, NULL});
    return (int)part;
}

/* For the buffer of stdout. The library itself has no heap. */
void *_sbrk(ptrdiff_t more) {
    static char *end = board_heap;
    if (more > board_heap_end - end)
        return (void *)-1;
    end += more;
    return end - more;
}
/* NOLINTEND(bugprone-reserved-identifier) */
