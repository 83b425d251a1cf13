/* Who gets the blame: the firmware core against the model, with faults in every part. */
#include "tests/support/support.h"

#include "base/bits.h"
#include "chip/choose/choose.h"
#include "firmware/examples/log.h"
#include "plan/signature/drill.h"
#include "tests/support/specimen.h"

enum { INTERVALS = 4 };

static Specimen chip;
static char fault[32]; /* Of the circuit. Only interval 1 detects it. */

static void expect_verdict(struct lbist_result result, uint32_t verdict, enum lbist_cause cause) {
    assert_string_equal(lbist_name(lbist_verdict_names, result.verdict),
                        lbist_name(lbist_verdict_names, verdict));
    assert_int_equal(result.cause, cause);
}

static struct lbist_result run_meddled(Meddler meddler) {
    Flash flash = specimen_flash(&chip);
    return meddler_run(&meddler, (Rig){.flash = &flash});
}

static Meddler healthy_but(Access (*meddle)(Meddler *, bool, uint32_t, uint32_t *), uint32_t at,
                           uint32_t offset) {
    Meddler meddler = meddler_for(specimen_model(&chip, "", NULL));
    meddler.meddle = meddle;
    meddler.at = at;
    meddler.offset = offset;
    return meddler;
}

/* Of a healthy run: the chain tests, the drill and each interval. */
static uint32_t run_cycles(void) {
    struct lbist_image image;
    struct lbist_interval interval;
    struct lbist_program program;
    REQUIRE(lbist_image_open(&image, chip.image.at, chip.image.count));
    uint32_t record = lbist_image_next(&image, LBIST_RECORD_FLUSH, 0);
    lbist_image_interval(&image, record, &interval, &program);
    uint32_t cycles = SPECIMEN_CHAIN_TESTS * interval.cycles;
    cycles += drill_golden(chip.part.chip).cycles;
    for (record = 0; (record = lbist_image_next(&image, LBIST_RECORD_INTERVAL, record));) {
        lbist_image_interval(&image, record, &interval, &program);
        cycles += interval.cycles;
    }
    return cycles;
}

TEST(successes_are_far_from_every_other_value) {
    const uint32_t successes[] = {LBIST_PASS, LBIST_PASS_REPAIRED};
    for (size_t i = 0; i < COUNT_OF(successes); i++) {
        assert_int_equal(count_ones(successes[i]), 16);
        for (const struct lbist_name *other = lbist_verdict_names; other->name; other++)
            if (other->value != successes[i]) {
                REQUIRE(count_ones(successes[i] ^ other->value) >= 16 ||
                        other->value == successes[!i]);
                REQUIRE((uint8_t)other->value != (uint8_t)successes[i]);
            }
    }
}

TEST(a_healthy_chip_passes_on_any_hardware) {
    const ChipOptions options[] = {SPECIMEN_CHIP,
                                   {.plain = true, .chains = 4},
                                   {.no_spare = true, .inverter = true, .chains = 4}};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        Specimen specimen = specimen_new(options[i], 2, 1, NULL);
        struct lbist_result result = specimen_run(&specimen, NULL, " ");
        expect_verdict(result, LBIST_PASS, LBIST_CAUSE_NONE);
        assert_int_equal(result.matched, 2);
        assert_int_equal(result.findings, 0);
        assert_int_equal(result.failure.interval, LBIST_NO_INTERVAL);
        result = specimen_run(&specimen, NULL, "unit:0.3=1");
        assert_int_equal(result.verdict, i ? LBIST_TESTER_FAULT : LBIST_PASS_REPAIRED);
        specimen_free(&specimen);
    }
}

TEST(a_logic_fault_is_recorded_as_permanent) {
    struct lbist_result result = specimen_run(&chip, NULL, "%s", fault);
    expect_verdict(result, LBIST_LOGIC_FAULT, LBIST_CAUSE_SIGNATURE);
    assert_int_equal(result.failure.interval, 1);
    assert_true(result.failure.permanent);
    assert_memory_not_equal(result.failure.expected, result.failure.observed, 8);
    assert_int_equal(result.matched, 1);
}

