#include "device/run/waves.h"

#include <inttypes.h>

#include "device/model/model.h"

typedef struct {
    const char *name;
    uint32_t offset, words;
} Register;

static const Register registers[] = {
#define REGISTER(name, offset, words, access, text) {#name, offset, words},
#define FIELD(reg, name, low, width, text)
#define CONSTANT(name, value, text)
#include "hal/registers.def"
#undef REGISTER
#undef FIELD
#undef CONSTANT
};

/* The signals of the bus come first, with the names that they have in lbist_bench.v. */
enum { RESET_N, PSEL, PENABLE, PWRITE, PADDR, PWDATA, PRDATA, PSLVERR, BUS_SIGNALS };
static const struct {
    const char *name;
    uint32_t bits;
} bus[BUS_SIGNALS] = {{"reset_n", 1}, {"psel", 1},    {"penable", 1}, {"pwrite", 1},
                      {"paddr", 12},  {"pwdata", 32}, {"prdata", 32}, {"pslverr", 1}};

typedef struct {
    uint32_t bits, offset; /* The offset of a register's word. */
    uint32_t value;
    bool known;
} Signal;

typedef struct {
    Controller controller;
    Controller *model;
    FILE *file;
    uint32_t clock_khz;
    uint64_t clocks, stamped; /* Now, and at the last time in the file. */
    ARRAY(Signal) signals;
} Waves;

static void declare(Waves *waves, const char *name, uint32_t bits, uint32_t offset) {
    fprintf(waves->file, "$var wire %u s%u %s", bits, waves->signals.count, name);
    if (bits > 1)
        fprintf(waves->file, " [%u:0]", bits - 1);
    fputs(" $end\n", waves->file);
    PUSH(waves->signals, (Signal){.bits = bits, .offset = offset});
}

static void declare_register(Waves *waves, const Register *reg) {
    for (uint32_t word = 0; word < reg->words; word++) {
        uint32_t offset = reg->offset + 4 * word, value;
        char name[32];
        snprintf(name, sizeof name, reg->words > 1 ? "%s_%u" : "%s", reg->name, word);
        if (model_peek(waves->model, offset, &value))
            declare(waves, name, 32, offset);
    }
}

static void write_header(Waves *waves) {
    fputs("$timescale 1ps $end\n$scope module lbist_bench $end\n", waves->file);
    for (uint32_t i = 0; i < BUS_SIGNALS; i++)
        declare(waves, bus[i].name, bus[i].bits, 0);
    fputs("$scope module registers $end\n", waves->file);
    for (size_t i = 0; i < COUNT_OF(registers); i++)
        declare_register(waves, &registers[i]);
    fputs("$upscope $end\n$upscope $end\n$enddefinitions $end\n#0\n", waves->file);
}

static void stamp(Waves *waves) {
    const uint64_t per_millisecond = 1000000000, khz = waves->clock_khz, now = waves->clocks;
    if (waves->stamped != now)
        fprintf(waves->file, "#%" PRIu64 "\n",
                now / khz * per_millisecond + now % khz * per_millisecond / khz);
    waves->stamped = now;
}

static void set(Waves *waves, uint32_t index, uint32_t value) {
    Signal *signal = &waves->signals.at[index];
    if (signal->known && signal->value == value)
        return;
    signal->known = true;
    signal->value = value;
    stamp(waves);
    char digits[33] = "";
    for (uint32_t i = 0; i < signal->bits; i++)
        digits[i] = value >> (signal->bits - 1 - i) & 1 ? '1' : '0';
    fprintf(waves->file, signal->bits > 1 ? "b%s s%u\n" : "%ss%u\n", digits, index);
}

static void sample_registers(Waves *waves) {
    for (uint32_t i = BUS_SIGNALS, value; i < waves->signals.count; i++)
        if (model_peek(waves->model, waves->signals.at[i].offset, &value))
            set(waves, i, value);
}

static Access show_access(Waves *waves, bool write, uint32_t offset, uint32_t value,
                          Access access) {
    set(waves, PSEL, 1);
    set(waves, PWRITE, write);
    set(waves, PADDR, offset);
    if (write)
        set(waves, PWDATA, value);
    waves->clocks++;
    set(waves, PENABLE, 1);
    if (!write)
        set(waves, PRDATA, value);
    set(waves, PSLVERR, access == ACCESS_REFUSED);
    waves->clocks++;
    set(waves, PSEL, 0);
    set(waves, PENABLE, 0);
    set(waves, PSLVERR, 0);
    sample_registers(waves);
    return access;
}

static Access waves_read(Controller *self, uint32_t offset, uint32_t *value) {
    Waves *waves = (Waves *)self;
    Access access = waves->model->read(waves->model, offset, value);
    return show_access(waves, false, offset, *value, access);
}

static Access waves_write(Controller *self, uint32_t offset, uint32_t value) {
    Waves *waves = (Waves *)self;
    return show_access(waves, true, offset, value,
                       waves->model->write(waves->model, offset, value));
}

/* A controller that keeps time has had these cycles as work. */
static void waves_rest(Controller *self, uint64_t cycles) {
    Waves *waves = (Waves *)self;
    waves->model->rest(waves->model, cycles);
    if (!self->work)
        waves->clocks += cycles;
}

static void waves_work(Controller *self, uint64_t cycles) {
    Waves *waves = (Waves *)self;
    waves->model->work(waves->model, cycles);
    waves->clocks += cycles;
}

static void waves_keep_time(Controller *self) {
    Waves *waves = (Waves *)self;
    waves->model->keep_time(waves->model);
    self->work = waves_work;
}

/* A reset takes no time in a run. Here it takes a clock, so that it shows. */
static void waves_reset(Controller *self) {
    Waves *waves = (Waves *)self;
    waves->model->reset(waves->model);
    set(waves, RESET_N, 0);
    sample_registers(waves);
    waves->clocks++;
    set(waves, RESET_N, 1);
}

static const char *waves_complaint(const Controller *self) {
    const Controller *model = ((const Waves *)self)->model;
    return model->complaint(model);
}

static void waves_free(Controller *self) {
    Waves *waves = (Waves *)self;
    waves->clocks++;
    stamp(waves);
    waves->model->free(waves->model);
    free(waves->signals.at);
    free(waves);
}

Controller *waves_new(Controller *model, uint32_t clock_khz, FILE *file) {
    Waves *waves = NEW(Waves, 1);
    *waves = (Waves){.controller = {.read = waves_read,
                                    .write = waves_write,
                                    .rest = waves_rest,
                                    .keep_time = waves_keep_time,
                                    .reset = waves_reset,
                                    .complaint = waves_complaint,
                                    .free = waves_free},
                     .model = model,
                     .file = file,
                     .clock_khz = clock_khz};
    write_header(waves);
    for (uint32_t i = 0; i < BUS_SIGNALS; i++)
        set(waves, i, i == RESET_N);
    sample_registers(waves);
    return &waves->controller;
}
