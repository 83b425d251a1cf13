#include "cli/build_summary.h"

#include <inttypes.h>

#include "cli/shared_options.h"

static const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

static void print_hardware(const ChipSummary *chip) {
    printf("chains    %u cells in %u chain%s of up to %u, in %u bundle%s; %u-bit MISR\n",
           chip->cells, chip->chains, plural(chip->chains), chip->chain_length, chip->bundles,
           plural(chip->bundles), chip->misr_bits);
    printf("generator %u %s%s of %u bits%s%s\n", chip->units,
           chip->checkers ? "self-checking unit" : "plain LFSR", plural(chip->units),
           chip->prpg_bits / chip->units, chip->spare ? ", and a spare" : "",
           chip->inverter ? ", with random inversion" : "");
}

static void print_faults(const Summary *summary, bool two_pass) {
    for (TestKind kind = 0; kind < TEST_KINDS; kind++) {
        const TestSummary *test = &summary->tests[kind];
        if (!test->tested)
            continue;
        print_fault_counts(kind, &test->faults);
        if (two_pass)
            printf("          two-pass lost %" PRIu64 " faults that a seed could detect\n",
                   test->lost_by_two_pass);
    }
    if (summary->pins_apart)
        printf("          %u clock, reset and scan pins are not counted\n", summary->pins_apart);
}

static void print_delivery(const Summary *summary) {
    const PowerSummary *power = &summary->power;
    printf("patterns  %" PRIu64 " random, %" PRIu64 " from %" PRIu64 " seed%s, %" PRIu64
           " in streams, %" PRIu64 " as vectors\n",
           summary->random.patterns, summary->seeds.patterns, summary->top_up_seeds,
           plural(summary->top_up_seeds), summary->streams.patterns, summary->vectors.patterns);
    printf("shifting  %" PRIu64 " cells toggle in a clock at the peak, %.1f on average\n",
           power->shift_toggles.peak, power->shift_toggles.mean);
    if (power->launches)
        printf("launch    WSA %" PRIu64 " at the peak, %.1f on average\n", power->launch_wsa.peak,
               power->launch_wsa.mean);
}

static void print_heat(const ThermalSummary *thermal) {
    printf("heat      %.3g mW by the model, with %s; target %.2f C +-%g K\n",
           thermal->test_milliwatts,
           thermal->estimated ? "an estimated placement" : "the DEF's placement", thermal->target,
           thermal->band);
    printf("          for air of %.1f to %.1f C; at %g C, %" PRIu64
           " cycles of warm-up and %" PRIu64 " of rest\n",
           thermal->usable_ambient.low, thermal->usable_ambient.high, thermal->ambient,
           thermal->warm_up_cycles, thermal->rest_cycles);
}

void build_summary_print(const Summary *summary, bool two_pass, const char *folder) {
    print_hardware(&summary->chip);
    print_faults(summary, two_pass);
    print_delivery(summary);
    printf("test      %" PRIu64 " cycles in %u interval%s and a chain test; the longest takes "
           "%" PRIu64 "\n",
           summary->cycles, summary->intervals.count, plural(summary->intervals.count),
           summary->longest_interval_cycles);
    printf("image     %u bytes, in %s\n", summary->image_bytes, folder);
    if (summary->is_thermal)
        print_heat(&summary->thermal);
}
