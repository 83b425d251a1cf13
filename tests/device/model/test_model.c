#include "base/random.h"
#include "chip/choose/choose.h"
#include "chip/prpg/prpg.h"
#include "device/model/model.h"
#include "hal/registers.h"
#include "tests/support/circuits.h"
#include "tests/support/support.h"

#define OP(name) LBIST_PUT(COMMAND_OP, LBIST_OP_##name)
#define TEST_MODE LBIST_PUT(CONTROL_TEST, 1)

typedef struct {
    Circuit *circuit;
    Chip *chip;
} Design;

static Design design_new(uint64_t seed, ChipOptions options) {
    Design design = {.circuit = random_circuit(seed, 7, 30, 120)};
    Error error;
    REQUIRE_OK(design.chip = chip_design(design.circuit, &options, &error), error);
    return design;
}

static Design varied_design(uint32_t seed) {
    static const ChipOptions variants[] = {
        {.chains = 7, .bundles = 3, .prpg_bits = 64, .units = 4},
        {.chains = 5, .bundles = 1, .prpg_bits = 100, .plain = true, .inverter = true},
        {.chains = 9, .bundles = 4, .prpg_bits = 256, .units = 2, .misr_bits = 64},
        {.chains = 1, .prpg_bits = 8, .plain = true, .no_phase_shifter = true, .misr_bits = 8},
    };
    return design_new(seed, variants[seed % COUNT_OF(variants)]);
}

static void design_free(Design design) {
    chip_free(design.chip);
    circuit_free(design.circuit);
}

static uint32_t get(Controller *model, uint32_t offset) {
    uint32_t value;
    assert_int_equal(model->read(model, offset, &value), ACCESS_DONE);
    return value;
}

static void put(Controller *model, uint32_t offset, uint32_t value) {
    assert_int_equal(model->write(model, offset, value), ACCESS_DONE);
}

static void run(Controller *model, uint32_t command) {
    put(model, LBIST_REG_COMMAND, command);
    get(model, LBIST_REG_STATUS);
}

/* `spelling` may be NULL. */
static Controller *model_with(Design design, const char *spelling) {
    Defect defect;
    Error error;
    if (spelling)
        REQUIRE_OK(defect_parse(spelling, design.circuit, design.chip, &defect, &error), error);
    Controller *model = model_new(design.circuit, design.chip, &defect, spelling != NULL, NULL);
    put(model, LBIST_REG_CONTROL, TEST_MODE);
    return model;
}

static void load_state(Controller *model, const Chip *chip, const PrpgState *state) {
    uint32_t seed = OP(SEED) | LBIST_PUT(COMMAND_BITS, 1);
    for (uint32_t bit = chip->inverter ? LBIST_INVERTER_BITS : 0; bit-- > 0;)
        run(model, seed | (state->inverter >> bit & 1));
    for (uint32_t bit = chip->units * chip->unit_bits; bit-- > 0;)
        run(model, seed | bit_get(state->bits.word, bit));
}

static PrpgState random_state(const Chip *chip, Random *random) {
    Seed seed = {.inverter = chip->inverter ? random_below(random, 1024) : 0};
    for (uint32_t bit = 0; bit < prpg_free_bits(chip); bit++)
        bit_put(seed.bits.word, bit, random_next(random) & 1);
    return prpg_from_seed(chip, &seed);
}

typedef struct {
    uint64_t signature;
    uint32_t trace, checkers, cycles;
} Ending;

static Ending end_interval(Controller *model, const Chip *chip) {
    run(model, OP(UNLOAD));
    load_state(model, chip, &(PrpgState){0});
    uint64_t high = get(model, LBIST_REG_SIGNATURE + 4);
    return (Ending){high << 32 | get(model, LBIST_REG_SIGNATURE), get(model, LBIST_REG_TRACE),
                    get(model, LBIST_REG_CHECKERS), get(model, LBIST_REG_CYCLES)};
}

static Ending run_interval(Controller *model, const Chip *chip, uint32_t mode) {
    PrpgState state = random_state(chip, &(Random){5});
    put(model, LBIST_REG_MODE, mode);
    put(model, LBIST_REG_CLEAR, 0);
    load_state(model, chip, &state);
    run(model, OP(RUN) | 100);
    return end_interval(model, chip);
}

