#include "image/delivery.h"

#include "base/invariant.h"

/* A slice, and in the run code those that follow it with no gap. */
typedef struct {
    ScanSlice slice;
    uint32_t run;
    uint32_t clock; /* On which it starts, counted from its pattern's first. */
} Step;

typedef ARRAY(Step) Steps;

ChainRange bundle_chains(const Chip *chip, uint32_t bundles) {
    INVARIANT(bundles && !(bundles >> chip->bundle_count));
    ChainRange span = {0, chip->chain_count};
    while (!(bundles >> chip->chains[span.first].bundle & 1))
        span.first++;
    while (!(bundles >> chip->chains[span.end - 1].bundle & 1))
        span.end--;
    return span;
}

uint16_t turn_bundles(const Chip *chip, uint32_t width, uint32_t turn) {
    return (uint16_t)(low_bits(width) << turn * width & low_bits(chip->bundle_count));
}

uint32_t choice_bits(const Chip *chip, enum lbist_choice choice) {
    if (choice == LBIST_CHOICE_SEVERAL)
        return chip->bundle_count;
    bool named = choice == LBIST_CHOICE_ONE && chip->bundle_count > 1;
    return named ? highest_one(chip->bundle_count - 1) + 1 : 0;
}

static enum lbist_choice simplest_choice(const Chip *chip, const Mode *mode,
                                         const Delivery *delivery) {
    bool as_run = true, in_turn = true, single = true;
    for (uint32_t i = 0, place = 0; i < delivery->slices.count; i++) {
        ScanSlice slice = delivery->slices.at[i];
        if (!slice_is_launch(mode, slice)) {
            uint32_t turn = place / chip->length;
            as_run = as_run && slice.bundles == turn_bundles(chip, mode->together, turn);
            in_turn = in_turn && slice.bundles == turn_bundles(chip, 1, turn);
            single = single && count_ones(slice.bundles) == 1;
        }
        place = slice.last ? 0 : place + 1;
    }
    if (as_run || in_turn)
        return as_run ? LBIST_CHOICE_AS_RUN : LBIST_CHOICE_IN_TURN;
    return single ? LBIST_CHOICE_ONE : LBIST_CHOICE_SEVERAL;
}

static Steps cut_into_steps(const Delivery *delivery, const StreamCode *code) {
    Steps steps = {0};
    for (uint32_t i = 0, clock = 0; i < delivery->slices.count; i++) {
        ScanSlice slice = delivery->slices.at[i];
        clock += slice.gap;
        if (code->code == LBIST_CODE_RUNS && steps.count &&
            steps.at[steps.count - 1].run < LBIST_MAX_STEP_CLOCKS &&
            slice_continues_run(delivery->slices.at[i - 1], slice, code->choice))
            steps.at[steps.count - 1].run++;
        else
            PUSH(steps, (Step){slice, 1, clock});
        clock = slice.last ? 0 : clock + 1;
    }
    return steps;
}

static uint32_t step_symbol(const Step *step, const StreamCode *code) {
    uint32_t value = code->code == LBIST_CODE_NUMBERS ? step->clock : step->slice.gap;
    return slice_symbol(step->slice.source, value, code);
}

static void put_symbol(BitWriter *out, uint32_t symbol, const StreamCode *code) {
    INVARIANT(code->code != LBIST_CODE_NUMBERS || symbol <= low_bits(code->gap_order + 1));
    if (code->code == LBIST_CODE_NUMBERS)
        put_bits(out, symbol, code->gap_order + 1);
    else if (code->code == LBIST_CODE_BITMAP)
        put_prefix(out, symbol);
    else
        put_number(out, symbol, code->gap_order);
}

static bool fit_numbers(const Steps *steps, StreamCode *code) {
    uint32_t highest = 1;
    for (uint32_t i = 0; i < steps->count; i++)
        highest = MAX(highest, step_symbol(&steps->at[i], code));
    code->gap_order = highest_one(highest);
    return code->gap_order < ORDER_COUNT;
}

/* How often each gap occurs, and then how often a seed and a stored slice do. */
typedef struct {
    uint64_t gaps[LBIST_MAX_STEP_CLOCKS + 1], escapes[2];
    uint32_t gap_end;
} Census;

/* Slides the two escapes up through the gaps, and keeps the place where all take fewest bits. */
static uint64_t fit_escape(const Census *census, StreamCode *code) {
    uint64_t gap_bits = 0, fewest = UINT64_MAX;
    for (uint32_t gap = 0; gap < census->gap_end; gap++)
        gap_bits += census->gaps[gap] * symbol_bits(gap + 2, code);
    for (uint32_t escape = 0; escape <= census->gap_end; escape++) {
        uint64_t bits = gap_bits + number_bits(escape, 0) +
                        census->escapes[0] * symbol_bits(escape, code) +
                        census->escapes[1] * symbol_bits(escape + 1, code);
        if (bits < fewest) {
            fewest = bits;
            code->escape = escape;
        }
        if (escape < census->gap_end)
            gap_bits -=
                census->gaps[escape] * (symbol_bits(escape + 2, code) - symbol_bits(escape, code));
    }
    return fewest;
}

