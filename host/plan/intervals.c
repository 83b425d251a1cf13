#include "plan/intervals.h"

#include <inttypes.h>

#include "image/delivery.h"

/* Each keeps the cost of a fault's simulation in step with the patterns that it has survived. */
static const uint32_t growing_patterns[] = {BATCH_PATTERNS, 16 * BATCH_PATTERNS,
                                            512 * BATCH_PATTERNS};

typedef struct {
    const Chip *chip;
    const Mode *mode;
    const CutLimits *limits;
    Blocks *blocks;
    uint32_t next; /* The first block that no interval has taken yet. */
} Cutter;

void interval_free(Interval *interval) {
    blocks_free(&interval->blocks);
    free(interval->program.at);
    *interval = (Interval){0};
}

Cost interval_cost(const Chip *chip, const Interval *interval) {
    const Blocks *blocks = &interval->blocks;
    Bytes program = program_pack(chip, &interval->mode, blocks->at, blocks->count);
    Cost cost = {interval_overhead_cycles(chip, &interval->mode, blocks->at[0].kind),
                 image_interval_bytes(chip) + program.count};
    free(program.at);
    for (uint32_t i = 0; i < blocks->count; i++)
        cost.cycles += block_cycles(chip, &interval->mode, &blocks->at[i]);
    return cost;
}

static uint64_t cycles_of_first(const Cutter *cutter, const Block *block, uint32_t patterns) {
    Block head = *block;
    head.patterns = patterns;
    if (block->kind == BLOCK_SEED)
        return block_cycles(cutter->chip, cutter->mode, &head);
    Delivery delivery = *block->delivery;
    delivery.slices.count = delivery.seeds.count = 0;
    while (patterns) {
        Slice slice = delivery.slices.at[delivery.slices.count++];
        delivery.seeds.count += slice.source == SLICE_RESEEDED;
        patterns -= slice.last;
    }
    head.delivery = &delivery;
    return block_cycles(cutter->chip, cutter->mode, &head);
}

static uint32_t patterns_within(const Cutter *cutter, const Block *block, uint64_t cycles) {
    if (block_cycles(cutter->chip, cutter->mode, block) <= cycles)
        return block->patterns;
    uint32_t fit = 0, too_many = block->patterns;
    while (too_many - fit > 1) {
        uint32_t middle = fit + (too_many - fit) / 2;
        *(cycles_of_first(cutter, block, middle) <= cycles ? &fit : &too_many) = middle;
    }
    return fit;
}

/* A seed need not run up to its first pattern: it can start there. */
static void start_at_first_pattern(const Cutter *cutter, Block *block) {
    if (!block->passed_over || !block->passed_over[0])
        return;
    GeneratorState state = generator_from_seed(cutter->chip, &block->seed);
    generator_advance(cutter->chip, &state,
                      (uint64_t)block->passed_over[0] * pattern_steps(cutter->chip, cutter->mode));
    block->seed = generator_to_seed(cutter->chip, &state);
    block->passed_over[0] = 0;
}

/* How many patterns the next interval should have. It also takes a short rest of its phase. */
static uint64_t wanted_patterns(const Cutter *cutter, uint32_t intervals_before) {
    const Block *blocks = cutter->blocks->at;
    if (!cutter->limits->growing)
        return UINT64_MAX;
    uint64_t wanted = growing_patterns[MIN(intervals_before, COUNT_OF(growing_patterns) - 1)];
    uint64_t left = 0;
    for (uint32_t i = cutter->next; i < cutter->blocks->count && left <= 2 * wanted &&
                                    blocks[i].random == blocks[cutter->next].random;
         i++)
        left += blocks[i].patterns;
    return left <= 2 * wanted ? left : wanted;
}

/* Moves blocks into the interval while they fit. A split costs a seed, so only the random phase is
   split for the sake of `patterns`, and a block that would fit an interval of its own waits for one
   unless this is the `last`. */