static Ending ending_with(Design design, const char *spelling, uint32_t mode) {
    Controller *model = model_with(design, spelling);
    Ending ending = run_interval(model, design.chip, mode);
    model->free(model);
    return ending;
}

static void assert_same_ending(Ending a, Ending b) {
    assert_int_equal(a.signature, b.signature);
    assert_int_equal(a.trace, b.trace);
    assert_int_equal(a.checkers, b.checkers);
    assert_int_equal(a.cycles, b.cycles);
}

static void hash_pattern(void *context, const Observed *pattern) {
    uint64_t *hash = context;
    *hash = hash_add(hash_add(*hash, pattern->load[0]), pattern->response[0]);
    *hash = hash_add(*hash, pattern->launch ? pattern->launch[0] : 0);
}

static void run_random_commands(Controller *model, const Chip *chip, Random random) {
    uint32_t mode = LBIST_PUT(MODE_CAPTURE, random_below(&random, 4));
    mode |= LBIST_PUT(MODE_EXTRA, random_below(&random, 3));
    mode |= LBIST_PUT(MODE_TOGETHER, random_below(&random, 4));
    put(model, LBIST_REG_MODE, mode | LBIST_PUT(MODE_THRESHOLD, random_below(&random, 11)));
    put(model, LBIST_REG_CLEAR, 0);
    for (int i = 0; i < 24; i++) {
        PrpgState state = random_state(chip, &random);
        uint32_t choice = i ? random_below(&random, 9) : 0;
        uint32_t bundles = random_below(&random, 1u << chip->bundle_count);
        uint32_t stored = LBIST_PUT(COMMAND_STORED, random_below(&random, 2));
        uint32_t commands[] = {OP(SLICE) | LBIST_PUT(COMMAND_BITS, 5) | random_below(&random, 32),
                               OP(SHIFT) | LBIST_PUT(COMMAND_CLOCKS, 3) | bundles | stored,
                               OP(SHIFT) | LBIST_PUT(COMMAND_CLOCKS, 7),
                               OP(CAPTURE) | stored,
                               OP(RUN) | 1,
                               OP(RUN) | 63,
                               OP(RUN) | 64,
                               OP(RUN) | 200};
        if (choice)
            run(model, commands[choice - 1]);
        else
            load_state(model, chip, &state);
    }
}

TEST(batches_change_no_result) {
    for (uint32_t seed = 0; seed < 32; seed++) {
        Design design = varied_design(seed);
        Random random = {seed};
        Defect defects[] = {
            {DEFECT_STUCK, random_below(&random, design.circuit->sites.count), NONE, .value = true},
            {DEFECT_SLOW, random_below(&random, design.circuit->sites.count), NONE, .value = false},
            {DEFECT_UPSET, 0, 3, .cycle = random_below(&random, 9000)}};
        Ending endings[2];
        uint64_t hashes[2] = {0};
        for (int plain = 0; plain < 2; plain++) {
            Controller *model = model_new(design.circuit, design.chip, defects, seed / 8, NULL);
            if (plain)
                model_avoid_batches(model);
            model_observe(model, hash_pattern, &hashes[plain]);
            put(model, LBIST_REG_CONTROL, TEST_MODE);
            run_random_commands(model, design.chip, random);
            endings[plain] = end_interval(model, design.chip);
            model->free(model);
        }
        assert_same_ending(endings[0], endings[1]);
        assert_int_equal(hashes[0], hashes[1]);
        design_free(design);
    }
}

/* From one word to eight, with entries that fall differently in each slot, and a last one that is
   cut short. */
static Design fed_design(uint32_t seed) {
    static const ChipOptions variants[] = {
        {.chains = 4, .bundles = 3, .prpg_bits = 70, .units = 5},
        {.chains = 3, .bundles = 1, .prpg_bits = 256, .units = 2},
        {.chains = 4, .bundles = 2, .prpg_bits = 30, .units = 3},
        {.chains = 2, .bundles = 2, .prpg_bits = 200, .units = 10},
    };
    Design design = design_new(seed, variants[seed % COUNT_OF(variants)]);
    REQUIRE(design.chip->feed);
    return design;
}

