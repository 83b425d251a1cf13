#include "chip/choose/choose.h"
#include "image/delivery.h"
#include "plan/stream/stream.h"
#include "tests/support/programs.h"
#include "tests/support/support.h"

static Part random_part(Random *random) {
    ChipOptions options = {.chains = 1 + random_below(random, 40),
                           .plain = !random_below(random, 4),
                           .no_phase_shifter = !random_below(random, 4),
                           .inverter = !random_below(random, 3)};
    uint32_t most_bundles = random_below(random, 4) ? 4 : MAX_BUNDLES;
    options.bundles = 1 + random_below(random, MIN(options.chains, most_bundles));
    options.units = options.plain ? 1 : 1 + random_below(random, 3);
    options.prpg_bits = options.units * (8 + random_below(random, 30));
    Part part = part_new(40 + random_below(random, 90), options);
    part.mode.capture = LBIST_CAPTURE_SLOW + random_below(random, 3);
    part.mode.captures = part.mode.capture == LBIST_CAPTURE_SLOW ? 1 : 2;
    part.mode.together = 1 + random_below(random, options.bundles);
    return part;
}

static void expect_delivery(const Part *part, const Bursts *bursts, const Patterns *wanted) {
    Patterns seen = patterns_new(wanted->cell_count);
    free(run_bursts(part, bursts->at, bursts->count, &seen).program.at);
    expect_care_bits(wanted, &seen);
    patterns_free(&seen);
}

/* What the property test has met. */
typedef struct {
    uint32_t kinds, choices, sources;
} Met;

/* Every code delivers the same patterns, and none is smaller than the one chosen. */
static void expect_every_code(const Part *part, Bursts *bursts, const Patterns *wanted, Met *met) {
    Burst *burst = bursts->at;
    Delivery *delivery = burst->delivery;
    uint64_t chosen_bits = burst_bits(part->chip, &part->mode, burst);
    for (enum lbist_code code = LBIST_CODE_NUMBERS; code <= LBIST_CODE_RUNS; code++) {
        REQUIRE(stream_fit_code(part->chip, &part->mode, delivery, code, &delivery->code));
        REQUIRE(burst_bits(part->chip, &part->mode, burst) >= chosen_bits);
        expect_delivery(part, bursts, wanted);
    }
    met->choices |= 1u << delivery->code.choice;
    for (uint32_t i = 0; i < delivery->slices.count; i++) {
        ScanSlice slice = delivery->slices.at[i];
        met->sources |= 1u << slice.source;
        REQUIRE(slice_is_launch(&part->mode, slice) ||
                count_ones(slice.bundles) <= part->mode.together);
    }
}

TEST(every_care_bit_arrives_in_the_model) {
    static const uint32_t densities[] = {0, 20, 100, 250, 500, 800, 1000};
    Met met = {0};
    for (uint64_t trial = 0; trial < 400; trial++) {
        Random random = {trial};
        Part part = random_part(&random);
        Patterns cubes = random_cubes(&part, &random, 3, densities[trial % COUNT_OF(densities)]);
        Patterns delivered = patterns_new(cubes.cell_count);
        StreamOptions options = {.one_seed = trial % 2,
                                 .choices = trial % 3 ? 1u << random_below(&random, 4) : 0};
        Bursts bursts = {0};
        stream_deliver(part.chip, &part.mode, &cubes, &options, NULL, &bursts, &delivered);
        expect_care_bits(&cubes, &delivered);
        expect_delivery(&part, &bursts, &delivered);
        met.kinds |= 1u << bursts.at->kind;
        if (bursts.at->kind == BURST_STREAM)
            expect_every_code(&part, &bursts, &delivered, &met);
        Burst rest = burst_split(part.chip, &part.mode, bursts.at, 1 + random_below(&random, 2));
        PUSH(bursts, rest);
        expect_delivery(&part, &bursts, &delivered);
        bursts_free(&bursts);
        patterns_free(&delivered);
        patterns_free(&cubes);
        part_free(&part);
    }
    assert_int_equal(met.kinds, 1 << BURST_STREAM | 1 << BURST_VECTOR);
    assert_int_equal(met.choices, 15);
    assert_int_equal(met.sources, 7);
}

typedef struct {
    double bits_per_care_bit, clocks_per_slice;
} Price;

static Price price_of(const Part *part, uint32_t per_thousand, StreamOptions options) {
    Random random = {per_thousand};
    Patterns cubes = random_cubes(part, &random, 12, per_thousand);
    Bursts bursts = {0};
    stream_deliver(part->chip, &part->mode, &cubes, &options, NULL, &bursts, NULL);
    uint64_t bits = 0, clocks = 0, slices = 0;
    for (const Burst *burst = bursts.at; burst < bursts.at + bursts.count; burst++) {
        bits += burst_bits(part->chip, &part->mode, burst);
        slices += burst->delivery->slices.count;
        clocks += delivery_clocks(burst->delivery);
    }
    size_t care_bits = bits_count(cubes.planes[WORD_LOAD].care, cubes.count * cubes.stride);
    bursts_free(&bursts);
    patterns_free(&cubes);
    return (Price){(double)bits / (double)care_bits, (double)clocks / (double)slices};
}

