/* The image is read in place, and flash can change under a run. */
#include "tests/support/support.h"

#include "tests/support/specimen.h"

static Access widen_the_units(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    (void)value;
    uint8_t *image = meddler->context;
    if (meddler->accesses == meddler->at)
        image[LBIST_AT_UNIT_BITS + 1] ^= 0x80;
    /* The specimen's units fit one word. */
    REQUIRE(!write || offset != LBIST_REG_SPARE_TAPS + 4);
    return ACCESS_DONE;
}

/* The width says how many words of SPARE_TAPS there are, and other registers follow those. */
TEST(a_unit_width_that_flips_misleads_no_write) {
    Specimen chip = specimen_new(SPECIMEN_CHIP, 1, 1, NULL);
    uint32_t refused = 0;
    for (uint32_t at = 1; at < 1500; at += 3) {
        uint8_t *copy = duplicate(chip.image.at, chip.image.count, 1);
        Flash flash;
        flash_init(&flash, copy, chip.image.count);
        Meddler meddler = meddler_for(specimen_model(&chip, "", NULL));
        meddler.meddle = widen_the_units;
        meddler.context = copy;
        meddler.at = at;
        uint32_t verdict = meddler_run(&meddler, (Rig){.flash = &flash}).verdict;
        REQUIRE(verdict == LBIST_BAD_IMAGE || verdict == LBIST_PASS);
        refused += verdict == LBIST_BAD_IMAGE;
        free(copy);
    }
    REQUIRE(refused > 10);
    specimen_free(&chip);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_unit_width_that_flips_misleads_no_write),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