static void feed_state(Controller *model, const Chip *chip, const PrpgState *state,
                       Random *beyond) {
    uint32_t words = feed_words(chip);
    for (uint32_t t = 0; t < words; t++) {
        uint32_t word = (uint32_t)random_next(beyond);
        for (uint32_t k = 0, bit = words - 1 - t; bit < chip->units * chip->unit_bits;
             k++, bit += words)
            word = (word & ~(1u << k)) | (uint32_t)bit_get(state->bits.word, bit) << k;
        put(model, LBIST_REG_FEED, word);
        assert_int_equal(LBIST_GET(STATUS_BUSY, get(model, LBIST_REG_STATUS)), t + 1 < words);
    }
}

static void use_spare(Controller *model, const Chip *chip, uint32_t slot) {
    put(model, LBIST_REG_SWITCH, LBIST_PUT(SWITCH_ON, 1) | slot);
    for (uint32_t w = 0; w < 8; w++)
        put(model, LBIST_REG_SPARE_TAPS + 4 * w,
            (uint32_t)(chip->feedback[slot].word[w / 2] >> w % 2 * 32));
}

static Ending run_fed_interval(Controller *model, const Chip *chip, Random random) {
    uint32_t mode = LBIST_PUT(MODE_CAPTURE, random_below(&random, 4));
    mode |= LBIST_PUT(MODE_EXPAND, random_below(&random, 8));
    put(model, LBIST_REG_MODE, mode | LBIST_PUT(MODE_TOGETHER, random_below(&random, 3)));
    put(model, LBIST_REG_CLEAR, 0);
    for (int i = 0; i < 200; i++) {
        PrpgState state = random_state(chip, &random);
        uint32_t choice = i ? random_below(&random, 40) : 3;
        if (choice == 0)
            load_state(model, chip, &state);
        else if (choice < 3)
            run(model, choice == 1 ? OP(RUN) | 70 : OP(SHIFT) | LBIST_PUT(COMMAND_CLOCKS, 5));
        else
            feed_state(model, chip, &state, &random);
    }
    return end_interval(model, chip);
}

TEST(batches_and_the_spare_change_no_result_of_fed_seeds) {
    for (uint32_t seed = 0; seed < 24; seed++) {
        Design design = fed_design(seed);
        Random random = {seed};
        Defect defects[] = {
            {DEFECT_STUCK, random_below(&random, design.circuit->sites.count), NONE, .value = true},
            {DEFECT_UPSET, 0, 3, .cycle = random_below(&random, 3000)}};
        uint32_t slot = 1 + random_below(&random, design.chip->units - 1);
        Ending endings[4];
        uint64_t hashes[4] = {0};
        for (int way = 0; way < 4; way++) {
            Controller *model = model_new(design.circuit, design.chip, defects, seed / 8, NULL);
            if (way & 1)
                model_avoid_batches(model);
            if (way & 2)
                use_spare(model, design.chip, slot);
            model_observe(model, hash_pattern, &hashes[way]);
            put(model, LBIST_REG_CONTROL, TEST_MODE);
            endings[way] = run_fed_interval(model, design.chip, random);
            model->free(model);
            assert_same_ending(endings[way], endings[0]);
            assert_int_equal(hashes[way], hashes[0]);
        }
        assert_true(seed / 8 == 2 || !endings[0].checkers);
        design_free(design);
    }
}

TEST(a_broken_unit_shows_under_fed_seeds_until_the_spare_stands_in) {
    Design design = fed_design(0);
    const char *spellings[] = {NULL, "unit:2.5=1", "feedback:2=0", "clock:2"};
    Ending golden;
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        Controller *model = model_with(design, spellings[i]);
        Ending first = run_fed_interval(model, design.chip, (Random){1});
        if (spellings[i])
            assert_int_not_equal(first.trace, golden.trace);
        else
            golden = first;
        use_spare(model, design.chip, 2);
        assert_same_ending(run_fed_interval(model, design.chip, (Random){1}), golden);
        model->free(model);
    }
    design_free(design);
}

