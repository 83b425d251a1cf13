#include "image/block.h"

#include "image/delivery.h"
#include "image/seed_groups.h"

static uint64_t delivery_cycles(const Chip *chip, const Mode *mode, const Delivery *delivery) {
    uint64_t cycles = (uint64_t)delivery->seeds.count * generator_path_bits(chip);
    for (uint32_t i = 0; i < delivery->slices.count; i++) {
        Slice slice = delivery->slices.at[i];
        cycles += slice.gap + (slice_is_launch(mode, slice) ? 0u : 1u);
        if (slice.last)
            cycles += capture_cycles(mode);
        if (slice.source == SLICE_STORED)
            cycles += chip->chain_count - bundles_span(chip, slice.bundles).first;
    }
    return cycles;
}

uint64_t block_cycles(const Chip *chip, const Mode *mode, const Block *block) {
    uint64_t seeding = block->kind == BLOCK_VECTOR ? 0 : generator_path_bits(chip);
    if (block->kind != BLOCK_SEED)
        return seeding + delivery_cycles(chip, mode, block->delivery);
    return seeding + (uint64_t)block->patterns * pattern_cycles(chip, mode) +
           patterns_passed(block, block->patterns) * pattern_steps(chip, mode);
}

uint64_t block_bits(const Chip *chip, const Mode *mode, const Block *block) {
    BitWriter counter = {0};
    if (block->kind == BLOCK_STREAM)
        put_stream(&counter, chip, mode, block);
    else if (block->kind == BLOCK_VECTOR)
        put_vectors(&counter, block, false);
    else if (patterns_passed(block, block->patterns))
        put_seed_groups(&counter, chip, block, 1);
    else /* It shares a group's head with its neighbours. */
        counter.bits = generator_seed_bits(chip) + number_bits(block->patterns - 1, 0);
    return counter.bits;
}

/* Moves the slices after the first `patterns` to `rest`, and `state` to where they begin. */
static void split_delivery(const Chip *chip, Delivery *delivery, uint32_t patterns, Delivery *rest,
                           GeneratorState *state) {
    uint32_t slices = 0, seeds = 0, stored = 0;
    uint64_t clocks = 0;
    for (; patterns; slices++) {
        Slice slice = delivery->slices.at[slices];
        if (slice.source == SLICE_RESEEDED) {
            *state = generator_from_seed(chip, &delivery->seeds.at[seeds++]);
            clocks = 0;
        } else if (slice.source == SLICE_STORED) {
            Span span = bundles_span(chip, slice.bundles);
            stored += span.end - span.first;
        }
        clocks += slice.gap + 1u;
        patterns -= slice.last;
    }
    generator_advance(chip, state, clocks);
    for (uint32_t i = slices; i < delivery->slices.count; i++)
        PUSH(rest->slices, delivery->slices.at[i]);
    for (uint32_t i = stored; i < delivery->stored.count; i++)
        PUSH(rest->stored, delivery->stored.at[i]);
    /* A seed that the rest would load at once becomes its own. */
    bool reseeds = rest->slices.count && rest->slices.at[0].source == SLICE_RESEEDED;
    if (reseeds) {
        *state = generator_from_seed(chip, &delivery->seeds.at[seeds]);
        rest->slices.at[0].source = SLICE_GENERATED;
    }
    for (uint32_t i = seeds + reseeds; i < delivery->seeds.count; i++)
        PUSH(rest->seeds, delivery->seeds.at[i]);
    delivery->slices.count = slices;
    delivery->seeds.count = seeds;
    delivery->stored.count = stored;
}

Block block_split(const Chip *chip, const Mode *mode, Block *block, uint32_t patterns) {
    Block rest = {
        .kind = block->kind, .patterns = block->patterns - patterns, .random = block->random};
    GeneratorState state = generator_from_seed(chip, &block->seed);
    if (block->kind == BLOCK_SEED) {
        uint64_t passed = patterns_passed(block, patterns);
        if (block->passed_over) {
            rest.passed_over =
                duplicate(block->passed_over + patterns, rest.patterns, sizeof(uint32_t));
        }
        generator_advance(chip, &state, (patterns + passed) * pattern_steps(chip, mode));
    } else {
        rest.delivery = NEW(Delivery, 1);
        split_delivery(chip, block->delivery, patterns, rest.delivery, &state);
    }
    if (block->kind == BLOCK_STREAM) {
        stream_choose_code(chip, mode, block->delivery);
        stream_choose_code(chip, mode, rest.delivery);
    }
    rest.seed = generator_to_seed(chip, &state);
    block->patterns = patterns;
    return rest;
}

void block_free(Block *block) {
    free(block->passed_over);
    delivery_free(block->delivery);
    *block = (Block){0};
}

void blocks_free(Blocks *blocks) {
    for (uint32_t i = 0; i < blocks->count; i++)
        block_free(&blocks->at[i]);
    free(blocks->at);
    *blocks = (Blocks){0};
}
