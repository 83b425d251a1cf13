/* Start-up code for Cortex-M. */
#include <stdio.h>
#include <stdlib.h>

#include "bridge.h"
#include "clock.h"

#define SHCSR (*(volatile uint32_t *)0xe000ed24)
#define CPACR (*(volatile uint32_t *)0xe000ed88)

enum { SHCSR_BUS_FAULT = 1 << 17, CPACR_FPU = 15 << 20 };

typedef void routine(void);

/* From the linker script. */
extern uint32_t board_data_load[], board_data[], board_data_end[], board_bss[], board_bss_end[];
extern char board_stack_top[];
/* A copy of the first release's script lacks these. */
__attribute__((weak)) extern routine *const board_constructors[], *const board_constructors_end[];
__attribute__((weak)) extern routine *const board_destructors[], *const board_destructors_end[];

int main(void);

static void destruct(void) {
    for (routine *const *next = board_destructors_end; next > board_destructors;)
        (*--next)();
}

/* newlib-nano runs the destructors of C++ only in a program that calls atexit(). */
static void run_application(void) {
    atexit(destruct);
    for (routine *const *next = board_constructors; next < board_constructors_end; next++)
        (*next)();
    exit(main());
}

_Noreturn void board_reset(void) {
    if (__ARM_ARCH >= 7) {
        SHCSR |= SHCSR_BUS_FAULT;
        CPACR |= CPACR_FPU; /* A CPU without one ignores this. */
        __asm__ volatile("dsb\nisb" ::: "memory");
    }
    for (uint32_t *from = board_data_load, *to = board_data; to < board_data_end;)
        *to++ = *from++;
    for (uint32_t *to = board_bss; to < board_bss_end;)
        *to++ = 0;
    board_open();
    setvbuf(stdout, NULL, _IOLBF, BRIDGE_TEXT_BYTES);
    board_clock_run(run_application);
}

/* An application replaces these three by defining them. The names are those of CMSIS. */
__attribute__((weak)) void SVC_Handler(void) {
    __builtin_trap();
}

__attribute__((weak)) void PendSV_Handler(void) {
    __builtin_trap();
}

__attribute__((weak)) void SysTick_Handler(void) {
}

__attribute__((used, section(".vectors"))) static const struct {
    void *stack;
    routine *reset, *nmi, *faults[5], *reserved[3], *svc, *debug[2], *pend_sv, *systick;
} vectors = {
    .stack = board_stack_top,
    .reset = board_reset,
    .faults = {bridge_fault, bridge_fault, bridge_fault, bridge_fault, bridge_fault},
    .svc = SVC_Handler,
    .pend_sv = PendSV_Handler,
    .systick = SysTick_Handler,
};