/* Most of them leave the PRPG linear, and so take the batch path. */
TEST(a_fault_of_the_switch_shows_only_where_a_bit_is_used) {
    Design design = fed_design(0);
    const Chip *chip = design.chip;
    uint64_t used[PRPG_WORDS] = {0};
    for (uint32_t c = 0; c < chip->chain_count; c++)
        for (uint32_t t = 0; t < chip->chains[c].tap_count; t++)
            bit_put(used, chip->chains[c].taps[t], true);
    Ending golden = ending_with(design, NULL, LBIST_CAPTURE_SLOW);
    char spelling[32];
    for (uint32_t bit = 0; bit < chip->units * chip->unit_bits; bit++) {
        snprintf(spelling, sizeof spelling, "switch:%u.%u=1", bit / chip->unit_bits,
                 bit % chip->unit_bits);
        Ending ending = ending_with(design, spelling, LBIST_CAPTURE_SLOW);
        assert_int_equal(ending.signature != golden.signature || ending.trace != golden.trace,
                         bit_get(used, bit) || (bit + 1) % chip->unit_bits == 0);
    }
    for (uint32_t i = 0; i < 6; i++) {
        Ending endings[2];
        for (int plain = 0; plain < 2; plain++) {
            Controller *model = model_with(design, i % 2 ? "switch:1=1" : "switch:1=0");
            if (plain)
                model_avoid_batches(model);
            if (i / 2)
                use_spare(model, chip, i / 2);
            endings[plain] = run_fed_interval(model, chip, (Random){i});
            model->free(model);
        }
        assert_same_ending(endings[0], endings[1]);
    }
    design_free(design);
}

typedef struct {
    const Chip *chip;
    PrpgState state;
    uint32_t seen;
} Expectation;

static void expect_load(void *context, const Observed *pattern) {
    Expectation *expected = context;
    const Chip *chip = expected->chip;
    for (uint32_t position = chip->length; position-- > 0;) {
        for (uint32_t c = 0; c < chip->chain_count; c++)
            if (position < chip->chains[c].cells.count)
                assert_int_equal(bit_get(pattern->load, chip->chains[c].cells.at[position]),
                                 prpg_scan_in(chip, &expected->state, 5, c));
        prpg_advance(chip, &expected->state, 1);
    }
    expected->seen++;
}

TEST(loads_agree_with_the_planners_prpg) {
    for (uint32_t seed = 0; seed < 4; seed++) {
        Design design = varied_design(seed);
        Expectation expected = {design.chip, random_state(design.chip, &(Random){5}), 0};
        Controller *model = model_with(design, NULL);
        model_observe(model, expect_load, &expected);
        run_interval(model, design.chip,
                     LBIST_CAPTURE_SLOW | LBIST_PUT(MODE_TOGETHER, 15) |
                         LBIST_PUT(MODE_THRESHOLD, 5));
        assert_int_equal(expected.seen, 100);
        model->free(model);
        design_free(design);
    }
}

TEST(an_interval_does_not_depend_on_the_one_before) {
    Design design = varied_design(0);
    Controller *model = model_with(design, NULL);
    Ending first = run_interval(model, design.chip, LBIST_CAPTURE_LOS);
    run_random_commands(model, design.chip, (Random){3});
    assert_same_ending(first, run_interval(model, design.chip, LBIST_CAPTURE_LOS));
    assert_int_equal(first.cycles, 2 * 64 + 101 * 3 * design.chip->length + 100 * 4);
    assert_int_equal(first.checkers, 0);
    model->free(model);
    design_free(design);
}

TEST(a_slow_line_shows_only_at_speed) {
    Design design = {.circuit = circuit_from_bench(
                         "INPUT(a)\nOUTPUT(y)\nq = DFF(d)\nd = NOT(q)\ny = AND(a, q)\n")};
    Error error;
    REQUIRE_OK(design.chip = chip_design(design.circuit, &(ChipOptions){0}, &error), error);
    for (uint32_t mode = 0; mode < 4; mode++) {
        uint64_t golden = ending_with(design, NULL, mode).signature;
        assert_int_equal(ending_with(design, "stuck:q=0", mode).signature != golden,
                         mode != LBIST_CAPTURE_NONE);
        assert_int_equal(ending_with(design, "slow:q=rise", mode).signature != golden,
                         mode >= LBIST_CAPTURE_LOC);
        assert_int_equal(ending_with(design, "slow:a=fall", mode).signature != golden,
                         mode == LBIST_CAPTURE_LOS);
    }
    design_free(design);
}

