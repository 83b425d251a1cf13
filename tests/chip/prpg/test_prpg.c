#include "chip/choose/choose.h"
#include "chip/prpg/polynomial.h"
#include "chip/timing.h"
#include "tests/support/chips.h"
#include "tests/support/support.h"

static const ChipOptions variants[] = {
    {.prpg_bits = 8, .chains = 1},
    {.prpg_bits = 100, .plain = true, .inverter = true, .chains = 3},
    {.prpg_bits = 256, .plain = true, .chains = 2},
    {.prpg_bits = 240, .units = 30, .no_phase_shifter = true, .chains = 20},
    {.prpg_bits = 255, .units = 3, .inverter = true, .chains = 7},
};

/* The register (F0, F1, F2) -> (F2, F0 + F2, F1), with chains of one, one and three cells. */
static Chip example_chip(Chain chains[3]) {
    for (uint32_t c = 0; c < 3; c++)
        chains[c] = (Chain){.tap_count = 1, .taps = {c}};
    return (Chip){.units = 1,
                  .unit_bits = 3,
                  .code = 1,
                  .feedback = {{{3}}},
                  .chain_count = 3,
                  .bundle_count = 1,
                  .chains = chains,
                  .length = 3};
}

TEST(the_three_bit_example_steps_through_its_states) {
    static const char *const states[] = {"010", "001", "110", "011", "111", "101", "100", "010"};
    Chain chains[3];
    Chip chip = example_chip(chains);
    PrpgState now = {.bits = {{2}}};
    for (size_t i = 0; i < COUNT_OF(states); i++, prpg_advance(&chip, &now, 1))
        for (uint32_t bit = 0; bit < 3; bit++)
            assert_int_equal(bit_get(now.bits.word, bit), states[i][bit] - '0');
}

TEST(the_three_bit_example_has_no_seed_for_its_cube) {
    static const uint32_t places[5][2] = {{0, 0}, {1, 0}, {2, 0}, {2, 1}, {2, 2}};
    Chain chains[3];
    Chip chip = example_chip(chains);
    for (uint32_t seed = 0; seed < 8; seed++) {
        bool s0 = seed & 1, s1 = seed & 2, s2 = seed & 4, cells[5];
        for (int i = 0; i < 5; i++) {
            PrpgState now = prpg_from_seed(&chip, &(Seed){.bits = {{seed}}});
            prpg_advance(&chip, &now,
                         load_clock_of(&chip, &(Mode){.together = 1}, places[i][0], places[i][1]));
            cells[i] = prpg_scan_in(&chip, &now, 0, places[i][0]);
        }
        const bool expected[5] = {s1, s1 != s2, s0 != s2, s1, s2};
        assert_memory_equal(cells, expected, sizeof cells);
        assert_false(!cells[0] && cells[3] && cells[4]); /* 0XX11 */
    }
}

static void check_seeds_and_jumps(const Chip *chip, Random *random) {
    Seed seed = random_running_seed(chip, random);
    PrpgState stepped = prpg_from_seed(chip, &seed), jumped = stepped;
    assert_memory_equal(prpg_to_seed(chip, &stepped).bits.word, seed.bits.word, sizeof seed.bits);
    for (int step = 0; step < 7001; step++)
        prpg_advance(chip, &stepped, 1);
    prpg_advance(chip, &jumped, 7001);
    assert_memory_equal(stepped.bits.word, jumped.bits.word, sizeof jumped.bits);
    assert_int_equal(stepped.inverter, jumped.inverter);
    seed = prpg_to_seed(chip, &stepped); /* Only a codeword comes back the same. */
    assert_memory_equal(prpg_from_seed(chip, &seed).bits.word, stepped.bits.word,
                        sizeof stepped.bits);
}

static void check_lanes(const Chip *chip, uint32_t threshold, Random *random) {
    enum { LANES = 70 };
    PrpgState states[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        Seed seed = random_running_seed(chip, random);
        states[lane] = prpg_from_seed(chip, &seed);
    }
    LanePrpg *prpg = lane_prpg_new(chip, threshold);
    lane_prpg_load(prpg, states, LANES);
    for (uint32_t step = 0; step < chip->unit_bits + 12; step++) {
        for (uint32_t c = 0; c < chip->chain_count; c++) {
            Lanes bits = lane_prpg_scan_in(prpg, c);
            for (uint32_t lane = 0; lane < LANES; lane++)
                REQUIRE(bit_get(bits.word, lane) ==
                        prpg_scan_in(chip, &states[lane], threshold, c));
        }
        lane_prpg_step(prpg);
        for (int lane = 0; lane < LANES; lane++)
            prpg_advance(chip, &states[lane], 1);
    }
    lane_prpg_free(prpg);
}

