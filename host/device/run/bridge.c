#include "device/run/bridge.h"

#define REFUSE(rig, ...) (error_set(&(rig)->problem, NULL, 0, __VA_ARGS__), ACCESS_REFUSED)

static Access boot(Rig *rig, uint32_t version, struct bridge_setup *setup) {
    if (version != BRIDGE_VERSION)
        return REFUSE(rig, "the firmware's board port is of another release; link it again");
    if (!rig_boot(rig))
        return ACCESS_REFUSED;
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
        return rig_flashed(rig, flash_program(rig->flash, argument, request->bytes), argument);
    case BRIDGE_FLASH_ERASE:
        return rig_flashed(rig, flash_erase(rig->flash, argument), argument);
    case BRIDGE_PRINT:
        if (argument > sizeof request->bytes)
            break;
        if (rig->log)
            fwrite(request->bytes, 1, argument, rig->log);
        return ACCESS_DONE;
    case BRIDGE_CRASH:
        return REFUSE(rig, "the firmware crashed at address %#x", argument);
    }
    return REFUSE(rig, "the firmware sent a malformed request");
}

bool bridge_answer(Rig *rig, const struct bridge_request *request, struct bridge_reply *reply) {
    Access access = rig_poll(rig);
    if (request->write_count > BRIDGE_POSTED_WRITES)
        access = REFUSE(rig, "the firmware sent a malformed request");
    for (uint32_t i = 0; access == ACCESS_DONE && i < request->write_count; i++)
        access = rig_write(rig, request->writes[i].offset, request->writes[i].value);
    /* Formatting the log is no part of the test, so the die does not cool meanwhile. */
    if (request->op == BRIDGE_BOOT || request->op == BRIDGE_PRINT)
        rig->now = request->microseconds;
    rig_tick(rig, request->microseconds);
    if (access == ACCESS_DONE)
        access = carry_out(rig, request, reply);
    reply->reset = access == ACCESS_RESET;
    return reply->reset || (access == ACCESS_DONE && request->op != BRIDGE_EXIT);
}