TEST(the_spare_stands_in_for_a_broken_unit) {
    Design design = varied_design(0);
    Ending golden = ending_with(design, NULL, LBIST_CAPTURE_SLOW);
    const char *spellings[] = {"unit:2.5=1", "feedback:2=0", "feedback:2.0=1", "clock:2",
                               "checker:2=1"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        Controller *model = model_with(design, spellings[i]);
        Ending broken = run_interval(model, design.chip, LBIST_CAPTURE_SLOW);
        assert_true(broken.checkers & 4 || broken.trace != golden.trace);
        put(model, LBIST_REG_SWITCH, LBIST_PUT(SWITCH_ON, 1) | 2);
        put(model, LBIST_REG_SPARE_TAPS, (uint32_t)design.chip->feedback[2].word[0]);
        assert_same_ending(run_interval(model, design.chip, LBIST_CAPTURE_SLOW), golden);
        model->free(model);
    }
    assert_int_equal(ending_with(design, "upset:1.3@500", LBIST_CAPTURE_SLOW).checkers, 2);
    design_free(design);
}

TEST(forced_errors_and_broken_scan_paths_show_in_a_chain_test) {
    Design design = varied_design(0);
    Ending golden = ending_with(design, NULL, 0);
    assert_int_not_equal(ending_with(design, "chain:3.1=0", 0).signature, golden.signature);
    assert_int_not_equal(ending_with(design, "misr:4=1", 0).signature, golden.signature);
    Controller *model = model_with(design, "checker:1=0");
    put(model, LBIST_REG_CONTROL,
        TEST_MODE | LBIST_PUT(CONTROL_FORCE_MISCOMPARE, 1) | LBIST_PUT(CONTROL_FORCE_CHECKERS, 1));
    Ending forced = run_interval(model, design.chip, 0);
    assert_int_not_equal(forced.signature, golden.signature);
    assert_int_equal(forced.checkers, 0xd);
    assert_int_equal(forced.trace, golden.trace);
    model->free(model);
    design_free(design);
}

TEST(a_hang_lasts_and_a_reset_strikes_once) {
    Design design = varied_design(0);
    Controller *model = model_with(design, "hang@1000");
    run(model, OP(RUN) | 500);
    assert_true(LBIST_GET(STATUS_BUSY, get(model, LBIST_REG_STATUS)));
    assert_int_equal(get(model, LBIST_REG_CYCLES), 1000);
    put(model, LBIST_REG_CONTROL, 0);
    assert_false(LBIST_GET(STATUS_BUSY, get(model, LBIST_REG_STATUS)));
    model->free(model);

    model = model_with(design, "reset@1000");
    uint32_t status;
    put(model, LBIST_REG_COMMAND, OP(RUN) | 500);
    assert_int_equal(model->read(model, LBIST_REG_STATUS, &status), ACCESS_RESET);
    model->reset(model);
    assert_int_equal(get(model, LBIST_REG_CONTROL), 0);
    put(model, LBIST_REG_CONTROL, TEST_MODE);
    assert_same_ending(run_interval(model, design.chip, 1), ending_with(design, NULL, 1));
    model->free(model);
    design_free(design);
}

static void expect_refusal(Controller *model, uint32_t offset, uint32_t value, const char *why) {
    assert_int_equal(model->write(model, offset, value), ACCESS_REFUSED);
    REQUIRE_TEXT(model->complaint(model), why);
}