TEST(running_on_tries_every_interval_and_keeps_the_first_failure) {
    char later[32], both[80];
    specimen_fault(&chip, 3, later);
    snprintf(both, sizeof both, "%s %s", fault, later);
    Flash flash = specimen_flash(&chip);
    Meddler idle = meddler_for(specimen_model(&chip, both, NULL));
    struct lbist_result result = meddler_run(&idle, (Rig){.flash = &flash, .run_on = true});
    expect_verdict(result, LBIST_LOGIC_FAULT, LBIST_CAUSE_SIGNATURE);
    assert_int_equal(result.failure.interval, 1);
    assert_int_equal(result.failed, 2);
    assert_int_equal(result.matched, 2);
}

static Access flip_in_one_check(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    *value ^=
        !write && offset == meddler->offset && meddler->commanded && meddler->checks == meddler->at;
    return ACCESS_DONE;
}

static Access flip_from_then_on(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    *value ^= !write && offset == meddler->offset && meddler->checks >= meddler->at &&
              (meddler->commanded || offset != LBIST_REG_SIGNATURE);
    return ACCESS_DONE;
}

TEST(a_mismatch_that_goes_away_is_transient) {
    for (uint32_t word = 0; word < 2; word++) {
        struct lbist_result result = run_meddled(healthy_but(
            flip_in_one_check, SPECIMEN_CHAIN_TESTS + 2, LBIST_REG_SIGNATURE + 4 * word));
        expect_verdict(result, LBIST_PASS, LBIST_CAUSE_NONE);
        assert_int_equal(result.findings, LBIST_FOUND_TRANSIENT);
        assert_int_equal(result.failure.interval, 1);
        assert_false(result.failure.permanent);
        assert_int_equal(result.failure.observed[word], result.failure.expected[word] ^ 1);
    }
}

