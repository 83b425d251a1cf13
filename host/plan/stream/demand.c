#include "plan/stream/demand.h"

#include "base/random.h"

/* Where the bit that a chain takes on that row comes to rest. NONE: it passes through. */
static uint32_t resting_cell(const Chip *chip, uint32_t chain, uint32_t row, PatternWord *word) {
    const Indices *cells = &chip->chains[chain].cells;
    uint32_t position = row < chip->length ? chip->length - 1 - row : 0;
    *word = row < chip->length ? WORD_LOAD : WORD_LAUNCH;
    return position < cells->count ? cells->at[position] : NONE;
}

static void add_row(Demand *demand, const Patterns *cubes, uint32_t cube, uint32_t row,
                    uint32_t *starts) {
    const Chip *chip = demand->chip;
    for (uint32_t chain = 0; chain < chip->chain_count; chain++) {
        PatternWord word;
        uint32_t cell = resting_cell(chip, chain, row, &word);
        Logic value = cell == NONE ? LOGIC_X : patterns_get(cubes, cube, word, cell);
        if (value != LOGIC_X)
            PUSH(demand->care, (CareBit){(uint16_t)chain, value == LOGIC_1});
        starts[chip->chains[chain].bundle + 1] = demand->care.count;
    }
}

Demand demand_new(const Chip *chip, const Mode *mode, const Patterns *cubes, uint32_t first,
                  uint32_t count) {
    Demand demand = {.chip = chip,
                     .mode = mode,
                     .patterns = count,
                     .rows = chip->length + (mode->capture == LBIST_CAPTURE_LOS)};
    demand.starts = NEW(uint32_t, (size_t)count * demand.rows * chip->bundle_count + 1);
    RESERVE(demand.care, 1);
    uint32_t *starts = demand.starts;
    for (uint32_t cube = first; cube < first + count; cube++)
        for (uint32_t row = 0; row < demand.rows; row++, starts += chip->bundle_count)
            add_row(&demand, cubes, cube, row, starts);
    return demand;
}

void demand_free(Demand *demand) {
    free(demand->starts);
    free(demand->care.at);
}

uint16_t cursor_waiting(const Demand *demand, const Cursor *cursor) {
    uint32_t waiting = 0;
    for (uint32_t bundle = 0; bundle < demand->chip->bundle_count; bundle++)
        waiting |= (uint32_t)(cursor->shifts[bundle] < demand->chip->length) << bundle;
    return (uint16_t)waiting;
}

uint16_t cursor_turn(const Demand *demand, const Cursor *cursor, uint32_t width) {
    uint16_t waiting = cursor_waiting(demand, cursor);
    return waiting ? turn_bundles(demand->chip, width, lowest_one(waiting) / width)
                   : turn_bundles(demand->chip, MAX_BUNDLES, 0);
}

bool cursor_advance(const Demand *demand, Cursor *cursor, uint32_t bundles) {
    uint32_t count = demand->chip->bundle_count;
    for (; bundles; bundles &= bundles - 1) {
        CareBits care = cursor_care(demand, cursor, lowest_one(bundles));
        cursor->care_bits += (uint32_t)(care.end - care.at);
        cursor->shifts[lowest_one(bundles)]++;
        cursor->slices++;
    }
    for (uint32_t bundle = 0; bundle < count; bundle++)
        if (cursor->shifts[bundle] < demand->rows)
            return false;
    *cursor = (Cursor){cursor->pattern + 1, {0}, cursor->care_bits, cursor->slices};
    INVARIANT(cursor->care_bits == demand->starts[(size_t)cursor->pattern * demand->rows * count]);
    return true;
}

/* X bits are filled at random, which detects the most other faults by chance. */
static void store_slice(const Demand *demand, const Cursor *cursor, uint32_t bundles,
                        Bytes *stored) {
    ChainRange span = bundle_chains(demand->chip, bundles);
    Random random = {hash_add(demand->care.count, cursor->slices)};
    uint32_t first = stored->count;
    for (uint32_t chain = span.first; chain < span.end; chain++)
        PUSH(*stored, random_next(&random) & 1);
    for (; bundles; bundles &= bundles - 1) {
        CareBits care = cursor_care(demand, cursor, lowest_one(bundles));
        for (; care.at < care.end; care.at++)
            stored->at[first + care.at->chain - span.first] = care.at->value;
    }
}

void deliver_slice(const Demand *demand, Cursor *cursor, ScanSlice slice, Delivery *delivery) {
    INVARIANT(slice.gap <= (slice.source == SLICE_GENERATED ? LBIST_MAX_STEP_CLOCKS : 0));
    INVARIANT(count_ones(slice.bundles) <= demand->mode->together ||
              !cursor_waiting(demand, cursor));
    if (slice.source == SLICE_STORED)
        store_slice(demand, cursor, slice.bundles, &delivery->stored);
    slice.last = cursor_advance(demand, cursor, slice.bundles);
    PUSH(delivery->slices, slice);
}

typedef struct {
    const Chip *chip;
    uint32_t threshold;
    PrpgState state;
    const uint8_t *stored;
    uint32_t shifts[MAX_BUNDLES];
} Receiver;

static void receive_slice(Receiver *receiver, ScanSlice slice, Patterns *patterns) {
    const Chip *chip = receiver->chip;
    ChainRange span = bundle_chains(chip, slice.bundles);
    for (uint32_t chain = span.first; chain < span.end; chain++) {
        bool value = slice.source == SLICE_STORED
                         ? *receiver->stored++
                         : prpg_scan_in(chip, &receiver->state, receiver->threshold, chain);
        uint32_t bundle = chip->chains[chain].bundle;
        PatternWord word;
        uint32_t cell = resting_cell(chip, chain, receiver->shifts[bundle], &word);
        if (slice.bundles >> bundle & 1 && cell != NONE)
            patterns_set(patterns, patterns->count - 1, word, cell, value ? LOGIC_1 : LOGIC_0);
    }
    for (uint32_t bundle = 0; bundle < chip->bundle_count; bundle++)
        receiver->shifts[bundle] =
            slice.last ? 0 : receiver->shifts[bundle] + ((uint32_t)slice.bundles >> bundle & 1u);
}

void received_patterns(const Chip *chip, const Mode *mode, const Burst *burst, Patterns *patterns) {
    const Delivery *delivery = burst->delivery;
    Receiver receiver = {
        chip, mode->threshold, prpg_from_seed(chip, &burst->seed), delivery->stored.at, {0}};
    for (uint32_t i = 0, seeds = 0; i < delivery->slices.count; i++) {
        ScanSlice slice = delivery->slices.at[i];
        if (!i || delivery->slices.at[i - 1].last)
            patterns_add(patterns);
        if (slice.source == SLICE_RESEEDED)
            receiver.state = prpg_from_seed(chip, &delivery->seeds.at[seeds++]);
        prpg_advance(chip, &receiver.state, slice.gap);
        receive_slice(&receiver, slice, patterns);
        prpg_advance(chip, &receiver.state, 1);
    }
}