static void check_unrolling(const Chip *chip, Random *random) {
    Seed seed = random_running_seed(chip, random);
    seed.inverter = 0;
    PrpgState now = prpg_from_seed(chip, &seed);
    LanePrpg *prpg = lane_prpg_new(chip, 0);
    lane_prpg_unroll(prpg);
    for (uint32_t step = 0; step < chip->unit_bits + 12; step++) {
        for (uint32_t bit = 0; bit < chip->units * chip->unit_bits; bit++) {
            Gf2Vector terms = unrolled_terms(lane_prpg_bit(prpg, bit));
            REQUIRE(gf2_dot(&terms, &seed.bits) == bit_get(now.bits.word, bit));
        }
        for (uint32_t c = 0; c < chip->chain_count; c++) {
            Gf2Vector terms = unrolled_terms(lane_prpg_scan_in(prpg, c));
            REQUIRE(gf2_dot(&terms, &seed.bits) == prpg_scan_in(chip, &now, 0, c));
        }
        lane_prpg_step(prpg);
        prpg_advance(chip, &now, 1);
    }
    lane_prpg_free(prpg);
}

TEST(seeds_jumps_lanes_and_unrolling_agree_with_single_steps) {
    Circuit *circuit = circuit_with_flops(1, 30);
    Random random = {1};
    for (uint32_t i = 0; i < COUNT_OF(variants); i++) {
        Chip *chip = chip_for(circuit, variants[i]);
        check_seeds_and_jumps(chip, &random);
        check_lanes(chip, 2 + i, &random);
        check_unrolling(chip, &random);
        chip_free(chip);
    }
    circuit_free(circuit);
}

/* What a chain takes in `clocks` clocks from many seeds: equal words are equal sequences. */
static uint64_t *sample_sequences(const Chip *chip, uint32_t clocks) {
    Random random = {7};
    PrpgState states[64];
    for (int lane = 0; lane < 64; lane++) {
        Seed seed = random_running_seed(chip, &random);
        states[lane] = prpg_from_seed(chip, &seed);
    }
    uint64_t *samples = NEW(uint64_t, clocks * chip->chain_count);
    LanePrpg *prpg = lane_prpg_new(chip, 0);
    lane_prpg_load(prpg, states, 64);
    for (uint32_t clock = 0; clock < clocks; clock++, lane_prpg_step(prpg))
        for (uint32_t c = 0; c < chip->chain_count; c++)
            samples[clock * chip->chain_count + c] = lane_prpg_scan_in(prpg, c).word[0];
    lane_prpg_free(prpg);
    return samples;
}

static bool all_differ(const uint64_t *words, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t j = 0; j < i; j++)
            if (words[i] == words[j])
                return false;
    return true;
}

TEST(only_a_phase_shifter_keeps_sequences_a_chain_length_apart) {
    static const ChipOptions options[] = {
        {.chains = 24},
        {.chains = 24, .prpg_bits = 16, .plain = true},
        {.chains = 24, .prpg_bits = 24, .units = 3},
        {.chains = 24, .prpg_bits = 100, .plain = true, .no_phase_shifter = true},
    };
    Circuit *circuit = circuit_with_flops(2, 400);
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        Chip *chip = chip_for(circuit, options[i]);
        uint64_t *samples = sample_sequences(chip, chip->length);
        REQUIRE(all_differ(samples, chip->length * chip->chain_count) ==
                !options[i].no_phase_shifter);
        free(samples);
        chip_free(chip);
    }
    circuit_free(circuit);
}

TEST(no_two_errors_of_one_unload_cancel_in_the_misr) {
    Circuit *circuit = circuit_with_flops(3, 600);
    for (uint32_t bits = 16; bits <= 64; bits *= 2) {
        Chip *chip = chip_for(circuit, (ChipOptions){.chains = 100, .misr_bits = bits});
        Polynomial feedback = {{{chip->misr_feedback}}, bits};
        assert_true(polynomial_is_primitive(&feedback));
        uint64_t *effects = NEW(uint64_t, chip->chain_count * chip->length);
        for (uint32_t c = 0; c < chip->chain_count; c++) {
            Gf2Vector effect = {{chip->chains[c].misr_inputs}};
            assert_true(parity(effect.word[0]));
            for (uint32_t clock = 0; clock < chip->length;
                 clock++, residue_step(&effect, &feedback))
                effects[c * chip->length + clock] = effect.word[0];
        }
        assert_true(all_differ(effects, chip->chain_count * chip->length));
        free(effects);
        chip_free(chip);
    }
    circuit_free(circuit);
}

