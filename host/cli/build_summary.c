#include "cli/build_summary.h"

#include <inttypes.h>

#include "base/json.h"
#include "cli/shared_options.h"
#include "image/delivery.h"
#include "image/reader.h"

typedef struct {
    uint64_t bursts, patterns, bits;
} Stored;

typedef struct {
    Stored random, of[BURST_VECTOR + 1];
    uint64_t patterns;
    uint64_t slices, slice_clocks; /* Of streams and vectors. */
    ShiftToggles toggles;
    uint64_t launches, launch_peak, launch_sum;
} Tally;

#define INT(value) ((json_int_t)(value))

static void tally_interval(Tally *tally, const Chip *chip, const Interval *interval) {
    for (uint32_t i = 0; i < interval->bursts.count; i++) {
        const Burst *burst = &interval->bursts.at[i];
        Stored *stored = burst->random ? &tally->random : &tally->of[burst->kind];
        stored->bursts++;
        stored->patterns += burst->patterns;
        stored->bits += burst->kind == BURST_SEED ? prpg_seed_bits(chip)
                                                  : burst_bits(chip, &interval->mode, burst);
        if (burst->kind != BURST_SEED) {
            tally->slices += burst->delivery->slices.count;
            tally->slice_clocks += delivery_clocks(burst->delivery);
        }
    }
    tally->launches += interval->kind == TEST_STUCK_AT ? 0 : interval->totals.patterns;
    tally->launch_peak = MAX(tally->launch_peak, interval->launch_peak);
    tally->launch_sum += interval->launch_sum;
    tally->patterns += interval->totals.patterns;
    tally->toggles.peak = MAX(tally->toggles.peak, interval->totals.toggles.peak);
    tally->toggles.sum += interval->totals.toggles.sum;
    tally->toggles.clocks += interval->totals.toggles.clocks;
}

static Tally tally_build(const Build *build) {
    Tally tally = {.toggles = build->chain_test.totals.toggles};
    for (uint32_t i = 0; i < build->intervals.count; i++)
        tally_interval(&tally, build->chip, &build->intervals.at[i]);
    return tally;
}

static double mean_toggles(const ShiftToggles *toggles) {
    return (double)toggles->sum / (double)toggles->clocks;
}

static json_t *toggles_json(const ShiftToggles *toggles) {
    return json_pack("{sIsf}", "peak", INT(toggles->peak), "mean", mean_toggles(toggles));
}

static double mean_launch(const Tally *tally) {
    return (double)tally->launch_sum / (double)tally->launches;
}

/* Gives the object back. */
static json_t *with_launch_wsa(json_t *object, const Tally *tally) {
    if (tally->launches)
        json_object_set_new(
            object, "launch_wsa",
            json_pack("{sIsf}", "peak", INT(tally->launch_peak), "mean", mean_launch(tally)));
    return object;
}

static json_t *hex_json(uint64_t value, uint32_t bits) {
    return json_sprintf("%0*" PRIx64, (int)DIVIDE_UP(bits, 4), value);
}

static json_t *chip_json(const Chip *chip, const Circuit *circuit) {
    return json_pack("{so si si si si si si sb sb sb si}", "identity", hex_json(chip->identity, 64),
                     "cells", circuit->cells.count, "chains", chip->chain_count, "chain_length",
                     chip->length, "bundles", chip->bundle_count, "generator_bits",
                     chip->units * chip->unit_bits, "units", chip->units, "checkers",
                     chip->code > 1, "spare", chip->spare, "inverter", chip->inverter, "misr_bits",
                     chip->misr_bits);
}

static void add_faults(json_t *summary, const Build *build) {
    FaultCounts sum = {0};
    json_t *kinds = json_object();
    for (uint32_t i = 0; i < build->test_count; i++) {
        const TestResult *result = &build->results[i];
        sum.total += result->counts.total;
        for (int fault_class = 0; fault_class < CLASS_COUNT; fault_class++)
            sum.of[fault_class] += result->counts.of[fault_class];
        json_object_set_new(
            kinds, test_name(build->coverage[i].kind),
            json_pack("{si so s{sisi} sI sI}", "captures", build->coverage[i].captures, "faults",
                      fault_counts_json(&result->counts), "collapsed", "total", result->collapsed,
                      "detected", result->collapsed_detected, "replanned", INT(result->replanned),
                      "lost_by_two_pass", INT(result->lost_by_two_pass)));
    }
    json_object_set_new(summary, "faults", fault_counts_json(&sum));
    json_object_set_new(summary, "models", kinds);
    json_object_set_new(summary, "pins_apart", json_integer(build->circuit->pins_apart));
}

