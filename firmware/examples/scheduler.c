#include "scheduler.h"

#include <stdlib.h>

#define SYST_CSR (*(volatile uint32_t *)0xe000e010)
#define SYST_RVR (*(volatile uint32_t *)0xe000e014)
#define SYST_CVR (*(volatile uint32_t *)0xe000e018)
#define ICSR (*(volatile uint32_t *)0xe000ed04)
#define SHPR3 (*(volatile uint32_t *)0xe000ed20)

#define RETURN_TO_PROCESS_STACK 0xfffffffdu
enum { SYST_INTERRUPT_ON_CPU_CLOCK = 7, ICSR_PEND_SV = 1 << 28, SHPR3_PEND_SV_LAST = 0xff << 16 };
enum { PSR_THUMB = 1 << 24, STACK_WORDS = 512 };

/* The top of a waiting task's stack: what PendSV_Handler() pushed, and then what the CPU did. */
struct context {
    uint32_t r4_to_r11[8], exception_return;
    uint32_t r0_to_r3[4], r12, lr, pc, psr;
};

static _Alignas(8) struct {
    uint32_t room[STACK_WORDS - sizeof(struct context) / sizeof(uint32_t)];
    struct context first;
} stacks[SCHEDULER_TASKS];
static struct context *waiting[SCHEDULER_TASKS + 1]; /* The last is main(), which never resumes. */
static uint32_t current = SCHEDULER_TASKS;
static volatile uint32_t ticks;

__attribute__((used)) struct context *scheduler_switch(struct context *left) {
    waiting[current] = left;
    current = current + 1 < SCHEDULER_TASKS ? current + 1 : 0;
    return waiting[current];
}

/* Bit 4 of the exception's return value is 0 for a task that has used the FPU. */
#ifdef __ARM_FP
#define IF_FPU_IN_USE(instruction) "tst lr, #16\nit eq\n" instruction "\n"
#else
#define IF_FPU_IN_USE(instruction)
#endif

__attribute__((naked)) void PendSV_Handler(void) {
    __asm__("mrs r0, psp");
    __asm__("" IF_FPU_IN_USE("vstmdbeq r0!, {s16-s31}"));
    __asm__("stmdb r0!, {r4-r11, lr}\n"
            "bl scheduler_switch\n"
            "ldmia r0!, {r4-r11, lr}");
    __asm__("" IF_FPU_IN_USE("vldmiaeq r0!, {s16-s31}"));
    __asm__("msr psp, r0\n"
            "bx lr");
}

void SVC_Handler(void) {
    ICSR = ICSR_PEND_SV;
}

void SysTick_Handler(void) {
    ticks++;
    ICSR = ICSR_PEND_SV;
}

void scheduler_yield(void) {
    __asm__ volatile("svc 0" ::: "memory");
}

uint32_t scheduler_ticks(void) {
    return ticks;
}

_Noreturn void scheduler_run(void (*const tasks[SCHEDULER_TASKS])(void), uint32_t period) {
    for (uint32_t i = 0; i < SCHEDULER_TASKS; i++) {
        stacks[i].first = (struct context){.exception_return = RETURN_TO_PROCESS_STACK,
                                           .lr = (uint32_t)(uintptr_t)abort,
                                           .pc = (uint32_t)(uintptr_t)tasks[i] & ~1u,
                                           .psr = PSR_THUMB};
        waiting[i] = &stacks[i].first;
    }
    /* The first switch saves the registers of main() where a task will overwrite them. */
    __asm__ volatile("msr psp, %0" : : "r"(&stacks[0].first) : "memory");
    SHPR3 = SHPR3_PEND_SV_LAST;
    SYST_RVR = period - 1;
    SYST_CVR = 0;
    SYST_CSR = SYST_INTERRUPT_ON_CPU_CLOCK;
    scheduler_yield();
    abort();
}
