#include "image/seed_groups.h"

#include "base/invariant.h"

/* A group states each burst's pattern count in one of ORDER_COUNT codes, or once for all. */
enum { SAME_COUNT = ORDER_COUNT, STYLE_COUNT };

/* What a group's head is taken to cost before its length is known. Too low a guess cuts groups that
   do not pay for their heads; too high a one keeps bursts in a code that suits them badly. */
enum { TYPICAL_HEAD_BITS = 14 };

typedef struct {
    uint8_t style_before; /* Of the burst before. */
    bool starts_group;
} Link;

uint64_t patterns_passed(const Burst *burst, uint32_t patterns) {
    uint64_t passed = 0;
    for (uint32_t i = 0; burst->passed_over && i < patterns; i++)
        passed += burst->passed_over[i];
    return passed;
}

static bool passes_any(const Burst *burst) {
    return patterns_passed(burst, burst->patterns) > 0;
}

/* Appends the patterns passed over before each run of the burst, and the run's length minus 1. */
static void list_runs(const Burst *burst, Indices *gaps, Indices *runs) {
    for (uint32_t i = 0; i < burst->patterns; i++) {
        uint32_t gap = burst->passed_over ? burst->passed_over[i] : 0;
        if (i && !gap) {
            runs->at[runs->count - 1]++;
        } else {
            PUSH(*gaps, gap);
            PUSH(*runs, 0);
        }
    }
}

static void put_group(BitWriter *out, const Chip *chip, const Burst *bursts, uint32_t count) {
    uint32_t least = UINT32_MAX, most = 0;
    bool passes = passes_any(bursts);
    Indices extra = {0}, gaps = {0}, runs = {0};
    for (uint32_t i = 0; i < count; i++) {
        INVARIANT(bursts[i].patterns > 0 && passes_any(&bursts[i]) == passes);
        least = MIN(least, bursts[i].patterns);
        most = MAX(most, bursts[i].patterns);
        if (passes)
            list_runs(&bursts[i], &gaps, &runs);
    }
    for (uint32_t i = 0; most > least && i < count; i++)
        PUSH(extra, bursts[i].patterns - least);
    uint32_t count_order = best_order(&extra);
    uint32_t gap_order = best_order(&gaps), run_order = best_order(&runs);

    put_bits(out, LBIST_GROUP_SEEDS, LBIST_TAG_BITS);
    put_number(out, count - 1, 0);
    put_number(out, least - 1, 0);
    put_bits(out, count_order << 1 | (most > least), most > least ? 1 + LBIST_ORDER_BITS : 1);
    put_bits(out, passes, 1);
    if (passes)
        put_bits(out, run_order << LBIST_ORDER_BITS | gap_order, 2 * LBIST_ORDER_BITS);
    for (uint32_t i = 0, run = 0; i < count; i++) {
        if (i < extra.count)
            put_number(out, extra.at[i], count_order);
        put_seed(out, chip, &bursts[i].seed);
        for (uint32_t done = 0; run < runs.count && done < bursts[i].patterns; run++) {
            put_number(out, gaps.at[run], gap_order);
            put_number(out, runs.at[run], run_order);
            done += runs.at[run] + 1;
        }
    }
    free(extra.at);
    free(gaps.at);
    free(runs.at);
}

static uint32_t cheapest_style(const uint64_t bits[STYLE_COUNT]) {
    uint32_t best = 0;
    for (uint32_t style = 1; style < STYLE_COUNT; style++)
        if (bits[style] < bits[best])
            best = style;
    return best;
}

/* A shortest path over the bursts and the styles. The caller frees the flags. */
static bool *find_group_starts(const Burst *bursts, uint32_t count) {
    Link *links = NEW(Link, (size_t)count * STYLE_COUNT);
    uint64_t bits[STYLE_COUNT] = {0};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t best = cheapest_style(bits);
        uint64_t new_group = bits[best] + TYPICAL_HEAD_BITS;
        uint32_t value = bursts[i].patterns - 1;
        bool alike = i && passes_any(&bursts[i]) == passes_any(&bursts[i - 1]);
        for (uint32_t style = 0; style < STYLE_COUNT; style++) {
            bool same = style == SAME_COUNT;
            uint64_t start = new_group + (same ? number_bits(value, 0) : LBIST_ORDER_BITS);
            bool stays = alike && bits[style] <= start &&
                         (!same || bursts[i].patterns == bursts[i - 1].patterns);
            links[(size_t)i * STYLE_COUNT + style] =
                (Link){(uint8_t)(stays ? style : best), !stays};
            bits[style] = (stays ? bits[style] : start) + (same ? 0 : number_bits(value, style));
        }
    }
    bool *starts = NEW(bool, count);
    for (uint32_t i = count, style = cheapest_style(bits); i--;) {
        starts[i] = links[(size_t)i * STYLE_COUNT + style].starts_group;
        style = links[(size_t)i * STYLE_COUNT + style].style_before;
    }
    free(links);
    return starts;
}

void put_seed_groups(BitWriter *out, const Chip *chip, const Burst *bursts, uint32_t count) {
    bool *starts = find_group_starts(bursts, count);
    for (uint32_t first = 0, end = 1; end <= count; end++) {
        if (end == count || starts[end]) {
            put_group(out, chip, bursts + first, end - first);
            first = end;
        }
    }
    free(starts);
}