static json_t *stored_json(const Stored *stored) {
    return json_pack("{sI sI}", "patterns", INT(stored->patterns), "bits", INT(stored->bits));
}

static void add_delivery(json_t *summary, const Tally *tally, uint64_t care_bits) {
    const Stored *seeds = &tally->of[BURST_SEED];
    json_t *streams = stored_json(&tally->of[BURST_STREAM]), *seeded = stored_json(seeds);
    json_object_set_new(seeded, "count", json_integer(INT(seeds->bursts)));
    json_object_update_new(streams,
                           json_pack("{sI sI sI}", "care_bits", INT(care_bits), "slices",
                                     INT(tally->slices), "clocks", INT(tally->slice_clocks)));
    json_object_update_new(summary,
                           json_pack("{sI so so so so}", "patterns", INT(tally->patterns), "random",
                                     stored_json(&tally->random), "seeds", seeded, "streams",
                                     streams, "vectors", stored_json(&tally->of[BURST_VECTOR])));
}

static uint32_t longest_interval(const Build *build) {
    uint32_t longest = build->chain_test.totals.cycles;
    for (uint32_t i = 0; i < build->intervals.count; i++)
        longest = MAX(longest, build->intervals.at[i].totals.cycles);
    return longest;
}

json_t *build_summary_json(const Build *build) {
    Tally tally = tally_build(build);
    json_t *summary =
        json_pack("{ss si so}", "lbist", LBIST_VERSION, "test_rules", build->circuit->rules, "chip",
                  chip_json(build->chip, build->circuit));
    add_faults(summary, build);
    add_delivery(summary, &tally, build->stream_care_bits);
    json_object_update_new(
        summary,
        json_pack("{si sI sI sI sI sI si so}", "intervals", build->intervals.count, "cycles",
                  INT(build->cost.cycles), "flush_cycles", INT(build->chain_test.totals.cycles),
                  "longest_interval_cycles", INT(longest_interval(build)), "image_bytes",
                  INT(build->image.count), "revision", INT(build->options->revision), "shift_limit",
                  build->chain_test.mode.together, "shift_toggles", toggles_json(&tally.toggles)));
    if (build->options->planner.launch_limit)
        json_object_set_new(summary, "launch_limit",
                            json_integer(INT(build->options->planner.launch_limit)));
    return with_launch_wsa(summary, &tally);
}

static json_t *interval_json(const Chip *chip, const Interval *interval) {
    Tally tally = {0};
    tally_interval(&tally, chip, interval);
    const ReplayTotals *totals = &interval->totals;
    json_t *row = json_pack(
        "{ss ss sI sI sI sI sI sI sI so so}", "model", test_name(interval->kind), "phase",
        tally.random.bursts ? "random" : "top-up", "patterns", INT(totals->patterns), "seeds",
        INT(tally.random.bursts + tally.of[BURST_SEED].bursts), "stream_patterns",
        INT(tally.of[BURST_STREAM].patterns), "vector_patterns",
        INT(tally.of[BURST_VECTOR].patterns), "cycles", INT(totals->cycles), "bytes",
        INT(image_interval_bytes(chip) + interval->program.count), "detected",
        INT(interval->detected), "signature", hex_json(totals->signature, chip->misr_bits),
        "shift_toggles", toggles_json(&totals->toggles));
    return with_launch_wsa(row, &tally);
}

static json_t *curve_json(const Curve *curve) {
    json_t *points = json_array();
    for (const CurvePoint *point = curve->at; point != curve->at + curve->count; point++)
        json_array_append_new(points,
                              json_pack("{sI sI sI sI}", "patterns", INT(point->patterns), "cycles",
                                        INT(point->cost.cycles), "bytes", INT(point->cost.bytes),
                                        "detected", INT(point->detected)));
    return points;
}

void build_summary_add_tables(json_t *summary, const Build *build) {
    json_t *table = json_array(), *curves = json_object();
    for (uint32_t i = 0; i < build->intervals.count; i++)
        json_array_append_new(table, interval_json(build->chip, &build->intervals.at[i]));
    for (uint32_t i = 0; i < build->test_count; i++)
        json_object_set_new(curves, test_name(build->coverage[i].kind),
                            curve_json(&build->results[i].curve));
    json_object_update_new(summary,
                           json_pack("{so so}", "interval_table", table, "curves", curves));
}

