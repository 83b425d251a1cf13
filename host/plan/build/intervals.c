#include "plan/build/intervals.h"

#include <inttypes.h>

#include "image/delivery.h"

/* Each keeps the cost of a fault's simulation in step with the patterns that it has survived. */
static const uint32_t growing_patterns[] = {BATCH_PATTERNS, 16 * BATCH_PATTERNS,
                                            512 * BATCH_PATTERNS};

typedef struct {
    const Chip *chip;
    const Mode *mode;
    const CutLimits *limits;
    Bursts *bursts;
    uint32_t next; /* The first burst that no interval has taken yet. */
} Cutter;

static uint64_t cycles_of_first(const Cutter *cutter, const Burst *burst, uint32_t patterns) {
    Burst head = *burst;
    head.patterns = patterns;
    if (burst_is_seed(burst))
        return burst_cycles(cutter->chip, cutter->mode, &head);
    Delivery delivery = *burst->delivery;
    delivery.slices.count = delivery.seeds.count = 0;
    while (patterns) {
        ScanSlice slice = delivery.slices.at[delivery.slices.count++];
        delivery.seeds.count += slice.source == SLICE_RESEEDED;
        patterns -= slice.last;
    }
    head.delivery = &delivery;
    return burst_cycles(cutter->chip, cutter->mode, &head);
}

static uint32_t patterns_within(const Cutter *cutter, const Burst *burst, uint64_t cycles) {
    if (burst_cycles(cutter->chip, cutter->mode, burst) <= cycles)
        return burst->patterns;
    uint32_t fit = 0, too_many = burst->patterns;
    while (too_many - fit > 1) {
        uint32_t middle = fit + (too_many - fit) / 2;
        *(cycles_of_first(cutter, burst, middle) <= cycles ? &fit : &too_many) = middle;
    }
    return fit;
}

/* A seed need not run up to its first pattern: it can start there. */
static void start_at_first_pattern(const Cutter *cutter, Burst *burst) {
    if (!burst->passed_over || !burst->passed_over[0])
        return;
    PrpgState state = prpg_from_seed(cutter->chip, &burst->seed);
    prpg_advance(cutter->chip, &state,
                 (uint64_t)burst->passed_over[0] * pattern_steps(cutter->chip, cutter->mode));
    burst->seed = prpg_to_seed(cutter->chip, &state);
    burst->passed_over[0] = 0;
}

/* An interval holds one phase, and either fed seeds of equal patterns or none. */
static bool go_together(const Burst *first, const Burst *other) {
    bool fed = first->kind == BURST_FED;
    return first->random == other->random && fed == (other->kind == BURST_FED) &&
           (!fed || first->patterns == other->patterns);
}

/* How many patterns the next interval should have. It also takes a short rest of its phase. */
static uint64_t wanted_patterns(const Cutter *cutter, uint32_t intervals_before) {
    const Burst *bursts = cutter->bursts->at;
    if (!cutter->limits->growing)
        return UINT64_MAX;
    uint64_t wanted = growing_patterns[MIN(intervals_before, COUNT_OF(growing_patterns) - 1)];
    uint64_t left = 0;
    for (uint32_t i = cutter->next; i < cutter->bursts->count && left <= 2 * wanted &&
                                    go_together(&bursts[cutter->next], &bursts[i]);
         i++)
        left += bursts[i].patterns;
    return left <= 2 * wanted ? left : wanted;
}

/* Moves bursts into the interval while they fit. A split costs a seed, so only the random phase is
   split for the sake of `patterns`, and a burst that would fit an interval of its own waits for one
   unless this is the `last`. */
static void fill_interval(Cutter *cutter, Interval *interval, uint64_t cycles, uint64_t patterns,
                          bool last) {
    const Chip *chip = cutter->chip;
    const Burst first = cutter->bursts->at[cutter->next];
    bool random = first.random;
    uint64_t room = cycles;
    while (patterns && cutter->next < cutter->bursts->count) {
        Burst *burst = &cutter->bursts->at[cutter->next], taken;
        start_at_first_pattern(cutter, burst);
        uint32_t fit = go_together(&first, burst) ? patterns_within(cutter, burst, room) : 0;
        bool waits =
            fit < burst->patterns && !last && burst_cycles(chip, cutter->mode, burst) <= cycles;
        bool is_odd = burst->kind == BURST_FED && fit < burst->patterns && interval->bursts.count;
        if (!fit || waits || is_odd)
            return;
        fit = (uint32_t)(random ? MIN(fit, patterns) : fit);
        taken = *burst;
        if (fit == burst->patterns)
            cutter->next++;
        else
            *burst = burst_split(chip, cutter->mode, &taken, fit);
        PUSH(interval->bursts, taken);
        interval->mode.expand = taken.kind == BURST_FED ? fed_expand(taken.patterns) : 0;
        INVARIANT(taken.patterns > 0 && burst_cycles(chip, cutter->mode, &taken) <= room);
        room -= burst_cycles(chip, cutter->mode, &taken);
        patterns -= MIN(patterns, fit);
    }
}

