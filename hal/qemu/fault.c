/* Carries out a load or a store that faulted at the controller's address. The address comes from
   the instruction, since Armv6-M has no fault address register. */
#include <stddef.h>

#include "bridge.h"
#include "clock.h"
#include "job.h"

enum { RETURN_TO_PROCESS_STACK = 4 };

/* What the CPU pushed, on the stack that was in use. The FPU's registers, if any, lie above it. */
struct stacked {
    uint32_t r0_to_r3[4], r12, lr, pc, psr;
};

/* What bridge_fault() pushed, on the main stack. */
struct frame {
    uint32_t r8_to_r11[4], r4_to_r7[4];
    struct stacked *stacked; /* Filled in by emulate(). */
    uint32_t exception_return;
};

struct access {
    uint32_t address, *data;
    uint32_t instruction_bytes;
    bool load;
    uint32_t *base, step; /* What an indexed form adds to its base register. */
};

static uint32_t *core_register(struct frame *frame, uint32_t number) {
    if (number < 4)
        return &frame->stacked->r0_to_r3[number];
    if (number < 8)
        return &frame->r4_to_r7[number - 4];
    if (number < 12)
        return &frame->r8_to_r11[number - 8];
    return number == 12 ? &frame->stacked->r12 : &frame->stacked->lr;
}

/* The Thumb-2 forms with an offset of 8 bits, which may be negative, come after the access, or be
   written back. Optimised loops have them. */
static struct access decode_indexed(struct frame *frame, uint32_t first, uint32_t second) {
    uint32_t *base = core_register(frame, first & 15);
    uint32_t offset = second & 0x0200 ? second & 0xff : 0 - (second & 0xff);
    return (struct access){*base + (second & 0x0400 ? offset : 0),
                           core_register(frame, second >> 12),
                           4,
                           first & 0x0010,
                           second & 0x0100 ? base : NULL,
                           offset};
}

/* LDR and STR of a word, with an immediate or a register offset. Anything else gives address 0. */
static struct access decode(struct frame *frame) {
    const uint16_t *code = (const uint16_t *)frame->stacked->pc;
    uint32_t first = code[0], offset;
    bool immediate = (first & 0xf000) == 0x6000;
    if (immediate || (first & 0xf600) == 0x5000) {
        offset = immediate ? (first >> 6 & 31) * 4 : *core_register(frame, first >> 6 & 7);
        return (struct access){*core_register(frame, first >> 3 & 7) + offset,
                               core_register(frame, first & 7),
                               2,
                               first & 0x0800,
                               NULL,
                               0};
    }
    uint32_t second = code[1];
    if ((first & 0xffe0) == 0xf840 && second & 0x0800)
        return decode_indexed(frame, first, second);
    if ((first & 0xffe0) == 0xf8c0)
        offset = second & 0xfff;
    else if ((first & 0xffe0) == 0xf840 && !(second & 0x0fc0))
        offset = *core_register(frame, second & 15) << (second >> 4 & 3);
    else
        return (struct access){0};
    return (struct access){*core_register(frame, first & 15) + offset,
                           core_register(frame, second >> 12),
                           4,
                           first & 0x0010,
                           NULL,
                           0};
}

/* Within an IT block, the next instruction has the next condition. */
static uint32_t advance_condition(uint32_t psr) {
    uint32_t state = (psr >> 25 & 3) | (psr >> 8 & 0xfc);
    state = state & 7 ? (state & 0xe0) | (state << 1 & 0x1f) : 0;
    return (psr & ~0x0600fc00u) | (state & 3) << 25 | (state & 0xfc) << 8;
}

static void serve_access(struct frame *frame) {
    __attribute__((weak)) extern const char board_code[]; /* 0 with an older linker script. */
    extern const char board_code_end[];
    struct stacked *stacked = frame->stacked;
    struct access access = {0};
    if (stacked->pc >= (uint32_t)board_code && stacked->pc < (uint32_t)board_code_end)
        access = decode(frame);
    if (access.address < BRIDGE_BASE || access.address - BRIDGE_BASE >= BRIDGE_SPAN)
        for (;;)
            bridge_call(BRIDGE_CRASH, stacked->pc, NULL, 0);
    uint32_t offset = access.address - BRIDGE_BASE;
    board_clock_correct(1); /* QEMU does not count an instruction that faults. */
    if (access.load)
        *access.data = bridge_call(BRIDGE_READ, offset, NULL, 0)->value;
    else
        bridge_post(offset, *access.data);
    if (access.base)
        *access.base += access.step;
    stacked->pc += access.instruction_bytes;
    stacked->psr = advance_condition(stacked->psr);
}

__attribute__((used)) static void emulate(struct frame *frame) {
    struct stacked *stacked = (struct stacked *)(frame + 1);
    if (frame->exception_return & RETURN_TO_PROCESS_STACK)
        __asm__ volatile("mrs %0, psp" : "=r"(stacked));
    frame->stacked = stacked;
    if (stacked->pc == (uint32_t)board_job_trap)
        stacked->pc = board_job_serve_trap(stacked->r0_to_r3);
    else
        serve_access(frame);
}

/* Armv6-M instructions only. */
__attribute__((naked)) void bridge_fault(void) {
    __asm__("push {r3, lr}\n"
            "bl board_clock_stop\n"
            "push {r4-r7}\n"
            "mov r4, r8\n"
            "mov r5, r9\n"
            "mov r6, r10\n"
            "mov r7, r11\n"
            "push {r4-r7}\n"
            "mov r0, sp\n"
            "bl emulate\n"
            "pop {r4-r7}\n"
            "mov r8, r4\n"
            "mov r9, r5\n"
            "mov r10, r6\n"
            "mov r11, r7\n"
            "pop {r4-r7}\n"
            "bl board_clock_start\n"
            "pop {r3, pc}\n");
}