/* Finds the model's intervals in the image: their mode, their cycles and what precedes them. */
static bool locate_test(const Folder *folder, TestKind kind, Mode *mode, Cost *before,
                        uint64_t *cycles) {
    struct lbist_image image;
    Error error;
    if (!image_verify(&folder->image, &image, &error))
        return false;
    *before = (Cost){(uint64_t)member_int(folder->summary, "flush_cycles"), image.size};
    *cycles = 0;
    for (uint32_t record = 0; (record = lbist_image_next(&image, LBIST_RECORD_INTERVAL, record));) {
        struct lbist_interval interval;
        IntervalTotals totals;
        image_totals(&image, record, &interval, &totals);
        if (mode_from_word(interval.mode).capture == capture_of_launch(test_launch(kind))) {
            *mode = mode_from_word(interval.mode);
            *cycles += interval.cycles;
        }
        before->cycles += *cycles ? 0 : interval.cycles;
        before->bytes -= *cycles ? totals.bytes : 0;
    }
    return *cycles;
}

void build_summary_add_random_curves(Folder *folder, Pool *pool) {
    json_t *curves = json_object();
    for (uint32_t i = 0; i < folder->coverage_count; i++) {
        const Coverage *coverage = &folder->coverage[i];
        Mode mode;
        Cost before;
        uint64_t cycles;
        if (!locate_test(folder, coverage->kind, &mode, &before, &cycles))
            continue;
        View *view = replay_view(folder->circuit, folder->chip, coverage->kind, coverage->captures);
        Curve curve = random_curve(folder->chip, &mode, view, before, cycles, pool);
        json_object_set_new(curves, test_name(coverage->kind), curve_json(&curve));
        free(curve.at);
        view_free(view);
    }
    json_object_set_new(folder->summary, "random_curves", curves);
}

static const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

static void print_hardware(const Chip *chip, const Circuit *circuit) {
    printf("chains    %u cells in %u chain%s of up to %u, in %u bundle%s; %u-bit MISR\n",
           circuit->cells.count, chip->chain_count, plural(chip->chain_count), chip->length,
           chip->bundle_count, plural(chip->bundle_count), chip->misr_bits);
    printf("PRPG      %u %s%s of %u bits%s%s\n", chip->units,
           chip->code > 1 ? "self-checking unit" : "plain LFSR", plural(chip->units),
           chip->unit_bits, chip->spare ? ", and a spare" : "",
           chip->inverter ? ", with random inversion" : "");
}

static void print_delivery(const Tally *tally) {
    const Stored *seeds = &tally->of[BURST_SEED];
    printf("patterns  %" PRIu64 " random, %" PRIu64 " from %" PRIu64 " seed%s, %" PRIu64
           " in streams, %" PRIu64 " as vectors\n",
           tally->random.patterns, seeds->patterns, seeds->bursts, plural(seeds->bursts),
           tally->of[BURST_STREAM].patterns, tally->of[BURST_VECTOR].patterns);
    printf("shifting  %" PRIu64 " cells toggle in a clock at the peak, %.1f on average\n",
           tally->toggles.peak, mean_toggles(&tally->toggles));
    if (tally->launches)
        printf("launch    WSA %" PRIu64 " at the peak, %.1f on average\n", tally->launch_peak,
               mean_launch(tally));
}

void build_summary_print(const Build *build, const char *folder) {
    print_hardware(build->chip, build->circuit);
    for (uint32_t i = 0; i < build->test_count; i++) {
        print_fault_counts(build->coverage[i].kind, &build->results[i].counts);
        if (build->options->planner.two_pass)
            printf("          two-pass lost %" PRIu64 " faults that a seed could detect\n",
                   build->results[i].lost_by_two_pass);
    }
    if (build->circuit->pins_apart)
        printf("          %u clock, reset and scan pins are not counted\n",
               build->circuit->pins_apart);
    Tally tally = tally_build(build);
    print_delivery(&tally);
    printf("test      %" PRIu64 " cycles in %u interval%s and a chain test; the longest takes %u\n",
           build->cost.cycles, build->intervals.count, plural(build->intervals.count),
           longest_interval(build));
    printf("image     %u bytes, in %s\n", build->image.count, folder);
}