/* Drops patterns from the end until the interval fits or is empty, and gives how many. */
static uint64_t trim_to_bytes(const Chip *chip, Interval *interval, uint64_t bytes) {
    uint64_t dropped = 0, size;
    while (interval->bursts.count && (size = interval_cost(chip, interval).bytes) > bytes) {
        Burst *burst = &interval->bursts.at[interval->bursts.count - 1];
        uint64_t excess_bits = 8 * (size - bytes), bits = burst_bits(chip, &interval->mode, burst);
        uint64_t drop = MAX(1, excess_bits * burst->patterns / bits / 2);
        if (drop < burst->patterns && (!burst_is_seed(burst) || burst->passed_over)) {
            Burst rest =
                burst_split(chip, &interval->mode, burst, burst->patterns - (uint32_t)drop);
            burst_free(&rest);
            dropped += drop;
        } else {
            dropped += burst->patterns;
            burst_free(burst);
            interval->bursts.count--;
        }
    }
    return dropped;
}

static bool too_long(const Cutter *cutter, uint64_t overhead, Error *error) {
    return FAIL(error,
                "--interval-cycles %" PRIu64 " is too few: with its seed and its unload, one "
                "pattern takes %" PRIu64 " cycles",
                cutter->limits->interval_cycles,
                overhead + cycles_of_first(cutter, &cutter->bursts->at[cutter->next], 1));
}

bool intervals_cut(const Chip *chip, const Mode *mode, const CutLimits *limits, Bursts *bursts,
                   Intervals *intervals, uint64_t *dropped, Error *error) {
    Cutter cutter = {chip, mode, limits, bursts, 0};
    Cost left = limits->total;
    uint64_t serial_bytes = limits->serial_bytes;
    bool ok = true, full = false;
    for (uint32_t made = 0; !full && cutter.next < bursts->count; made++) {
        if (bursts->at[cutter.next].kind != BURST_FED) {
            left.bytes -= MIN(left.bytes, serial_bytes);
            serial_bytes = 0;
        }
        uint64_t overhead = interval_overhead_cycles(chip, mode, bursts->at[cutter.next].kind);
        uint64_t cycles = MIN(left.cycles, limits->interval_cycles);
        bool last = left.cycles <= limits->interval_cycles;
        Interval interval = {.mode = *mode};
        fill_interval(&cutter, &interval, cycles - MIN(cycles, overhead),
                      wanted_patterns(&cutter, made), last);
        ok = interval.bursts.count || last || too_long(&cutter, overhead, error);
        uint64_t trimmed = trim_to_bytes(chip, &interval, left.bytes);
        *dropped += trimmed;
        full = trimmed || !interval.bursts.count;
        if (!interval.bursts.count) {
            interval_free(&interval);
            break;
        }
        Cost cost = interval_cost(chip, &interval);
        INVARIANT(cost.cycles <= left.cycles && cost.bytes <= left.bytes);
        left = (Cost){left.cycles - cost.cycles, left.bytes - cost.bytes};
        PUSH(*intervals, interval);
    }
    for (uint32_t i = cutter.next; i < bursts->count; i++) {
        *dropped += bursts->at[i].patterns;
        burst_free(&bursts->at[i]);
    }
    free(bursts->at);
    *bursts = (Bursts){0};
    return ok;
}

Cost intervals_measure(const Chip *chip, const Mode *mode, CutLimits limits, const Bursts *bursts) {
    Bursts copies = {0};
    for (uint32_t i = 0; i < bursts->count; i++)
        PUSH(copies, burst_copy(&bursts->at[i]));
    limits.total = (Cost){UINT64_MAX, UINT64_MAX};
    Intervals intervals = {0};
    Error unused;
    intervals_cut(chip, mode, &limits, &copies, &intervals, &(uint64_t){0}, &unused);
    Cost sum = {0};
    for (uint32_t i = 0; i < intervals.count; i++) {
        Cost cost = interval_cost(chip, &intervals.at[i]);
        sum = (Cost){sum.cycles + cost.cycles, sum.bytes + cost.bytes};
        if (intervals.at[i].bursts.at[0].kind != BURST_FED) {
            sum.bytes += limits.serial_bytes;
            limits.serial_bytes = 0;
        }
        interval_free(&intervals.at[i]);
    }
    free(intervals.at);
    return sum;
}
