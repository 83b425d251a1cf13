#include "device/run/bridge.h"

#define REFUSE(rig, ...) (error_set(&(rig)->problem, NULL, 0, __VA_ARGS__), ACCESS_REFUSED)

static Access boot(Rig *rig, uint32_t version, struct bridge_setup *setup) {
    if (version != BRIDGE_VERSION && (rig->timed || version != BRIDGE_UNTIMED_VERSION))
        return REFUSE(rig, "the firmware's board port is of another release; link it again");
    if (!rig_boot(rig))
        return ACCESS_REFUSED;
    if (version == BRIDGE_VERSION)
        rig_keep_time(rig);
    *setup = (struct bridge_setup){
        .clock_khz = rig->clock_khz,
        .run_on = rig->run_on,
        .slice_cycles = rig->slice_cycles,
        .sectors = FLASH_SECTORS,
        .sector_bytes = FLASH_SECTOR_BYTES,
        .slot_bytes = {rig->flash->slots[0].size, rig->flash->slots[1].size},
    };
    return ACCESS_DONE;
}

static Access carry_out(Rig *rig, const struct bridge_request *request,
                        struct bridge_reply *reply) {
    uint32_t argument = request->argument;
    switch (request->op) {
    case BRIDGE_BOOT:
        return boot(rig, argument, &reply->setup);
    case BRIDGE_SYNC:
    case BRIDGE_EXIT:
        return ACCESS_DONE;
    case BRIDGE_READ:
        return rig_read(rig, argument, &reply->value);
    case BRIDGE_FLASH_READ:
        return rig_flashed(rig, flash_read(rig->flash, argument, reply->entry), argument);
    case BRIDGE_FLASH_PROGRAM:
        return rig_flash_written(rig, flash_program(rig->flash, argument, request->bytes),
                                 argument);
    case BRIDGE_FLASH_ERASE:
        return rig_flash_written(rig, flash_erase(rig->flash, argument), argument);
    case BRIDGE_PRINT:
        if (argument > sizeof request->bytes)
            break;
        if (rig->log)
            fwrite(request->bytes, 1, argument, rig->log);
        return ACCESS_DONE;
    case BRIDGE_SLEEP:
        if (!rig->timed)
            break;
        rig_sleep(rig, argument);
        return ACCESS_DONE;
    case BRIDGE_MARK:
        if (argument > BOARD_TEST_ENDS)
            break;
        (argument == BOARD_TEST_BEGINS ? stopwatch_begin : stopwatch_end)(&rig->stopwatch);
        return ACCESS_DONE;
    case BRIDGE_CRASH:
        return REFUSE(rig, "the firmware crashed at address %#x", argument);
    }
    return REFUSE(rig, "the firmware sent a malformed request");
}

static void pass_time(Rig *rig, const struct bridge_request *request) {
    if (request->op == BRIDGE_BOOT)
        return;
    if (rig->timed)
        rig_count(rig, request->timed.now);
    else if (request->op == BRIDGE_PRINT) /* The die does not cool while the log is formatted. */
        rig->now = request->microseconds;
    else
        rig_tick(rig, request->microseconds);
}

bool bridge_answer(Rig *rig, const struct bridge_request *request, struct bridge_reply *reply) {
    Access access = rig_poll(rig);
    if (request->write_count > BRIDGE_POSTED_WRITES)
        access = REFUSE(rig, "the firmware sent a malformed request");
    for (uint32_t i = 0; access == ACCESS_DONE && i < request->write_count; i++) {
        if (rig->timed)
            rig_count(rig, request->timed.writes[i]);
        access = rig_write(rig, request->writes[i].offset, request->writes[i].value);
    }
    if (access == ACCESS_DONE) {
        pass_time(rig, request);
        access = carry_out(rig, request, reply);
    }
    reply->timed.microseconds = rig->now;
    reply->timed.cpu_mhz = rig->stopwatch.cpu_mhz;
    reply->reset = access == ACCESS_RESET;
    return reply->reset || (access == ACCESS_DONE && request->op != BRIDGE_EXIT);
}
