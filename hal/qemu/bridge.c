#include "bridge.h"

#include <stddef.h>

#include "clock.h"

#define AIRCR (*(volatile uint32_t *)0xe000ed0c)

enum { AIRCR_SYSTEM_RESET = 0x05fa0004 };
enum { SYS_OPEN = 0x01, SYS_WRITE = 0x05, SYS_READ = 0x06, SYS_EXIT = 0x18 };
enum { OPEN_READ = 1, OPEN_WRITE = 5 };

static uint32_t request_file, reply_file;
static struct bridge_request request;
static struct bridge_reply reply;

static uint32_t semihost(uint32_t operation, uint32_t first, uint32_t second, uint32_t third) {
    const uint32_t arguments[] = {first, second, third};
    register uint32_t r0 __asm__("r0") = operation;
    register const uint32_t *r1 __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

const struct bridge_setup *bridge_open(void) {
    board_clock_open();
    request_file = semihost(SYS_OPEN, (uint32_t)BRIDGE_REQUEST_PATH, OPEN_WRITE,
                            sizeof BRIDGE_REQUEST_PATH - 1);
    reply_file =
        semihost(SYS_OPEN, (uint32_t)BRIDGE_REPLY_PATH, OPEN_READ, sizeof BRIDGE_REPLY_PATH - 1);
    return &bridge_call(BRIDGE_BOOT, BRIDGE_VERSION, NULL, 0)->setup;
}

static _Noreturn void reset(void) {
    AIRCR = AIRCR_SYSTEM_RESET;
    for (;;)
        __asm__ volatile("wfi");
}

const struct bridge_reply *bridge_call(enum bridge_op op, uint32_t argument, const void *bytes,
                                       uint32_t size) {
    request.op = op;
    request.argument = argument;
    request.timed.now = board_clock_instructions();
    for (uint32_t i = 0; i < size; i++)
        request.bytes[i] = ((const uint8_t *)bytes)[i];
    /* Both give the number of bytes that did not pass. Without a host, QEMU has no reason to live.
     */
    if (semihost(SYS_WRITE, request_file, (uint32_t)&request, sizeof request) ||
        semihost(SYS_READ, reply_file, (uint32_t)&reply, sizeof reply))
        semihost(SYS_EXIT, 0, 0, 0);
    request.write_count = 0;
    if (reply.reset)
        reset();
    return &reply;
}

/* Only the host knows how long an access waits. Without one, the time follows from the count. */
static uint32_t microseconds_now(void) {
    if (request.write_count)
        bridge_call(BRIDGE_SYNC, 0, NULL, 0);
    return reply.timed.microseconds +
           (board_clock_instructions() - request.timed.now) / reply.timed.cpu_mhz;
}

void bridge_post(uint32_t offset, uint32_t value) {
    request.writes[request.write_count].offset = offset;
    request.writes[request.write_count].value = value;
    request.timed.writes[request.write_count] = board_clock_instructions();
    if (++request.write_count == BRIDGE_POSTED_WRITES)
        bridge_call(BRIDGE_SYNC, 0, NULL, 0);
}

void bridge_run_errand(const void *argument) {
    const struct bridge_errand *errand = argument;
    bridge_call(errand->op, errand->argument, errand->sent, errand->size);
    for (uint32_t i = 0; errand->entry && i < LBIST_ENTRY_BYTES; i++)
        ((uint8_t *)errand->entry)[i] = reply.entry[i];
}

void bridge_tell_time(const void *microseconds) {
    **(uint32_t *const *)microseconds = microseconds_now();
}
