#include "image/burst.h"

#include "base/invariant.h"
#include "image/delivery.h"
#include "image/seed_groups.h"

static uint64_t delivery_cycles(const Chip *chip, const Mode *mode, const Delivery *delivery) {
    uint64_t cycles = (uint64_t)delivery->seeds.count * prpg_path_bits(chip);
    for (uint32_t i = 0; i < delivery->slices.count; i++) {
        ScanSlice slice = delivery->slices.at[i];
        cycles += slice.gap + (slice_is_launch(mode, slice) ? 0u : 1u);
        if (slice.last)
            cycles += capture_cycles(mode);
        if (slice.source == SLICE_STORED)
            cycles += chip->chain_count - bundle_chains(chip, slice.bundles).first;
    }
    return cycles;
}

uint64_t burst_cycles(const Chip *chip, const Mode *mode, const Burst *burst) {
    uint64_t seeding =
        burst->kind == BURST_VECTOR || burst->kind == BURST_FED ? 0 : prpg_path_bits(chip);
    if (!burst_is_seed(burst))
        return seeding + delivery_cycles(chip, mode, burst->delivery);
    return seeding + (uint64_t)burst->patterns * pattern_cycles(chip, mode) +
           patterns_passed(burst, burst->patterns) * pattern_steps(chip, mode);
}

uint64_t burst_bits(const Chip *chip, const Mode *mode, const Burst *burst) {
    BitWriter counter = {0};
    if (burst->kind == BURST_STREAM)
        put_stream(&counter, chip, mode, burst);
    else if (burst->kind == BURST_VECTOR)
        put_vectors(&counter, burst, false);
    else if (burst->kind == BURST_FED)
        counter.bits = 32 * feed_words(chip);
    else if (patterns_passed(burst, burst->patterns))
        put_seed_groups(&counter, chip, burst, 1);
    else /* It shares a group's head with its neighbours. */
        counter.bits = prpg_seed_bits(chip) + number_bits(burst->patterns - 1, 0);
    return counter.bits;
}

/* Moves the slices after the first `patterns` to `rest`, and `state` to where they begin. */
static void split_delivery(const Chip *chip, Delivery *delivery, uint32_t patterns, Delivery *rest,
                           PrpgState *state) {
    uint32_t slices = 0, seeds = 0, stored = 0;
    uint64_t clocks = 0;
    for (; patterns; slices++) {
        INVARIANT(slices < delivery->slices.count);
        ScanSlice slice = delivery->slices.at[slices];
        if (slice.source == SLICE_RESEEDED) {
            *state = prpg_from_seed(chip, &delivery->seeds.at[seeds++]);
            clocks = 0;
        } else if (slice.source == SLICE_STORED) {
            ChainRange span = bundle_chains(chip, slice.bundles);
            stored += span.end - span.first;
        }
        clocks += slice.gap + 1u;
        patterns -= slice.last;
    }
    prpg_advance(chip, state, clocks);
    for (uint32_t i = slices; i < delivery->slices.count; i++)
        PUSH(rest->slices, delivery->slices.at[i]);
    for (uint32_t i = stored; i < delivery->stored.count; i++)
        PUSH(rest->stored, delivery->stored.at[i]);
    /* A seed that the rest would load at once becomes its own. */
    bool reseeds = rest->slices.count && rest->slices.at[0].source == SLICE_RESEEDED;
    if (reseeds) {
        *state = prpg_from_seed(chip, &delivery->seeds.at[seeds]);
        rest->slices.at[0].source = SLICE_GENERATED;
    }
    for (uint32_t i = seeds + reseeds; i < delivery->seeds.count; i++)
        PUSH(rest->seeds, delivery->seeds.at[i]);
    delivery->slices.count = slices;
    delivery->seeds.count = seeds;
    delivery->stored.count = stored;
}

Burst burst_split(const Chip *chip, const Mode *mode, Burst *burst, uint32_t patterns) {
    INVARIANT(patterns > 0 && patterns < burst->patterns);
    Burst rest = {.kind = burst->kind == BURST_FED ? BURST_SEED : burst->kind,
                  .patterns = burst->patterns - patterns,
                  .random = burst->random};
    PrpgState state = prpg_from_seed(chip, &burst->seed);
    if (burst_is_seed(burst)) {
        uint64_t passed = patterns_passed(burst, patterns);
        if (burst->passed_over) {
            rest.passed_over =
                duplicate(burst->passed_over + patterns, rest.patterns, sizeof(uint32_t));
        }
        prpg_advance(chip, &state, (patterns + passed) * pattern_steps(chip, mode));
    } else {
        rest.delivery = NEW(Delivery, 1);
        split_delivery(chip, burst->delivery, patterns, rest.delivery, &state);
    }
    if (burst->kind == BURST_STREAM) {
        stream_choose_code(chip, mode, burst->delivery);
        stream_choose_code(chip, mode, rest.delivery);
    }
    rest.seed = prpg_to_seed(chip, &state);
    burst->patterns = patterns;
    return rest;
}

Burst burst_copy(const Burst *burst) {
    Burst copy = *burst;
    if (burst->passed_over)
        copy.passed_over = duplicate(burst->passed_over, burst->patterns, sizeof(uint32_t));
    if (!burst->delivery)
        return copy;
    const Delivery *from = burst->delivery;
    Delivery *to = copy.delivery = NEW(Delivery, 1);
    to->code = from->code;
    for (uint32_t i = 0; i < from->slices.count; i++)
        PUSH(to->slices, from->slices.at[i]);
    for (uint32_t i = 0; i < from->seeds.count; i++)
        PUSH(to->seeds, from->seeds.at[i]);
    for (uint32_t i = 0; i < from->stored.count; i++)
        PUSH(to->stored, from->stored.at[i]);
    return copy;
}

uint64_t bursts_patterns(const Bursts *bursts) {
    uint64_t patterns = 0;
    for (uint32_t i = 0; i < bursts->count; i++)
        patterns += bursts->at[i].patterns;
    return patterns;
}

void burst_free(Burst *burst) {
    free(burst->passed_over);
    delivery_free(burst->delivery);
    *burst = (Burst){0};
}

void bursts_free(Bursts *bursts) {
    for (uint32_t i = 0; i < bursts->count; i++)
        burst_free(&bursts->at[i]);
    free(bursts->at);
    *bursts = (Bursts){0};
}