TEST(streams_stay_small_and_quick_at_any_density) {
    Part part = part_new(400, (ChipOptions){.chains = 12});
    for (uint32_t per_thousand = 60; per_thousand <= 960; per_thousand *= 2) {
        Price alone = price_of(&part, per_thousand, (StreamOptions){.one_seed = true});
        Price reseeded = price_of(&part, per_thousand, (StreamOptions){0});
        REQUIRE(alone.bits_per_care_bit < 2.1 && alone.clocks_per_slice <= 16);
        REQUIRE(reseeded.bits_per_care_bit < 1.6 && reseeded.clocks_per_slice <= 16);
    }
    part_free(&part);
}

TEST(a_slice_that_no_seed_gives_is_stored) {
    Part part = part_new(
        200, (ChipOptions){.chains = 12, .prpg_bits = 8, .plain = true, .no_phase_shifter = true});
    part.chip->chains[8].taps[0] = part.chip->chains[0].taps[0];
    Patterns cubes = patterns_new(part.circuit->cells.count);
    patterns_add(&cubes);
    patterns_set(&cubes, 0, WORD_LOAD, part.chip->chains[0].cells.at[5], LOGIC_0);
    patterns_set(&cubes, 0, WORD_LOAD, part.chip->chains[8].cells.at[5], LOGIC_1);
    Bursts bursts = {0};
    stream_deliver(part.chip, &part.mode, &cubes, &(StreamOptions){0}, NULL, &bursts, NULL);
    assert_int_equal(bursts.at->kind, BURST_STREAM);
    assert_int_equal(bursts.at->delivery->stored.count, 12);
    expect_delivery(&part, &bursts, &cubes);
    bursts_free(&bursts);
    patterns_free(&cubes);
    part_free(&part);
}

TEST(threads_do_not_change_the_program) {
    Part part = part_new(600, (ChipOptions){.chains = 24});
    Random random = {5};
    Patterns cubes = random_cubes(&part, &random, 100, 300);
    Pool *pools[2] = {NULL, pool_new(3)};
    Bytes programs[2];
    for (int i = 0; i < 2; i++) {
        Bursts bursts = {0};
        stream_deliver(part.chip, &part.mode, &cubes, &(StreamOptions){0}, pools[i], &bursts, NULL);
        REQUIRE(bursts.count > 1);
        programs[i] = program_pack(part.chip, &part.mode, bursts.at, bursts.count);
        bursts_free(&bursts);
    }
    assert_int_equal(programs[0].count, programs[1].count);
    assert_memory_equal(programs[0].at, programs[1].at, programs[0].count);
    free(programs[0].at);
    free(programs[1].at);
    pool_free(pools[1]);
    patterns_free(&cubes);
    part_free(&part);
}

static void count_ones_as_cost(void *context, const Lanes *inputs, uint32_t count, double *costs) {
    const View *view = context;
    for (uint32_t lane = 0; lane < count; lane++) {
        costs[lane] = 0;
        for (uint32_t input = 0; input < view->input_count; input++)
            costs[lane] += bit_get(inputs[input].word, lane);
    }
}

TEST(free_bits_go_to_the_cheapest_pattern) {
    Part part = part_new(200, (ChipOptions){.chains = 8, .prpg_bits = 64, .plain = true});
    View *view = view_new(part.circuit, &(ViewOptions){0});
    Random random = {9};
    Patterns cubes = random_cubes(&part, &random, 10, 100);
    Patterns delivered = patterns_new(cubes.cell_count);
    StreamOptions options = {
        .pattern_cost = count_ones_as_cost, .cost_context = view, .view = view};
    Bursts bursts = {0};
    stream_deliver(part.chip, &part.mode, &cubes, &options, NULL, &bursts, &delivered);
    expect_care_bits(&cubes, &delivered);
    expect_delivery(&part, &bursts, &delivered);
    size_t ones = bits_count(delivered.planes[WORD_LOAD].value, delivered.count * delivered.stride);
    /* A blind fill has 50% ones, give or take 1.1%. */
    REQUIRE(100 * ones < 45 * (size_t)delivered.count * delivered.cell_count);
    bursts_free(&bursts);
    patterns_free(&delivered);
    patterns_free(&cubes);
    view_free(view);
    part_free(&part);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_care_bit_arrives_in_the_model),
        cmocka_unit_test(streams_stay_small_and_quick_at_any_density),
        cmocka_unit_test(a_slice_that_no_seed_gives_is_stored),
        cmocka_unit_test(threads_do_not_change_the_program),
        cmocka_unit_test(free_bits_go_to_the_cheapest_pattern),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