TEST(misuse_is_refused) {
    Design design = varied_design(0);
    Controller *model = model_with(design, NULL);
    uint32_t value;
    assert_int_equal(model->read(model, LBIST_REG_COMMAND, &value), ACCESS_REFUSED);
    assert_int_equal(model->read(model, 0x3c, &value), ACCESS_REFUSED);
    expect_refusal(model, LBIST_REG_MODE + 1, 0, "no such register");
    expect_refusal(model, LBIST_REG_TRACE, 0, "read-only");
    expect_refusal(model, LBIST_REG_SWITCH, LBIST_PUT(SWITCH_ON, 1) | 4, "no such slot");
    expect_refusal(model, LBIST_REG_COMMAND, 0, "unknown OP");
    expect_refusal(model, LBIST_REG_COMMAND, OP(RUN), "no patterns");
    expect_refusal(model, LBIST_REG_COMMAND, OP(SEED) | LBIST_PUT(COMMAND_BITS, 25), "BITS");
    expect_refusal(model, LBIST_REG_COMMAND, OP(SHIFT) | 1, "no clocks");
    expect_refusal(model, LBIST_REG_COMMAND, OP(SHIFT) | 0x10008, "no such bundle");
    for (int i = 0; i < LBIST_QUEUE_DEPTH; i++)
        put(model, LBIST_REG_COMMAND, OP(UNLOAD));
    expect_refusal(model, LBIST_REG_COMMAND, OP(UNLOAD), "full");
    expect_refusal(model, LBIST_REG_MODE, 0, "busy");
    expect_refusal(model, LBIST_REG_CONTROL, TEST_MODE, "busy");
    put(model, LBIST_REG_CONTROL, 0);
    expect_refusal(model, LBIST_REG_COMMAND, OP(UNLOAD), "test mode");
    assert_true(LBIST_GET(STATUS_MISUSE, get(model, LBIST_REG_STATUS)));
    assert_int_equal(get(model, LBIST_REG_CYCLES), 0);
    put(model, LBIST_REG_CLEAR, 0);
    assert_int_equal(get(model, LBIST_REG_STATUS), LBIST_PUT(STATUS_ROOM, LBIST_QUEUE_DEPTH));
    model->free(model);
    design_free(design);
}

TEST(the_drill_reads_fed_words_back_and_holds_the_trace) {
    Design design = fed_design(0);
    Controller *model = model_with(design, NULL);
    put(model, LBIST_REG_DRILL, LBIST_PUT(DRILL_ECHO, 1));
    for (uint32_t i = 0; i < LBIST_QUEUE_DEPTH; i++)
        put(model, LBIST_REG_FEED, i);
    expect_refusal(model, LBIST_REG_FEED, 0, "full");
    for (uint32_t i = 0; i < LBIST_QUEUE_DEPTH; i++) {
        assert_int_equal(LBIST_GET(STATUS_ROOM, get(model, LBIST_REG_STATUS)), i);
        assert_int_equal(get(model, LBIST_REG_COMMAND), i);
    }
    put(model, LBIST_REG_DRILL, LBIST_PUT(DRILL_WATCH, 1));
    expect_refusal(model, LBIST_REG_FEED, 0, "WATCH");
    put(model, LBIST_REG_CLEAR, 0);
    assert_int_equal(get(model, LBIST_REG_TRACE), UINT32_MAX);
    put(model, LBIST_REG_DRILL, 0);
    put(model, LBIST_REG_CLEAR, 0);
    assert_int_equal(get(model, LBIST_REG_TRACE), 0);
    put(model, LBIST_REG_CONTROL, 0);
    expect_refusal(model, LBIST_REG_FEED, 0, "test mode");
    model->free(model);
    design_free(design);

    design = varied_design(1);
    model = model_with(design, NULL);
    expect_refusal(model, LBIST_REG_FEED, 0, "no such register");
    put(model, LBIST_REG_MODE, LBIST_PUT(MODE_EXPAND, 7));
    assert_int_equal(get(model, LBIST_REG_MODE), 0);
    model->free(model);
    design_free(design);
}

typedef struct {
    const Circuit *circuit;
    uint64_t cycles, toggles[4];
} Die;

static void die_pass(void *context, uint64_t cycles, const uint32_t *cell_toggles,
                     const uint32_t *node_toggles, bool at_speed) {
    Die *die = context;
    assert_false(at_speed);
    die->cycles += cycles;
    for (uint32_t cell = 0; cell_toggles && cell < die->circuit->cells.count; cell++) {
        uint32_t q = die->circuit->cells.at[cell].q;
        die->toggles[cell] += cell_toggles[cell];
        assert_true(q == NONE || node_toggles[q] == cell_toggles[cell]);
    }
}

static double die_celsius(void *context) {
    return -(double)((Die *)context)->cycles;
}

