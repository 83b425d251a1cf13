/* Runs an example on the process stack, with -Wl,--wrap=main. CONTROL says with what privilege. */
#include <stdint.h>
#include <stdlib.h>

#ifndef CONTROL
#define CONTROL 2
#endif

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chose these names. */
int __real_main(void);

int __wrap_main(void) {
    static uint64_t stack[256];
    __asm__ volatile("msr psp, %0\nmsr control, %1\nisb"
                     :
                     : "r"(stack + 256), "r"((uintptr_t)CONTROL)
                     : "memory");
    exit(__real_main());
}
/* NOLINTEND(bugprone-reserved-identifier) */
