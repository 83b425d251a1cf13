/* Faults of the circuit that come and go. */
#include "tests/support/support.h"

#include <inttypes.h>

#include "rtl/cosim.h"
#include "tests/support/specimen.h"

static Specimen chip;
static char fault[32];
static uint64_t healthy_cycles;

static struct lbist_result run_window(uint64_t from, uint64_t to, bool batches) {
    char *injection = string_format("%s@%" PRIu64 "..%" PRIu64, fault, from, to);
    Flash flash = specimen_flash(&chip);
    Rig rig = {.controller = specimen_model(&chip, injection, NULL), .flash = &flash};
    if (!batches)
        model_avoid_batches(rig.controller);
    struct lbist_result result;
    REQUIRE_OK(native_run(&rig, &result), rig.problem);
    rig.controller->free(rig.controller);
    free(injection);
    return result;
}

TEST(a_short_fault_is_a_transient_with_or_without_batches) {
    enum { WINDOW = 20 };
    uint32_t transients = 0, unseen = 0;
    for (uint64_t from = 0; from < healthy_cycles; from += WINDOW) {
        struct lbist_result result = run_window(from, from + WINDOW - 1, true);
        struct lbist_result plain = run_window(from, from + WINDOW - 1, false);
        assert_int_equal(result.verdict, LBIST_PASS);
        assert_int_equal(result.findings, plain.findings);
        assert_memory_equal(result.failure.observed, plain.failure.observed, 8);
        transients += result.findings == LBIST_FOUND_TRANSIENT;
        unseen += !result.findings;
    }
    assert_true(transients > 0 && unseen > 0);
}

TEST(a_fault_that_outlasts_the_second_try_is_a_logic_fault) {
    assert_int_equal(run_window(0, 2 * healthy_cycles, true).verdict, LBIST_LOGIC_FAULT);
    struct lbist_result late = run_window(healthy_cycles, 2 * healthy_cycles, true);
    assert_true(late.verdict == LBIST_PASS && !late.findings);
}

static bool parse(const char *window, Defect *defect, Error *error) {
    char text[96];
    snprintf(text, sizeof text, "%s%s", fault, window);
    return defect_parse(text, chip.part.circuit, chip.part.chip, defect, error);
}

TEST(the_cycles_are_read_back_or_refused) {
    static const char *const wrong[] = {"@",     "@5",     "@5..",   "@..5",
                                        "@6..5", "@5...6", "@5..6x", "@1..18446744073709551615"};
    Defect defect;
    Error error;
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        assert_false(parse(wrong[i], &defect, &error));
        REQUIRE_TEXT(error.message, "@FROM..TO");
    }
    REQUIRE_OK(parse("@0..0", &defect, &error), error);
    assert_null(cosim_new(scratch("none"), chip.part.circuit, chip.part.chip, &defect, 1, &error));
    REQUIRE_TEXT(error.message, "@0..0 can be injected into the model only");
}

static int set_up(void **state) {
    (void)state;
    chip = specimen_new(SPECIMEN_CHIP, 3, 1, NULL);
    specimen_fault(&chip, 1, fault);
    Flash flash = specimen_flash(&chip);
    Rig rig = {.controller = specimen_model(&chip, "", NULL), .flash = &flash};
    struct lbist_result result;
    REQUIRE_OK(native_run(&rig, &result), rig.problem);
    healthy_cycles = model_busy_cycles(rig.controller);
    rig.controller->free(rig.controller);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_short_fault_is_a_transient_with_or_without_batches),
        cmocka_unit_test(a_fault_that_outlasts_the_second_try_is_a_logic_fault),
        cmocka_unit_test(the_cycles_are_read_back_or_refused),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