static void fill_interval(Cutter *cutter, Interval *interval, uint64_t cycles, uint64_t patterns,
                          bool last) {
    const Chip *chip = cutter->chip;
    bool random = cutter->blocks->at[cutter->next].random;
    uint64_t room = cycles;
    while (patterns && cutter->next < cutter->blocks->count) {
        Block *block = &cutter->blocks->at[cutter->next], taken;
        start_at_first_pattern(cutter, block);
        uint32_t fit = block->random == random ? patterns_within(cutter, block, room) : 0;
        bool waits =
            fit < block->patterns && !last && block_cycles(chip, cutter->mode, block) <= cycles;
        if (!fit || waits)
            return;
        fit = (uint32_t)(random ? MIN(fit, patterns) : fit);
        taken = *block;
        if (fit == block->patterns)
            cutter->next++;
        else
            *block = block_split(chip, cutter->mode, &taken, fit);
        PUSH(interval->blocks, taken);
        room -= block_cycles(chip, cutter->mode, &taken);
        patterns -= MIN(patterns, fit);
    }
}

/* Drops patterns from the end until the interval fits or is empty, and gives how many. */
static uint64_t trim_to_bytes(const Chip *chip, Interval *interval, uint64_t bytes) {
    uint64_t dropped = 0, size;
    while (interval->blocks.count && (size = interval_cost(chip, interval).bytes) > bytes) {
        Block *block = &interval->blocks.at[interval->blocks.count - 1];
        uint64_t excess_bits = 8 * (size - bytes), bits = block_bits(chip, &interval->mode, block);
        uint64_t drop = MAX(1, excess_bits * block->patterns / bits / 2);
        if (drop < block->patterns && (block->kind != BLOCK_SEED || block->passed_over)) {
            Block rest =
                block_split(chip, &interval->mode, block, block->patterns - (uint32_t)drop);
            block_free(&rest);
            dropped += drop;
        } else {
            dropped += block->patterns;
            block_free(block);
            interval->blocks.count--;
        }
    }
    return dropped;
}

static bool too_long(const Cutter *cutter, uint64_t overhead, Error *error) {
    return FAIL(error,
                "--interval-cycles %" PRIu64 " is too few: with its seed and its unload, one "
                "pattern takes %" PRIu64 " cycles",
                cutter->limits->interval_cycles,
                overhead + cycles_of_first(cutter, &cutter->blocks->at[cutter->next], 1));
}

bool intervals_cut(const Chip *chip, const Mode *mode, const CutLimits *limits, Blocks *blocks,
                   Intervals *intervals, uint64_t *dropped, Error *error) {
    Cutter cutter = {chip, mode, limits, blocks, 0};
    Cost left = limits->total;
    bool ok = true, full = false;
    for (uint32_t made = 0; !full && cutter.next < blocks->count; made++) {
        uint64_t overhead = interval_overhead_cycles(chip, mode, blocks->at[cutter.next].kind);
        uint64_t cycles = MIN(left.cycles, limits->interval_cycles);
        bool last = left.cycles <= limits->interval_cycles;
        Interval interval = {.mode = *mode};
        fill_interval(&cutter, &interval, cycles - MIN(cycles, overhead),
                      wanted_patterns(&cutter, made), last);
        ok = interval.blocks.count || last || too_long(&cutter, overhead, error);
        uint64_t trimmed = trim_to_bytes(chip, &interval, left.bytes);
        *dropped += trimmed;
        full = trimmed || !interval.blocks.count;
        if (!interval.blocks.count) {
            interval_free(&interval);
            break;
        }
        Cost cost = interval_cost(chip, &interval);
        left = (Cost){left.cycles - cost.cycles, left.bytes - cost.bytes};
        PUSH(*intervals, interval);
    }
    for (uint32_t i = cutter.next; i < blocks->count; i++) {
        *dropped += blocks->at[i].patterns;
        block_free(&blocks->at[i]);
    }
    free(blocks->at);
    *blocks = (Blocks){0};
    return ok;
}