TEST(a_controller_that_breaks_in_mid_run_does_not_condemn_the_circuit) {
    static const struct {
        uint32_t offset;
        enum lbist_cause cause;
    } cases[] = {
        {LBIST_REG_SIGNATURE, LBIST_CAUSE_SIGNATURE}, {LBIST_REG_TRACE, LBIST_CAUSE_GENERATOR},
        {LBIST_REG_CYCLES, LBIST_CAUSE_CONTROL},      {LBIST_REG_MODE, LBIST_CAUSE_CONTROL},
        {LBIST_REG_SWITCH, LBIST_CAUSE_CONTROL},      {LBIST_REG_CONTROL, LBIST_CAUSE_CONTROL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_verdict(
            run_meddled(healthy_but(flip_from_then_on, SPECIMEN_CHAIN_TESTS + 2, cases[i].offset)),
            LBIST_TESTER_FAULT, cases[i].cause);
    expect_verdict(run_meddled(healthy_but(flip_from_then_on, 0, LBIST_REG_ID)), LBIST_TESTER_FAULT,
                   LBIST_CAUSE_CONTROL);
}

/* The control bit reads back as written, and does nothing. */
static Access ignore_a_force(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    if (offset == LBIST_REG_CONTROL && write) {
        meddler->offset = *value;
        *value &= ~meddler->at;
    } else if (offset == LBIST_REG_CONTROL) {
        *value = meddler->offset;
    }
    return ACCESS_DONE;
}

TEST(a_controller_that_cannot_fail_is_faulty) {
    expect_verdict(
        run_meddled(healthy_but(ignore_a_force, LBIST_PUT(CONTROL_FORCE_MISCOMPARE, 1), 0)),
        LBIST_TESTER_FAULT, LBIST_CAUSE_SIGNATURE);
    expect_verdict(
        run_meddled(healthy_but(ignore_a_force, LBIST_PUT(CONTROL_FORCE_CHECKERS, 1), 0)),
        LBIST_TESTER_FAULT, LBIST_CAUSE_GENERATOR);
}

/* Only the second read, which goes into the witness. */
static Access flip_second_read(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    if (!write && offset == LBIST_REG_SIGNATURE && meddler->commanded &&
        meddler->checks == meddler->at)
        *value ^= meddler->offset++;
    return ACCESS_DONE;
}

TEST(the_recount_has_the_last_word) {
    expect_verdict(run_meddled(healthy_but(flip_second_read, SPECIMEN_CHAIN_TESTS + 1, 0)),
                   LBIST_INCOMPLETE, LBIST_CAUSE_COUNT);
}

TEST(a_stuck_bit_in_one_unit_is_repaired_and_hides_no_logic_fault) {
    for (uint32_t unit = 0; unit < SPECIMEN_UNITS; unit++)
        for (uint32_t bit = 0; bit < 2 * chip.part.chip->unit_bits; bit++) {
            struct lbist_result result =
                specimen_run(&chip, NULL, "unit:%u.%u=%u", unit, bit / 2, bit % 2);
            expect_verdict(result, LBIST_PASS_REPAIRED, LBIST_CAUSE_NONE);
            assert_int_equal(result.replaced_unit, unit);
            assert_int_equal(result.findings, 0);
            result = specimen_run(&chip, NULL, "unit:%u.%u=%u %s", unit, bit / 2, bit % 2, fault);
            expect_verdict(result, LBIST_LOGIC_FAULT, LBIST_CAUSE_SIGNATURE);
            assert_int_equal(result.replaced_unit, unit);
        }
}

TEST(faults_that_parity_cannot_see_are_repaired) {
    static const char *const faults[] = {"clock:1", "checker:1=0", "checker:1=1", "feedback:1=0"};
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        struct lbist_result result = specimen_run(&chip, NULL, "%s", faults[i]);
        expect_verdict(result, LBIST_PASS_REPAIRED, LBIST_CAUSE_NONE);
        assert_int_equal(result.replaced_unit, 1);
    }
}

TEST(two_faulty_units_are_one_too_many) {
    for (uint32_t first = 0; first < SPECIMEN_UNITS; first++)
        for (uint32_t second = first + 1; second <= SPECIMEN_UNITS; second++) {
            struct lbist_result result =
                specimen_run(&chip, NULL, "unit:%u.2=1 unit:%u.5=0 %s", first, second, fault);
            expect_verdict(result, LBIST_TESTER_FAULT, LBIST_CAUSE_GENERATOR);
            assert_int_equal(result.replaced_unit, LBIST_NO_UNIT);
        }
}

TEST(a_faulty_spare_is_reported_and_harms_nothing) {
    static const char *const faults[] = {"unit:3.4=1", "checker:3=0", "checker:3=1", "clock:3"};
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        struct lbist_result result = specimen_run(&chip, NULL, "%s", faults[i]);
        expect_verdict(result, LBIST_PASS, LBIST_CAUSE_NONE);
        assert_int_equal(result.findings, LBIST_FOUND_FAULTY_SPARE);
    }
}

TEST(an_upset_at_any_time_leaves_the_spare_unused) {
    uint32_t noticed = 0, tried = 0;
    for (uint32_t cycle = 0, end = run_cycles(); cycle < end; cycle += 7, tried++) {
        struct lbist_result result =
            specimen_run(&chip, NULL, "upset:%u.%u@%u", tried % SPECIMEN_UNITS, tried % 11, cycle);
        expect_verdict(result, LBIST_PASS, LBIST_CAUSE_NONE);
        REQUIRE(!(result.findings & ~LBIST_FOUND_UPSET));
        noticed += result.findings != 0;
    }
    REQUIRE(noticed > tried / 2);
}

static uint32_t breaking_interval;

/* A second model with a faulty unit takes every write too, and answers from a given word of that
   interval on. */
static Access break_in_mid_stream(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    Controller *broken = meddler->context;
    uint32_t answer = 0;
    if (write) {
        meddler->offset += (offset == LBIST_REG_COMMAND || offset == LBIST_REG_FEED) &&
                           meddler->checks > SPECIMEN_CHAIN_TESTS + breaking_interval;
        return broken->write(broken, offset, *value);
    }
    Access access = broken->read(broken, offset, &answer);
    *value = meddler->offset >= meddler->at ? answer : *value;
    return access;
}