static void shift_in(Controller *model, const char *bits) {
    for (; *bits; bits++) {
        run(model, OP(SLICE) | LBIST_PUT(COMMAND_BITS, 1) | (*bits == '1'));
        run(model, OP(SHIFT) | LBIST_PUT(COMMAND_CLOCKS, 1) | LBIST_PUT(COMMAND_STORED, 1) | 1);
    }
}

TEST(the_die_gets_the_real_toggles) {
    Design design = {.circuit = circuit_from_bench(
                         "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\ny = AND(a, b, c)\n")};
    Error error;
    ChipOptions options = {.chains = 1};
    REQUIRE_OK(design.chip = chip_design(design.circuit, &options, &error), error);
    Die die = {.circuit = design.circuit};
    Controller *model =
        model_new(design.circuit, design.chip, NULL, 0, &(Heat){&die, die_pass, die_celsius});
    put(model, LBIST_REG_CONTROL, TEST_MODE);
    shift_in(model, "0000");
    model->rest(model, 2);
    memset(die.toggles, 0, sizeof die.toggles);
    shift_in(model, "1011");
    assert_int_equal((int16_t)get(model, LBIST_REG_SENSOR), -18 * 64);
    for (uint32_t position = 0; position < 4; position++)
        assert_int_equal(die.toggles[design.chip->chains[0].cells.at[position]],
                         "3321"[position] - '0');
    model->free(model);
    model = model_with(design, "sensor:dead");
    assert_false(LBIST_GET(SENSOR_VALID, get(model, LBIST_REG_SENSOR)));
    model->free(model);
    design_free(design);
}

TEST(spellings_read_back_and_bad_ones_say_why) {
    Design design = varied_design(0);
    const char *good[] = {"stuck:g3=1",   "slow:q2=rise",
                          "slow:i0=fall", "unit:4.15=0",
                          "feedback:0=1", "feedback:1.2=0",
                          "clock:3",      "upset:0.1@99",
                          "checker:4=1",  "chain:6.0=1",
                          "misr:7=0",     "sensor:dead",
                          "hang@0",       "reset@18446744073709551615"};
    const char *bad[][2] = {{"stuck:nope=0", "no net or pin"},
                            {"stuck:g3=2", "=0 or =1"},
                            {"slow:g3", "=rise or =fall"},
                            {"unit:5.0=0", "0 to 4"},
                            {"unit:0.16=0", "0 to 15"},
                            {"unit:0.1=2", "cannot read"},
                            {"chain:7.0=1", "0 to 6"},
                            {"chain:0.99=1", "that chain"},
                            {"misr:64=0", "MISR"},
                            {"hang@-1", "cannot read"},
                            {"clock:4294967296", "cannot read"},
                            {"clock:1 ", "cannot read"},
                            {"", "cannot read"}};
    Defect defect;
    Error error;
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        REQUIRE_OK(defect_parse(good[i], design.circuit, design.chip, &defect, &error), error);
        char *name = defect_name(&defect, design.circuit);
        assert_string_equal(name, good[i]);
        free(name);
    }
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_false(defect_parse(bad[i][0], design.circuit, design.chip, &defect, &error));
        REQUIRE_TEXT(error.message, bad[i][1]);
    }
    design_free(design);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batches_change_no_result),
        cmocka_unit_test(batches_and_the_spare_change_no_result_of_fed_seeds),
        cmocka_unit_test(a_broken_unit_shows_under_fed_seeds_until_the_spare_stands_in),
        cmocka_unit_test(the_drill_reads_fed_words_back_and_holds_the_trace),
        cmocka_unit_test(a_fault_of_the_switch_shows_only_where_a_bit_is_used),
        cmocka_unit_test(loads_agree_with_the_planners_prpg),
        cmocka_unit_test(an_interval_does_not_depend_on_the_one_before),
        cmocka_unit_test(a_slow_line_shows_only_at_speed),
        cmocka_unit_test(the_spare_stands_in_for_a_broken_unit),
        cmocka_unit_test(forced_errors_and_broken_scan_paths_show_in_a_chain_test),
        cmocka_unit_test(a_hang_lasts_and_a_reset_strikes_once),
        cmocka_unit_test(misuse_is_refused),
        cmocka_unit_test(the_die_gets_the_real_toggles),
        cmocka_unit_test(spellings_read_back_and_bad_ones_say_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
