/* Trials of a repair, on a controller whose fault comes and goes. */
#include "tests/support/support.h"

#include "tests/support/specimen.h"

enum { MOST_CHECKS = 1000 };

static Specimen chip;

typedef struct {
    uint32_t interval_cycles, intervals;
    bool in_interval;
} Watch;

/* The interval has a wrong trace twice, which begins a trial, and then only a wrong signature,
   which ends it. */
static Access come_and_go(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    Watch *watch = meddler->context;
    REQUIRE(meddler->checks < MOST_CHECKS);
    if (!write && offset == LBIST_REG_CYCLES) {
        watch->in_interval = *value == watch->interval_cycles && !meddler->drilling;
        watch->intervals += watch->in_interval;
    }
    if (write)
        watch->in_interval = false;
    else if (watch->in_interval &&
             offset == (watch->intervals % 3 ? LBIST_REG_TRACE : LBIST_REG_SIGNATURE))
        *value ^= 1;
    return ACCESS_DONE;
}

TEST(trials_come_to_an_end) {
    struct lbist_image image;
    REQUIRE(lbist_image_open(&image, chip.image.at, chip.image.count));
    uint32_t record = lbist_image_next(&image, LBIST_RECORD_INTERVAL, 0);
    Watch watch = {.interval_cycles = lbist_word(image.bytes + record + LBIST_AT_CYCLES)};
    Flash flash = specimen_flash(&chip);
    Meddler meddler = meddler_for(specimen_model(&chip, "", NULL));
    meddler.meddle = come_and_go;
    meddler.context = &watch;
    struct lbist_result result = meddler_run(&meddler, (Rig){.flash = &flash});
    assert_int_equal(result.verdict, LBIST_TESTER_FAULT);
    assert_int_equal(result.cause, LBIST_CAUSE_GENERATOR);
    REQUIRE(watch.intervals > 6);
}

static Access fail_for_good(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    if (!write && offset == LBIST_REG_TRACE && meddler->checks >= meddler->at)
        *value ^= 1;
    return ACCESS_DONE;
}

/* The third run that does not need its repair drops it, by a trial that no failure began. */
TEST(a_tester_fault_has_a_cause_wherever_it_begins) {
    Flash needless = specimen_flash(&chip);
    specimen_run(&chip, &needless, "unit:1.3=0");
    specimen_run(&chip, &needless, " ");
    specimen_run(&chip, &needless, " ");
    for (uint32_t check = 1; check <= 6; check++) {
        Flash flash = needless;
        Meddler meddler = meddler_for(specimen_model(&chip, "", NULL));
        meddler.meddle = fail_for_good;
        meddler.at = check;
        struct lbist_result result = meddler_run(&meddler, (Rig){.flash = &flash});
        assert_int_equal(result.verdict, LBIST_TESTER_FAULT);
        assert_int_equal(result.cause, LBIST_CAUSE_GENERATOR);
    }
}

static int set_up(void **state) {
    (void)state;
    chip = specimen_new(SPECIMEN_CHIP, 1, 1, NULL);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(trials_come_to_an_end),
        cmocka_unit_test(a_tester_fault_has_a_cause_wherever_it_begins),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