static void break_and_recover(uint32_t unit, uint32_t interval) {
    char text[64];
    snprintf(text, sizeof text, "unit:%u.1=0", unit);
    breaking_interval = interval;
    Meddler meddler = healthy_but(break_in_mid_stream, 4, 0);
    Controller *broken = meddler.context = specimen_model(&chip, text, NULL);
    char *log;
    size_t size;
    Flash flash = specimen_flash(&chip);
    Rig rig = {.flash = &flash, .log = open_memstream(&log, &size)};
    struct lbist_result result = meddler_run(&meddler, rig);
    fclose(rig.log);
    expect_verdict(result, LBIST_PASS_REPAIRED, LBIST_CAUSE_NONE);
    assert_int_equal(result.replaced_unit, unit);
    snprintf(text, sizeof text, "kind=interval interval=%u cause=generator", interval);
    REQUIRE_TEXT(log, text);
    REQUIRE(!strstr(log, "interval=0 cause=generator"));
    free(log);
    broken->free(broken);
}

TEST(every_unit_can_be_replaced_amid_fed_seeds_and_amid_a_stream) {
    for (uint32_t unit = 0; unit < SPECIMEN_UNITS; unit++) {
        break_and_recover(unit, 1);
        break_and_recover(unit, SPECIMEN_STREAM);
    }
}

TEST(a_stuck_chain_cell_or_misr_bit_is_a_tester_fault) {
    const Chip *hardware = chip.part.chip;
    for (uint32_t value = 0; value < 2; value++) {
        for (uint32_t chain = 0; chain < hardware->chain_count; chain++)
            for (uint32_t cell = 0; cell < hardware->chains[chain].cells.count; cell++)
                expect_verdict(specimen_run(&chip, NULL, "chain:%u.%u=%u", chain, cell, value),
                               LBIST_TESTER_FAULT, LBIST_CAUSE_SIGNATURE);
        for (uint32_t bit = 0; bit < hardware->misr_bits; bit++)
            expect_verdict(specimen_run(&chip, NULL, "misr:%u=%u", bit, value), LBIST_TESTER_FAULT,
                           LBIST_CAUSE_SIGNATURE);
    }
}

TEST(a_hang_at_any_time_is_a_timeout) {
    for (uint32_t cycle = 0, end = run_cycles(); cycle < end; cycle += 23)
        expect_verdict(specimen_run(&chip, NULL, "hang@%u", cycle), LBIST_TIMEOUT,
                       LBIST_CAUSE_HANG);
}

static int set_up(void **state) {
    (void)state;
    chip = specimen_new(SPECIMEN_CHIP, INTERVALS, 1, NULL);
    specimen_fault(&chip, 1, fault);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(successes_are_far_from_every_other_value),
        cmocka_unit_test(a_healthy_chip_passes_on_any_hardware),
        cmocka_unit_test(a_logic_fault_is_recorded_as_permanent),
        cmocka_unit_test(running_on_tries_every_interval_and_keeps_the_first_failure),
        cmocka_unit_test(a_mismatch_that_goes_away_is_transient),
        cmocka_unit_test(a_controller_that_breaks_in_mid_run_does_not_condemn_the_circuit),
        cmocka_unit_test(a_controller_that_cannot_fail_is_faulty),
        cmocka_unit_test(the_recount_has_the_last_word),
        cmocka_unit_test(a_stuck_bit_in_one_unit_is_repaired_and_hides_no_logic_fault),
        cmocka_unit_test(faults_that_parity_cannot_see_are_repaired),
        cmocka_unit_test(two_faulty_units_are_one_too_many),
        cmocka_unit_test(a_faulty_spare_is_reported_and_harms_nothing),
        cmocka_unit_test(an_upset_at_any_time_leaves_the_spare_unused),
        cmocka_unit_test(every_unit_can_be_replaced_amid_fed_seeds_and_amid_a_stream),
        cmocka_unit_test(a_stuck_chain_cell_or_misr_bit_is_a_tester_fault),
        cmocka_unit_test(a_hang_at_any_time_is_a_timeout),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
