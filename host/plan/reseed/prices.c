/* What bursts cost, and how cycles are weighed against bytes. */
#include "image/writer.h"
#include "plan/reseed/planning.h"

/* How many patterns' time one byte of the image is worth. By default the two are equal, and a
   preference leans that by 32 to 1, which moves the patterns per seed to either end of their useful
   range. In patterns, the price holds for any length of the chains. */
static const double byte_patterns[] = {
    [PREFER_NEITHER] = 1, [PREFER_TIME] = 1.0 / 32, [PREFER_BYTES] = 32};

enum { PROGRAM_BYTES = 6 }; /* What a program takes beyond its bursts. */

double weighed_cycles(const Planning *planning, Prefer prefer, Cost cost) {
    return (double)cost.cycles + (double)cost.bytes * byte_patterns[prefer] *
                                     pattern_cycles(planning->chip, planning->mode);
}

double weighed_burst(const Planning *planning, Prefer prefer, const Burst *burst) {
    Cost eight = {8 * burst_cycles(planning->chip, planning->mode, burst),
                  burst_bits(planning->chip, planning->mode, burst)};
    return weighed_cycles(planning, prefer, eight) / 8;
}

Cost interval_price(const Chip *chip, const Mode *mode, BurstKind first) {
    return (Cost){interval_overhead_cycles(chip, mode, first),
                  image_interval_bytes(chip) + PROGRAM_BYTES};
}

uint32_t seed_bits(const Chip *chip, BurstKind kind) {
    return kind == BURST_FED ? 32 * feed_words(chip) : prpg_seed_bits(chip);
}

uint32_t seed_cycles(const Chip *chip, BurstKind kind) {
    return kind == BURST_FED ? 0 : prpg_path_bits(chip);
}

uint32_t most_patterns(const Planning *planning, BurstKind kind) {
    const Chip *chip = planning->chip;
    uint64_t cycles = planning->options.interval_cycles;
    uint64_t overhead = interval_price(chip, planning->mode, kind).cycles + seed_cycles(chip, kind);
    uint64_t patterns = (cycles - MIN(cycles, overhead)) / pattern_cycles(chip, planning->mode);
    return cycles ? (uint32_t)MIN(MAX(patterns, 1), NONE) : NONE;
}

BurstKind seed_kind_for(const Planning *planning, Mix mix) {
    const Chip *chip = planning->chip;
    /* Only a serial seed passes over patterns, or has first patterns that stand for all others, as
       a proof that no seed works needs. */
    if (!chip->feed || (planning->meter && mix.expand > 1) ||
        planning->options.top_up == TOP_UP_SEEDS)
        return BURST_SEED;
    /* It leaves out the check bits and fills no word, but each of its intervals ends on a flush. */
    Cost serial = {8 * (uint64_t)seed_cycles(chip, BURST_SEED), seed_bits(chip, BURST_SEED)};
    Cost fed = {0, seed_bits(chip, BURST_FED)};
    bool pays =
        mix.prefer == PREFER_BYTES && !planning->options.interval_cycles &&
        weighed_cycles(planning, mix.prefer, serial) < weighed_cycles(planning, mix.prefer, fed);
    return pays ? BURST_SEED : BURST_FED;
}
