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
    rig->guard = (ModelGuard){0};
    stopwatch_set_isolated(&rig->stopwatch, false);
    rig->counted = 0;
    if (!rig->timed)
        rig->now = 0;
    return rig->boots <= MAX_BOOTS ||
           FAIL(&rig->problem, "the chip was reset %d times in one run", MAX_BOOTS);
}

/* Only the time between checks lets the die cool, as the plan has it. */
void rig_tick(Rig *rig, uint32_t microseconds) {
    if (!rig->working)
        rig->idle += microseconds - rig->now;
    else if (!rig->timed && rig->controller->work && microseconds != rig->now)
        rig->controller->work(rig->controller,
                              (uint64_t)(microseconds - rig->now) * rig->clock_khz / 1000);
    rig->now = microseconds;
}

void rig_keep_time(Rig *rig) {
    if (rig->timed)
        return;
    rig->timed = true;
    rig->stopwatch = (Stopwatch){.cpu_mhz = rig->cpu_mhz ? rig->cpu_mhz : RIG_DEFAULT_CPU_MHZ,
                                 .clock_khz = rig->clock_khz};
    if (rig->controller->keep_time)
        rig->controller->keep_time(rig->controller);
}

static void follow_stopwatch(Rig *rig) {
    rig_tick(rig, (uint32_t)(rig->stopwatch.now.cycles / rig->stopwatch.cpu_mhz));
}

void rig_count(Rig *rig, uint32_t instructions) {
    stopwatch_execute(&rig->stopwatch, instructions - rig->counted);
    rig->counted = instructions;
    follow_stopwatch(rig);
}

void rig_sleep(Rig *rig, uint32_t microseconds) {
    stopwatch_sleep(&rig->stopwatch, microseconds);
    follow_stopwatch(rig);
}

static void await_bus(Rig *rig) {
    if (!rig->timed)
        return;
    uint64_t clocks = stopwatch_access(&rig->stopwatch);
    if (clocks && rig->controller->work)
        rig->controller->work(rig->controller, clocks);
    follow_stopwatch(rig);
}

static void cool(Rig *rig) {
    if (rig->idle)
        rig->controller->rest(rig->controller, rig->idle * rig->clock_khz / 1000);
    rig->idle = 0;
}

/* Firmware that never sleeps may poll very often during one long command. */
static bool controller_has_advanced(Rig *rig) {
    uint32_t before = rig->cycles_seen;
    if (!rig->timed)
        return false;
    await_bus(rig);
    rig->controller->read(rig->controller, LBIST_REG_CYCLES, &rig->cycles_seen);
    return rig->cycles_seen != before;
}

Access rig_poll(Rig *rig) {
    if (rig->polls == MAX_POLLS && controller_has_advanced(rig))
        rig->polls = 0;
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
    await_bus(rig);
    if (offset == LBIST_REG_SENSOR)
        cool(rig);
    if (offset == LBIST_REG_SIGNATURE)
        rig->working = false;
    return account(rig, rig->controller->read(rig->controller, offset, value));
}

static bool is_isolated(const Rig *rig) {
    return rig->guard.test || LBIST_GET(GUARD_HOLD, rig->guard.setting);
}

/* In the drill, a write that the guard refuses looks like one that it took. */
static void follow_guard(Rig *rig, uint32_t offset, uint32_t value) {
    if (LBIST_GET(DRILL_QUIET, rig->guard.drill) && guard_judge(&rig->guard, offset, value))
        guard_refuse(&rig->guard);
    else
        guard_take(&rig->guard, offset, value);
    stopwatch_set_isolated(&rig->stopwatch, is_isolated(rig));
}

Access rig_write(Rig *rig, uint32_t offset, uint32_t value) {
    await_bus(rig);
    if (offset == LBIST_REG_CLEAR || offset == LBIST_REG_CONTROL) {
        cool(rig);
        rig->working = offset == LBIST_REG_CLEAR;
    }
    if (offset == LBIST_REG_COMMAND || offset == LBIST_REG_FEED) {
        rig->polls = 0;
        rig->working = true;
    }
    Access access = rig->controller->write(rig->controller, offset, value);
    if (access == ACCESS_DONE)
        follow_guard(rig, offset, value);
    return account(rig, access);
}

Access rig_flashed(Rig *rig, Access access, uint32_t offset) {
    if (access == ACCESS_REFUSED)
        error_set(&rig->problem, NULL, 0,
                  "the flash refused an access at %#x: unaligned, out of range or not erased",
                  offset);
    return access;
}

Access rig_flash_written(Rig *rig, Access access, uint32_t offset) {
    rig->isolated_flash_writes += is_isolated(rig);
    return rig_flashed(rig, access, offset);
}
