/* Turns a program into commands, one for each call. Reading a step leaves work in the state: bits
   to send, idle clocks, then a run of patterns or slices. docs/image-format.md has the grammar. */
#include "image.h"

#include "hal/registers.h"

/* Where the bits that are being sent come from. A step keeps it until its slices have shifted. */
enum source { FROM_NOWHERE, FROM_SEED, FROM_ZEROS, FROM_SCAN_SLICE };

enum { MAX_DATA_BITS = 24, ALL_BUNDLES = 0xffff };

typedef struct lbist_program Program;

static uint32_t smaller(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static uint32_t count_bundles(uint32_t mask) {
    uint32_t count = 0;
    for (; mask; mask &= mask - 1)
        count++;
    return count;
}

static uint32_t read_bits(Program *program, uint32_t count) {
    uint32_t value = 0;
    if (count > program->end - program->bit) {
        program->bad = true;
        return 1; /* Ends any prefix. */
    }
    for (uint32_t i = 0; i < count; i++, program->bit++)
        value |= ((uint32_t)program->image[program->bit / 8] >> program->bit % 8 & 1) << i;
    return value;
}

/* The zeros before the next 1. */
static uint32_t read_prefix(Program *program, uint32_t most) {
    for (uint32_t zeros = 0; zeros <= most; zeros++)
        if (read_bits(program, 1))
            return zeros;
    program->bad = true;
    return 0;
}

/* An exponential Golomb code. */
static uint32_t read_number(Program *program, uint32_t order) {
    uint32_t bits = order + read_prefix(program, LBIST_MAX_NUMBER_BITS - order);
    return (1u << bits) - (1u << order) + read_bits(program, bits);
}

static uint8_t read_order(Program *program) {
    return (uint8_t)read_bits(program, LBIST_ORDER_BITS);
}

static uint32_t chain_length(const Program *program) {
    return lbist_field(program->image + LBIST_AT_LENGTH, 4);
}

static uint32_t together(const Program *program) {
    return LBIST_GET(MODE_TOGETHER, program->mode) + 1;
}

static bool launches_on_shift(const Program *program) {
    return LBIST_GET(MODE_CAPTURE, program->mode) == LBIST_CAPTURE_LOS;
}

static uint32_t unit_bits(const Program *program) {
    return lbist_field(program->image + LBIST_AT_UNIT_BITS, 2);
}

static void start_seed(Program *program, enum source source) {
    program->source = (uint8_t)source;
    program->send = (uint16_t)(program->image[LBIST_AT_UNITS] * unit_bits(program) +
                               program->image[LBIST_AT_INVERTER_BITS]);
    program->tail = 0;
    program->product = 0;
}

/* Sends the chains from the step's lowest bundle to its highest, and zeros for those above. */
static void start_scan_slice(Program *program) {
    uint32_t first = 0, last = 0, end = 0;
    for (uint32_t bundle = 0; bundle < program->image[LBIST_AT_BUNDLES]; bundle++) {
        end = lbist_field(program->image + LBIST_AT_BUNDLE_ENDS + 2 * bundle, 2);
        if (program->stream.bundles >> bundle & 1)
            last = end;
        else if (!last)
            first = end;
    }
    program->source = FROM_SCAN_SLICE;
    program->send = (uint16_t)(end - first);
    program->tail = (uint16_t)(end - last);
}

/* Gives the turn to the bundles above `done`. After the last, `shifts` stays 0. */
static void next_turn(Program *program, uint32_t done) {
    uint32_t all = (1u << program->image[LBIST_AT_BUNDLES]) - 1, choice = program->stream.choice;
    uint32_t width = choice == LBIST_CHOICE_AS_RUN ? together(program) : 1;
    uint32_t bundles = (done ? done << width : (1u << width) - 1) & all;
    if (choice >= LBIST_CHOICE_ONE)
        bundles = done ? 0 : all;
    program->stream.bundles = (uint16_t)(bundles ? bundles : ALL_BUNDLES);
    program->stream.shifts = count_bundles(bundles) * chain_length(program);
}

static void start_pattern(Program *program) {
    program->stream.clock = 0;
    next_turn(program, 0);
}

static void read_seeds(Program *program) {
    program->seeds.bursts = read_number(program, 0) + 1;
    program->seeds.least_patterns = read_number(program, 0) + 1;
    program->seeds.count_order = read_bits(program, 1) ? read_order(program) + 1 : 0;
    program->seeds.passes = read_bits(program, 1);
    if (program->seeds.passes) {
        program->gap_order = read_order(program);
        program->run_order = read_order(program);
    }
}

static void read_stream(Program *program) {
    program->stream.code = (uint8_t)read_bits(program, LBIST_TAG_BITS);
    program->stream.choice = (uint8_t)read_bits(program, LBIST_TAG_BITS);
    program->gap_order = read_order(program);
    if (program->stream.code == LBIST_CODE_RUNS)
        program->run_order = read_order(program);
    uint32_t escape = read_number(program, 0);
    program->bad |= escape > LBIST_MAX_STEP_CLOCKS + 1;
    program->stream.escape = (uint16_t)escape;
    start_seed(program, FROM_SEED);
}

static void read_group(Program *program) {
    program->group = (uint8_t)read_bits(program, LBIST_TAG_BITS);
    if (program->group == LBIST_GROUP_END) {
        program->closing = true;
        start_seed(program, FROM_ZEROS);
    } else if (program->group == LBIST_GROUP_SEEDS) {
        read_seeds(program);
    } else {
        program->patterns = read_number(program, 0) + 1;
        program->stream.choice = LBIST_CHOICE_AS_RUN;
        if (program->group == LBIST_GROUP_STREAM)
            read_stream(program);
        else if (read_bits(program, 1))
            start_seed(program, FROM_ZEROS);
        start_pattern(program);
    }
}

static void read_seed_burst(Program *program) {
    program->seeds.bursts--;
    program->patterns = program->seeds.least_patterns;
    if (program->seeds.count_order)
        program->patterns += read_number(program, program->seeds.count_order - 1u);
    start_seed(program, FROM_SEED);
}

static void read_seed_step(Program *program) {
    program->run = program->patterns;
    if (program->seeds.passes) {
        uint32_t steps = launches_on_shift(program);
        for (uint32_t bundle = 0; bundle < program->image[LBIST_AT_BUNDLES];
             bundle += together(program))
            steps += chain_length(program);
        /* An interval has fewer than 2^32 cycles; a product that wraps cannot match CYCLES. */
        program->idle = read_number(program, program->gap_order) * steps;
        program->run = read_number(program, program->run_order) + 1;
        program->bad |= program->run > program->patterns;
    }
}

static void read_bundles(Program *program) {
    uint32_t count = program->image[LBIST_AT_BUNDLES], bundles, bits = 0;
    if (program->stream.choice == LBIST_CHOICE_SEVERAL) {
        bundles = read_bits(program, count);
    } else {
        while (1u << bits < count)
            bits++;
        bundles = 1u << read_bits(program, bits);
    }
    program->bad |= bundles >> count || count_bundles(bundles) - 1 >= together(program);
    program->stream.bundles = (uint16_t)bundles;
}

static uint32_t read_symbol(Program *program) {
    if (program->stream.code == LBIST_CODE_NUMBERS)
        return read_bits(program, program->gap_order + 1u);
    if (program->stream.code == LBIST_CODE_BITMAP)
        return read_prefix(program, LBIST_MAX_STEP_CLOCKS + 2);
    return read_number(program, program->gap_order);
}

static void read_stream_step(Program *program) {
    uint32_t symbol = read_symbol(program), escape = program->stream.escape;
    if (program->stream.choice >= LBIST_CHOICE_ONE && program->stream.shifts)
        read_bundles(program);
    if (symbol == escape + 1) {
        start_scan_slice(program);
        return;
    }
    if (program->stream.code == LBIST_CODE_RUNS)
        program->run += read_number(program, program->run_order);
    if (symbol == escape) {
        start_seed(program, FROM_SEED);
    } else {
        program->idle = symbol > escape ? symbol - 2 : symbol;
        if (program->stream.code == LBIST_CODE_NUMBERS)
            program->idle -= program->stream.clock;
    }
    program->stream.clock = (uint16_t)(program->stream.clock + program->idle);
    program->bad |= (program->idle | program->run) > LBIST_MAX_STEP_CLOCKS;
}

static void read_on(Program *program) {
    bool seeds = program->group == LBIST_GROUP_SEEDS;
    program->source = FROM_NOWHERE;
    if (!program->patterns) {
        if (seeds && program->seeds.bursts)
            read_seed_burst(program);
        else
            read_group(program);
    } else if (seeds) {
        read_seed_step(program);
    } else {
        program->run = 1;
        if (program->group == LBIST_GROUP_STREAM)
            read_stream_step(program);
        else
            start_scan_slice(program);
    }
}

/* A unit's state is its stored bits times g(x), which comes out highest term first. */
static uint32_t next_bit(Program *program) {
    uint32_t left = program->send--, degree = program->image[LBIST_AT_CODE_DEGREE];
    if (program->source == FROM_SCAN_SLICE)
        return left > program->tail ? read_bits(program, 1) : 0;
    if (program->source == FROM_ZEROS)
        return 0;
    if (left > program->image[LBIST_AT_UNITS] * unit_bits(program))
        return read_bits(program, 1);
    if (!program->tail)
        program->tail = (uint16_t)unit_bits(program);
    program->product <<= 1;
    if (program->tail-- > degree && read_bits(program, 1))
        program->product ^= lbist_field(program->image + LBIST_AT_CODE, 4);
    return program->product >> degree & 1;
}

static uint32_t send_command(Program *program) {
    uint32_t data = 0, bits = 0;
    for (; bits < MAX_DATA_BITS && program->send; bits++)
        data |= next_bit(program) << bits;
    return LBIST_PUT(COMMAND_OP,
                     program->source == FROM_SCAN_SLICE ? LBIST_OP_SLICE : LBIST_OP_SEED) |
           LBIST_PUT(COMMAND_BITS, bits) | data;
}

static uint32_t shift_command(uint32_t bundles, uint32_t clocks) {
    return LBIST_PUT(COMMAND_OP, LBIST_OP_SHIFT) | LBIST_PUT(COMMAND_CLOCKS, clocks) | bundles;
}

static uint32_t idle_command(Program *program) {
    uint32_t clocks = smaller(program->idle, LBIST_COMMAND_CLOCKS_MAX);
    program->idle -= clocks;
    return shift_command(0, clocks);
}

static uint32_t run_command(Program *program) {
    uint32_t patterns = smaller(program->run, LBIST_COMMAND_DATA_MAX);
    program->run -= patterns;
    program->patterns -= patterns;
    return LBIST_PUT(COMMAND_OP, LBIST_OP_RUN) | patterns;
}

static uint32_t capture_command(Program *program) {
    program->patterns--;
    /* A run goes on into the next pattern only where there is one, and its bundles are known. */
    program->bad |=
        program->run && (!program->patterns || program->stream.choice >= LBIST_CHOICE_ONE);
    start_pattern(program);
    return LBIST_PUT(COMMAND_OP, LBIST_OP_CAPTURE);
}

/* As many slices of the run as one command can take. */
static uint32_t scan_slices_command(Program *program) {
    uint32_t stored = LBIST_PUT(COMMAND_STORED, program->source == FROM_SCAN_SLICE);
    if (!program->stream.shifts) {
        program->run--;
        return capture_command(program) | stored;
    }
    uint32_t bundles = program->stream.bundles, clocks = 0, width = count_bundles(bundles);
    for (; clocks < program->run && program->stream.shifts >= width; clocks++)
        program->stream.shifts -= width;
    program->bad |= !clocks;
    program->run -= clocks;
    program->stream.clock = (uint16_t)(program->stream.clock + clocks);
    if (!program->stream.shifts)
        next_turn(program, bundles);
    return shift_command(bundles, clocks) | stored;
}

/* The command that the last step still owes, or 0. */
static uint32_t owed_command(Program *program) {
    if (program->send)
        return send_command(program);
    if (program->idle)
        return idle_command(program);
    if (!program->patterns)
        return 0;
    if (program->group == LBIST_GROUP_SEEDS)
        return program->run ? run_command(program) : 0;
    if (!program->stream.shifts && !launches_on_shift(program))
        return capture_command(program);
    return program->run ? scan_slices_command(program) : 0;
}

void lbist_program_start(Program *program, uint32_t mode, uint32_t start, uint32_t end) {
    program->bit = 8 * start;
    program->end = 8 * end;
    program->mode = (uint16_t)mode;
    program->patterns = program->run = program->idle = 0;
    program->send = 0;
    program->group = LBIST_GROUP_END;
    program->closing = false;
    program->bad = start > end;
}

uint32_t lbist_program_next(const struct lbist_image *image, Program *program) {
    program->image = image->bytes;
    /* At most three rounds: a group, its first burst, and a command. */
    while (!program->bad) {
        uint32_t command = owed_command(program);
        if (!command && !program->closing) {
            read_on(program);
            if (!program->closing)
                continue;
            command = LBIST_PUT(COMMAND_OP, LBIST_OP_UNLOAD);
        }
        if (!program->bad)
            return command;
    }
    return LBIST_PROGRAM_BAD;
}
