#include "device/run/rig.h"

#include "hal/registers.h"

/* Far beyond any sound run. They end a run of firmware that is not sound. */
enum { MAX_BOOTS = 256, MAX_POLLS = 200000 };

bool rig_boot(Rig *rig) {
    if (!rig->clock_khz)
        rig->clock_khz = RIG_DEFAULT_KHZ;
    if (rig->boots++)
        rig->controller->reset(rig->controller);
    rig->working = false;
    rig->now = 0;
    return rig->boots <= MAX_BOOTS ||
           FAIL(&rig->problem, "the chip was reset %d times in one run", MAX_BOOTS);
}

/* On silicon the CPU feeds the queue while the controller works. So only the time between checks
   lets the die cool. */
void rig_tick(Rig *rig, uint32_t microseconds) {
    if (!rig->working)
        rig->idle += microseconds - rig->now;
    else if (rig->controller->work && microseconds != rig->now)
        rig->controller->work(rig->controller,
                              (uint64_t)(microseconds - rig->now) * rig->clock_khz / 1000);
    rig->now = microseconds;
}

static void cool(Rig *rig) {
    if (rig->idle)
        rig->controller->rest(rig->controller, rig->idle * rig->clock_khz / 1000);
    rig->idle = 0;
}

Access rig_poll(Rig *rig) {
    if (++rig->polls <= MAX_POLLS)
        return ACCESS_DONE;
    error_set(&rig->problem, NULL, 0, "the firmware loops without giving the controller a command");
    return ACCESS_REFUSED;
}

static Access account(Rig *rig, Access access) {
    rig->accesses++;
    if (access == ACCESS_REFUSED)
        error_set(&rig->problem, NULL, 0, "the controller refused an access: %s",
                  rig->controller->complaint(rig->controller));
    return access == ACCESS_DONE ? rig_poll(rig) : access;
}

Access rig_read(Rig *rig, uint32_t offset, uint32_t *value) {
    if (offset == LBIST_REG_SENSOR)
        cool(rig);
    if (offset == LBIST_REG_SIGNATURE)
        rig->working = false;
    return account(rig, rig->controller->read(rig->controller, offset, value));
}

Access rig_write(Rig *rig, uint32_t offset, uint32_t value) {
    if (offset == LBIST_REG_CLEAR || offset == LBIST_REG_CONTROL) {
        cool(rig);
        rig->working = offset == LBIST_REG_CLEAR;
    }
    if (offset == LBIST_REG_COMMAND || offset == LBIST_REG_FEED) {
        rig->polls = 0;
        rig->working = true;
    }
    return account(rig, rig->controller->write(rig->controller, offset, value));
}

Access rig_flashed(Rig *rig, Access access, uint32_t offset) {
    if (access == ACCESS_REFUSED)
        error_set(&rig->problem, NULL, 0,
                  "the flash refused an access at %#x: unaligned, out of range or not erased",
                  offset);
    return access;
}
