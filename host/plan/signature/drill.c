#include "plan/signature/drill.h"

#include "base/bits.h"
#include "image/reader.h"

/* The lines that DRILL.WATCH feeds to the MISR, as docs/guard.md numbers them. */
enum {
    SEED_BIT = 1,
    SEEDS = 2,
    SLICES = 4,
    STEPS = 8,
    STORED = 16,
    COMPACTS = 32,
    SCAN_ENABLE = 64,
    PULSES = 128,
    FIRST_BUNDLE = 8,
};

typedef struct {
    const Chip *chip;
    Mode mode;
    ImageDrill drill;
} Watch;

static void watch_cycle(Watch *watch, uint64_t bundles, uint64_t lines) {
    const Chip *chip = watch->chip;
    uint64_t *misr = &watch->drill.signature, mask = low_bits(chip->misr_bits);
    *misr = (*misr << 1 & mask) ^ (*misr >> (chip->misr_bits - 1) ? chip->misr_feedback : 0);
    bundles &= low_bits(chip->bundle_count);
    lines |= (bundles | (lines & SCAN_ENABLE ? bundles << chip->bundle_count : 0)) << FIRST_BUNDLE;
    for (uint32_t line = 0; lines >> line; line++)
        *misr ^= (lines >> line & 1) << line % chip->misr_bits;
    watch->drill.cycles++;
}

static void watch_shift(Watch *watch, uint64_t bundles, uint64_t stored) {
    watch_cycle(watch, bundles, SCAN_ENABLE | STEPS | stored | (bundles ? COMPACTS : 0));
}

static void watch_load(Watch *watch) {
    for (uint32_t first = 0; first < watch->chip->bundle_count; first += watch->mode.together)
        watch_shift(watch, low_bits(watch->mode.together) << first, 0);
}

static void watch_capture(Watch *watch, uint64_t stored) {
    const Mode *mode = &watch->mode;
    bool on_shift = mode->capture == LBIST_CAPTURE_LOS;
    watch_cycle(watch, 0, stored | (on_shift ? SCAN_ENABLE : 0));
    if (on_shift)
        watch_cycle(watch, UINT64_MAX, stored | SCAN_ENABLE | STEPS);
    if (mode->capture == LBIST_CAPTURE_NONE)
        watch_cycle(watch, 0, stored);
    for (uint32_t clock = 0; clock < mode->captures; clock++) {
        if (clock && (on_shift || clock + 1 < mode->captures))
            watch_cycle(watch, 0, stored);
        watch_cycle(watch, UINT64_MAX, stored);
    }
    bool pulses = watch->chip->reset_pulse && mode->capture == LBIST_CAPTURE_SLOW;
    watch_cycle(watch, 0, stored | SCAN_ENABLE | (pulses ? PULSES : 0));
}

static void watch_command(Watch *watch, uint32_t command) {
    uint32_t op = LBIST_GET(COMMAND_OP, command);
    uint64_t stored = LBIST_GET(COMMAND_STORED, command) ? STORED : 0;
    if (op == LBIST_OP_SEED || op == LBIST_OP_SLICE) {
        for (uint32_t bit = 0; bit < LBIST_GET(COMMAND_BITS, command); bit++)
            watch_cycle(watch, 0,
                        SCAN_ENABLE |
                            (op == LBIST_OP_SLICE ? SLICES : SEEDS | (command >> bit & SEED_BIT)));
    } else if (op == LBIST_OP_SHIFT) {
        for (uint32_t clock = 0; clock < LBIST_WATCHED_CLOCKS(command); clock++)
            watch_shift(watch, LBIST_GET(COMMAND_BUNDLES, command), stored);
    } else if (op == LBIST_OP_RUN) {
        for (uint32_t pattern = 0; pattern < LBIST_WATCHED_PATTERNS(command); pattern++) {
            watch_load(watch);
            watch_capture(watch, 0);
        }
    } else if (op == LBIST_OP_CAPTURE) {
        watch_capture(watch, stored);
    } else {
        watch_load(watch);
    }
}

/* Gives whether each bit of the signature was read at both values. */
static bool watch_rounds(Watch *watch) {
    uint64_t ones = 0, zeros = 0;
    ImageDrill *drill = &watch->drill;
    for (uint32_t round = 0; round < LBIST_DRILL_ROUNDS; round++) {
        drill->mode = lbist_drill_mode(round);
        watch->mode = mode_from_word(drill->mode);
        for (uint32_t step = 0, command;
             (command = lbist_drill_command(round, step, watch->chip->bundle_count, drill->salt));
             step++)
            watch_command(watch, command);
        const uint32_t reads[] = {drill->mode, drill->cycles - LBIST_WATCH_CYCLES,
                                  (uint32_t)drill->signature, (uint32_t)(drill->signature >> 32)};
        for (size_t i = 0; i < COUNT_OF(reads); i++)
            drill->witness = lbist_fold(drill->witness, reads[i]);
        ones |= drill->signature;
        zeros |= ~drill->signature;
    }
    return (ones & zeros) == low_bits(watch->chip->misr_bits);
}

ImageDrill drill_golden(const Chip *chip) {
    Watch watch = {0};
    for (uint32_t salt = 0; salt <= UINT8_MAX; salt++) {
        watch = (Watch){chip, .drill.salt = (uint8_t)salt};
        if (watch_rounds(&watch))
            break;
    }
    return watch.drill;
}
