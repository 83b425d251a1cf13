#include "device/run/native.h"

#include <setjmp.h>

#include "firmware/examples/log.h"
#include "firmware/examples/timing.h"
#include "hal/driver.h"

/* The port's context, and its "base address" too. */
typedef struct {
    Rig *rig;
    jmp_buf stop; /* For a reset or a bus error, with that Access. */
} Cpu;

static bool obey(Cpu *cpu, Access access) {
    if (access != ACCESS_DONE)
        longjmp(cpu->stop, (int)access);
    return true;
}

uint32_t lbist_register_read(uintptr_t base, uint32_t offset) {
    Cpu *cpu = (Cpu *)base;
    uint32_t value = 0;
    obey(cpu, rig_read(cpu->rig, offset, &value));
    return value;
}

void lbist_register_write(uintptr_t base, uint32_t offset, uint32_t value) {
    Cpu *cpu = (Cpu *)base;
    obey(cpu, rig_write(cpu->rig, offset, value));
}

static uint32_t microseconds(void *cpu) {
    return ((Cpu *)cpu)->rig->now;
}

static bool read_entry(void *cpu, uint32_t offset, void *entry) {
    Rig *rig = ((Cpu *)cpu)->rig;
    return obey(cpu, rig_flashed(rig, flash_read(rig->flash, offset, entry), offset));
}

static bool program_entry(void *cpu, uint32_t offset, const void *entry) {
    Rig *rig = ((Cpu *)cpu)->rig;
    return obey(cpu, rig_flash_written(rig, flash_program(rig->flash, offset, entry), offset));
}

static bool erase_sector(void *cpu, uint32_t offset) {
    Rig *rig = ((Cpu *)cpu)->rig;
    return obey(cpu, rig_flash_written(rig, flash_erase(rig->flash, offset), offset));
}

static void boot(Cpu *cpu, NativeApplication *application, void *context) {
    Rig *rig = cpu->rig;
    const struct lbist_port port = {
        .context = cpu,
        .registers = (uintptr_t)cpu,
        .clock_khz = rig->clock_khz,
        .microseconds = microseconds,
        .slots = {rig->flash->slots[0], rig->flash->slots[1]},
        .sectors = FLASH_SECTORS,
        .sector_bytes = FLASH_SECTOR_BYTES,
        .read = read_entry,
        .program = program_entry,
        .erase = erase_sector,
    };
    application(rig, &port, context);
}

bool native_host(Rig *rig, NativeApplication *application, void *context) {
    Cpu cpu = {.rig = rig};
    if (setjmp(cpu.stop) == ACCESS_REFUSED)
        return false;
    if (!rig_boot(rig))
        return false;
    boot(&cpu, application, context);
    return true;
}

/* Time passes only in the application's sleeps. */
static void step_to_the_end(Rig *rig, struct lbist *test, uint32_t budget) {
    enum lbist_progress progress;
    uint32_t waited = 0;
    while ((progress = lbist_step(test, budget)) != LBIST_DONE) {
        if (progress != LBIST_WAITING)
            waited = 0;
        uint32_t nap = progress == LBIST_WAITING  ? example_nap(&waited)
                       : progress == LBIST_PAUSED ? EXAMPLE_PERIOD_MICROSECONDS
                                                  : 0;
        rig_tick(rig, rig->now + nap);
    }
}

static void run_example(Rig *rig, const struct lbist_port *port, void *result) {
    bool periodic = rig->slice_cycles;
    const struct lbist_config config = {
        .context = rig->log,
        .report = rig->log ? lbist_log_check : NULL,
        .checkpoint = periodic ? EXAMPLE_CHECKPOINT : 0,
        .run_on = rig->run_on,
    };
    struct lbist test;
    (periodic ? lbist_resume : lbist_start)(&test, port, &config);
    if (rig->log)
        lbist_log_start(rig->log, lbist_result(&test));
    step_to_the_end(rig, &test,
                    periodic ? example_budget(&test, rig->slice_cycles) : LBIST_NO_LIMIT);
    if (rig->log)
        lbist_log_result(rig->log, lbist_result(&test));
    *(struct lbist_result *)result = *lbist_result(&test);
}

bool native_run(Rig *rig, struct lbist_result *result) {
    *result = (struct lbist_result){.verdict = LBIST_INCOMPLETE,
                                    .replaced_unit = LBIST_NO_UNIT,
                                    .failure.interval = LBIST_NO_INTERVAL};
    return native_host(rig, run_example, result);
}
