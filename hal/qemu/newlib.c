/* What newlib needs of a system to print and to exit. */
#include <stddef.h>

#include "bridge.h"

extern char board_heap[], board_heap_end[]; /* From the linker script. */

/* NOLINTBEGIN(bugprone-reserved-identifier): newlib and the C++ ABI chose these names. */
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

/* The host answers by ending QEMU. */
__attribute__((weak)) _Noreturn void _exit(int status) {
    const struct bridge_errand errand = {.op = BRIDGE_EXIT, .argument = (uint32_t)status};
    for (;;)
        board_off_the_clock(bridge_run_errand, &errand);
}

/* -nostartfiles leaves these out. Static destructors name the first, and the full newlib's atexit()
   the second. */
__attribute__((weak)) void *__dso_handle;

__attribute__((weak)) void _fini(void) {
}
/* NOLINTEND(bugprone-reserved-identifier) */