static void check_chains(const Chip *chip, const Circuit *circuit) {
    uint32_t *uses = NEW(uint32_t, circuit->cells.count);
    for (uint32_t c = 0; c < chip->chain_count; c++) {
        const Indices *cells = &chip->chains[c].cells;
        assert_in_range(cells->count, MAX(chip->length - 1, 1), chip->length);
        bool outputs_began = false;
        for (uint32_t i = 0; i < cells->count; i++) {
            bool output = circuit->cells.at[cells->at[i]].kind == CELL_OUTPUT;
            REQUIRE(output || !outputs_began);
            outputs_began = output;
            uses[cells->at[i]]++;
        }
    }
    for (uint32_t cell = 0; cell < circuit->cells.count; cell++)
        assert_int_equal(uses[cell], 1);
    assert_int_equal(chip->chains[chip->chain_count - 1].bundle + 1, chip->bundle_count);
    free(uses);
}

TEST(default_hardware_checks_itself_and_has_balanced_chains) {
    for (uint32_t flops = 1; flops < 3000; flops *= 7) {
        Circuit *circuit = circuit_with_flops(flops, flops);
        Chip *chip = chip_for(circuit, (ChipOptions){0});
        assert_true(chip->spare && chip->code == 3 && chip->unit_bits >= 16);
        assert_true(chip->chains[0].tap_count >= 3);
        check_chains(chip, circuit);
        chip_free(chip);
        chip = chip_for(circuit, (ChipOptions){.bundles = 4, .units = 5});
        assert_true(chip->bundle_count == 4 && chip->units == 5);
        check_chains(chip, circuit);
        chip_free(chip);
        circuit_free(circuit);
    }
}

TEST(existing_chains_stay_unless_the_options_say_otherwise) {
    Circuit *circuit = circuit_with_flops(4, 50);
    uint32_t cells[] = {9, 7, 8};
    ExistingChain existing = {.cells = {cells, 3, 3}};
    Circuit scanned = *circuit;
    scanned.existing_chains.at = &existing;
    scanned.existing_chains.count = 1;
    Chip *chip = chip_for(&scanned, (ChipOptions){0});
    assert_int_equal(chip->chains[0].cells.count, 3);
    assert_memory_equal(chip->chains[0].cells.at, cells, sizeof cells);
    chip_free(chip);
    chip = chip_for(&scanned, (ChipOptions){.restitch = true});
    check_chains(chip, circuit);
    chip_free(chip);
    circuit_free(circuit);
}

TEST(impossible_options_are_refused_by_name) {
    static const struct {
        ChipOptions options;
        const char *message;
    } cases[] = {
        {{.plain = true, .units = 2}, "--plain is one LFSR"},
        {{.prpg_bits = 100, .units = 3}, "--units 3 must divide --generator 100"},
        {{.prpg_bits = 8, .units = 4}, "too narrow"},
        {{.chains = 4000}, "--chains 4000 is more than"},
        {{.chains = 2, .bundles = 3}, "--bundles 3 is more than the 2 chains"},
    };
    Circuit *circuit = circuit_with_flops(5, 10);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        assert_null(chip_design(circuit, &cases[i].options, &error));
        REQUIRE_TEXT(error.message, cases[i].message);
    }
    circuit_free(circuit);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_three_bit_example_steps_through_its_states),
        cmocka_unit_test(the_three_bit_example_has_no_seed_for_its_cube),
        cmocka_unit_test(seeds_jumps_lanes_and_unrolling_agree_with_single_steps),
        cmocka_unit_test(only_a_phase_shifter_keeps_sequences_a_chain_length_apart),
        cmocka_unit_test(no_two_errors_of_one_unload_cancel_in_the_misr),
        cmocka_unit_test(default_hardware_checks_itself_and_has_balanced_chains),
        cmocka_unit_test(existing_chains_stay_unless_the_options_say_otherwise),
        cmocka_unit_test(impossible_options_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