static void fit_gaps(const Steps *steps, StreamCode *code) {
    Census census = {0};
    Indices runs = {0};
    for (uint32_t i = 0; i < steps->count; i++) {
        ScanSlice slice = steps->at[i].slice;
        if (slice.source == SLICE_GENERATED) {
            census.gaps[slice.gap]++;
            census.gap_end = MAX(census.gap_end, slice.gap + 1u);
        } else {
            census.escapes[slice.source == SLICE_STORED]++;
        }
        if (code->code == LBIST_CODE_RUNS && slice.source != SLICE_STORED)
            PUSH(runs, steps->at[i].run - 1);
    }
    code->run_order = best_order(&runs);
    free(runs.at);
    uint64_t fewest = UINT64_MAX;
    for (StreamCode tried = *code; tried.gap_order < ORDER_COUNT; tried.gap_order++) {
        uint64_t bits = fit_escape(&census, &tried);
        if (bits < fewest) {
            fewest = bits;
            *code = tried;
        }
    }
}

bool stream_fit_code(const Chip *chip, const Mode *mode, const Delivery *delivery,
                     enum lbist_code code, StreamCode *fitted) {
    *fitted = (StreamCode){.code = code, .choice = simplest_choice(chip, mode, delivery)};
    Steps steps = cut_into_steps(delivery, fitted);
    bool fits = true;
    if (code == LBIST_CODE_NUMBERS)
        fits = fit_numbers(&steps, fitted);
    else
        fit_gaps(&steps, fitted);
    free(steps.at);
    return fits;
}

void stream_choose_code(const Chip *chip, const Mode *mode, Delivery *delivery) {
    Delivery tried = *delivery;
    Burst burst = {.kind = BURST_STREAM, .patterns = 1, .delivery = &tried};
    uint64_t fewest = UINT64_MAX;
    for (enum lbist_code code = LBIST_CODE_NUMBERS; code <= LBIST_CODE_RUNS; code++) {
        if (!stream_fit_code(chip, mode, delivery, code, &tried.code))
            continue;
        uint64_t bits = burst_bits(chip, mode, &burst);
        if (bits < fewest) {
            fewest = bits;
            delivery->code = tried.code;
        }
    }
}

static void put_stored(BitWriter *out, const Bytes *stored, uint32_t first, uint32_t count) {
    INVARIANT(first + count <= stored->count);
    for (uint32_t i = first; i < first + count; i++)
        put_bits(out, stored->at[i], 1);
}

static void put_stream_head(BitWriter *out, const Chip *chip, const Burst *burst) {
    const StreamCode *code = &burst->delivery->code;
    put_bits(out, LBIST_GROUP_STREAM, LBIST_TAG_BITS);
    put_number(out, burst->patterns - 1, 0);
    put_bits(out, code->code, LBIST_TAG_BITS);
    put_bits(out, code->choice, LBIST_TAG_BITS);
    put_bits(out, code->gap_order, LBIST_ORDER_BITS);
    if (code->code == LBIST_CODE_RUNS)
        put_bits(out, code->run_order, LBIST_ORDER_BITS);
    put_number(out, code->escape, 0);
    put_seed(out, chip, &burst->seed);
}

void put_stream(BitWriter *out, const Chip *chip, const Mode *mode, const Burst *burst) {
    const Delivery *delivery = burst->delivery;
    const StreamCode *code = &delivery->code;
    put_stream_head(out, chip, burst);
    Steps steps = cut_into_steps(delivery, code);
    uint32_t seeds = 0, stored = 0;
    for (uint32_t i = 0; i < steps.count; i++) {
        ScanSlice slice = steps.at[i].slice;
        put_symbol(out, step_symbol(&steps.at[i], code), code);
        if (!slice_is_launch(mode, slice))
            put_bits(out,
                     code->choice == LBIST_CHOICE_ONE ? lowest_one(slice.bundles) : slice.bundles,
                     choice_bits(chip, code->choice));
        if (slice.source == SLICE_STORED) {
            ChainRange span = bundle_chains(chip, slice.bundles);
            put_stored(out, &delivery->stored, stored, span.end - span.first);
            stored += span.end - span.first;
            continue;
        }
        if (code->code == LBIST_CODE_RUNS)
            put_number(out, steps.at[i].run - 1, code->run_order);
        if (slice.source == SLICE_RESEEDED)
            put_seed(out, chip, &delivery->seeds.at[seeds++]);
    }
    INVARIANT(seeds == delivery->seeds.count && stored == delivery->stored.count);
    free(steps.at);
}

void put_vectors(BitWriter *out, const Burst *burst, bool zero_seed_first) {
    put_bits(out, LBIST_GROUP_VECTORS, LBIST_TAG_BITS);
    put_number(out, burst->patterns - 1, 0);
    put_bits(out, zero_seed_first, 1);
    put_stored(out, &burst->delivery->stored, 0, burst->delivery->stored.count);
}

uint64_t delivery_clocks(const Delivery *delivery) {
    uint64_t clocks = delivery->slices.count;
    for (uint32_t i = 0; i < delivery->slices.count; i++)
        clocks += delivery->slices.at[i].gap;
    return clocks;
}

void delivery_free(Delivery *delivery) {
    if (!delivery)
        return;
    free(delivery->slices.at);
    free(delivery->seeds.at);
    free(delivery->stored.at);
    free(delivery);
}
