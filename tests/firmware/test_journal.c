/* What lasts from one boot to the next: the journal and the two image slots. */
#include "tests/support/support.h"

#include "chip/choose/choose.h"
#include "tests/support/specimen.h"

enum { INTERVALS = 9 };

static Specimen chip;
static char fault[32]; /* Of the circuit. Only interval 5 detects it. */

static Access reset_once(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    (void)write, (void)offset, (void)value;
    return meddler->accesses == meddler->at ? ACCESS_RESET : ACCESS_DONE;
}

static Flash flash_after(uint32_t runs, const char *injections) {
    Flash flash = specimen_flash(&chip);
    for (uint32_t i = 0; i < runs; i++)
        REQUIRE(passed(specimen_run(&chip, &flash, "%s", injections)));
    flash.operations = 0;
    return flash;
}

typedef struct {
    const char *earlier; /* The defects in earlier runs, */
    const char *unit;    /* and in this one. */
    bool defective;
    uint32_t verdict;
} Story;

/* A repair that only the journal knows of shows whether that is ever lost. */
static const Story stories[] = {
    {"", "", false, LBIST_PASS},
    {"", "", true, LBIST_LOGIC_FAULT},
    {"", "unit:1.3=0", false, LBIST_PASS_REPAIRED},
    {"unit:1.3=0", "", false, LBIST_PASS_REPAIRED},
    {"unit:1.3=0", "unit:1.3=0", true, LBIST_LOGIC_FAULT},
};

/* Gives the number of register accesses. */
static uint32_t live_through(const Story *story, Flash *flash, uint32_t reset_at, bool periodic) {
    char injections[64];
    snprintf(injections, sizeof injections, "%s %s", story->unit, story->defective ? fault : "");
    Meddler meddler = meddler_for(specimen_model(&chip, injections, NULL));
    meddler.meddle = reset_once;
    meddler.at = reset_at;
    struct lbist_result result =
        meddler_run(&meddler, (Rig){.flash = flash, .slice_cycles = periodic});
    assert_int_equal(result.verdict, story->verdict);
    assert_int_equal(result.replaced_unit, *story->earlier || *story->unit ? 1 : LBIST_NO_UNIT);
    assert_int_equal(result.findings, 0);
    return meddler.accesses;
}

TEST(a_reset_at_every_register_access_changes_no_verdict) {
    for (size_t i = 0; i < COUNT_OF(stories); i++) {
        bool periodic = i != 2;
        const Flash before = flash_after(1, stories[i].earlier);
        Flash flash = before;
        uint32_t accesses = live_through(&stories[i], &flash, 0, periodic);
        for (uint32_t at = 1; at <= accesses; at++) {
            flash = before;
            REQUIRE(live_through(&stories[i], &flash, at, periodic) > accesses);
        }
    }
}

static void only_resume(Rig *rig, const struct lbist_port *port, void *result) {
    (void)rig;
    static const struct lbist_config config;
    struct lbist test;
    lbist_resume(&test, port, &config);
    *(struct lbist_result *)result = *lbist_result(&test);
}

static uint8_t stored_repair(Flash *flash) {
    Rig rig = {.controller = specimen_model(&chip, "", NULL), .flash = flash};
    struct lbist_result result;
    REQUIRE_OK(native_host(&rig, only_resume, &result), rig.problem);
    rig.controller->free(rig.controller);
    return result.replaced_unit;
}

TEST(a_power_cut_in_every_flash_write_changes_no_verdict) {
    static const uint32_t shares[] = {0, 2, 128, 254, 256};
    /* The run then starts a sector, ends one, and comes round to one that is full. */
    static const uint32_t earlier_runs[] = {1, 7, 8, 31, 32};
    uint32_t erases = 0;
    for (size_t i = 0; i < COUNT_OF(stories); i++)
        for (size_t j = 0; j < 2 * COUNT_OF(earlier_runs); j++) {
            const Flash before = flash_after(earlier_runs[j / 2], stories[i].earlier);
            Flash whole = before;
            live_through(&stories[i], &whole, 0, j % 2);
            erases += memcmp(whole.erases, before.erases, sizeof whole.erases) != 0;
            for (uint32_t cut = 0; cut < whole.operations * COUNT_OF(shares); cut++) {
                Flash flash = before;
                flash.cut_at = 1 + cut / COUNT_OF(shares);
                flash.cut_share = shares[cut % COUNT_OF(shares)];
                live_through(&stories[i], &flash, 0, j % 2);
                assert_int_equal(stored_repair(&flash), i < 2 ? LBIST_NO_UNIT : 1);
            }
        }
    REQUIRE(erases >= 10);
}

TEST(the_flash_keeps_to_real_rules) {
    Flash flash = specimen_flash(&chip);
    uint8_t entry[LBIST_ENTRY_BYTES] = {0};
    assert_int_equal(flash_program(&flash, 32, entry), ACCESS_DONE);
    assert_int_equal(flash_program(&flash, 32, entry), ACCESS_REFUSED);
    assert_int_equal(flash_program(&flash, 68, entry), ACCESS_REFUSED);
    assert_int_equal(flash_program(&flash, FLASH_BYTES, entry), ACCESS_REFUSED);
    assert_int_equal(flash_erase(&flash, 32), ACCESS_REFUSED);
    flash.cut_at = 2;
    flash.cut_share = 256;
    assert_int_equal(flash_erase(&flash, 0), ACCESS_RESET);
    assert_int_equal(flash_program(&flash, 0, entry), ACCESS_REFUSED);
    assert_int_equal(flash_erase(&flash, 0), ACCESS_DONE);
    assert_int_equal(flash_program(&flash, 32, entry), ACCESS_DONE);
}

TEST(wear_is_even) {
    Flash flash = flash_after(3 * FLASH_ENTRIES / 2, "");
    for (uint32_t sector = 0; sector < FLASH_SECTORS; sector++)
        assert_int_equal(flash.erases[sector], 3);
}

TEST(the_last_verdicts_are_kept) {
    Flash flash = flash_after(2, "");
    specimen_run(&chip, &flash, "hang@5");
    specimen_run(&chip, &flash, "%s", fault);
    assert_int_equal(specimen_run(&chip, &flash, "misr:1=1").history,
                     (LBIST_PASS & 0xffu) << 24 | (LBIST_TIMEOUT & 0xff) << 16 |
                         (LBIST_LOGIC_FAULT & 0xff) << 8 | (LBIST_TESTER_FAULT & 0xff));
}

TEST(a_second_faulty_unit_in_a_later_run_is_a_tester_fault) {
    Flash flash = flash_after(1, "unit:0.1=1");
    struct lbist_result result = specimen_run(&chip, &flash, "unit:0.1=1 unit:2.1=1");
    assert_int_equal(result.verdict, LBIST_TESTER_FAULT);
    assert_int_equal(result.replaced_unit, 0);
}

/* Whenever that many checks have begun since the last boot. */
static Access reset_each_time(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    (void)write, (void)offset, (void)value;
    if (meddler->checks < meddler->at)
        return ACCESS_DONE;
    meddler->checks = 0;
    meddler->offset++;
    return ACCESS_RESET;
}

static struct lbist_result run_with_resets(Flash *flash, uint32_t at, bool periodic,
                                           uint32_t resets) {
    Meddler meddler = meddler_for(specimen_model(&chip, "", NULL));
    meddler.meddle = reset_each_time;
    meddler.at = at;
    struct lbist_result result =
        meddler_run(&meddler, (Rig){.flash = flash, .slice_cycles = periodic});
    assert_int_equal(meddler.offset, resets);
    return result;
}

TEST(a_test_that_always_resets_the_chip_is_given_up) {
    for (uint32_t periodic = 0; periodic < 2; periodic++) {
        Flash flash = specimen_flash(&chip);
        struct lbist_result result = run_with_resets(&flash, SPECIMEN_CHAIN_TESTS + 2, periodic, 3);
        assert_int_equal(result.verdict, LBIST_INCOMPLETE);
        assert_int_equal(result.cause, LBIST_CAUSE_ATTEMPTS);
        assert_int_equal(specimen_run(&chip, &flash, " ").verdict, LBIST_PASS);
    }
}

TEST(only_a_run_that_resumes_gets_through_resets_by_its_checkpoints) {
    Flash flash = specimen_flash(&chip);
    struct lbist_result result = run_with_resets(&flash, SPECIMEN_CHAIN_TESTS + 5, true, 2);
    assert_int_equal(result.verdict, LBIST_PASS);
    assert_int_equal(result.matched, INTERVALS);
    assert_int_equal(run_with_resets(&flash, SPECIMEN_CHAIN_TESTS + 5, false, 3).cause,
                     LBIST_CAUSE_ATTEMPTS);
}

TEST(a_journal_of_a_later_release_is_refused_and_left_alone) {
    Flash flash = flash_after(1, "");
    struct lbist_entry entry = {.version = 3, .sequence = 9};
    entry.crc = lbist_crc32((const uint8_t *)&entry, sizeof entry - sizeof entry.crc);
    assert_int_equal(flash_program(&flash, 2 * sizeof entry, &entry), ACCESS_DONE);
    struct lbist_result result = specimen_run(&chip, &flash, " ");
    assert_int_equal(result.verdict, LBIST_INCOMPLETE);
    assert_int_equal(result.cause, LBIST_CAUSE_NEWER_JOURNAL);
    assert_int_equal(flash.operations, 1);
}

TEST(a_journal_full_of_noise_is_an_empty_one) {
    Flash flash = specimen_flash(&chip);
    Random random = {3};
    for (uint32_t i = 0; i < FLASH_BYTES; i++)
        flash.journal[i] = (uint8_t)random_next(&random);
    memset(flash.written, true, sizeof flash.written);
    assert_int_equal(specimen_run(&chip, &flash, " ").history, LBIST_PASS & 0xff);
}

static Access pose_as_the_fixtures_chip(Meddler *meddler, bool write, uint32_t offset,
                                        uint32_t *value) {
    (void)meddler, (void)write;
    if (offset == LBIST_REG_CHIP || offset == LBIST_REG_CHIP + 4)
        *value = offset == LBIST_REG_CHIP ? 0xb3cb66b1 : 0xe72ca64e;
    return ACCESS_DONE;
}

/* It holds a run that made a repair and found a logic fault, and then one whose last entry tore. */
TEST(a_journal_of_version_1_opens) {
    Flash flash;
    char *storage;
    Error error;
    REQUIRE_OK(flash_load(&flash, "vectors/formats/board-1.flash", &storage, &error), error);
    Meddler meddler = meddler_for(specimen_model(&chip, "", NULL));
    meddler.meddle = pose_as_the_fixtures_chip;
    Rig rig = {.controller = &meddler.self, .flash = &flash};
    struct lbist_result result;
    REQUIRE_OK(native_host(&rig, only_resume, &result), rig.problem);
    assert_int_equal(result.image_crc, 0x6a09aed5);
    assert_int_equal(result.replaced_unit, 1);
    assert_int_equal(result.matched, 4);
    assert_int_equal(result.attempt, 2);
    assert_int_equal(result.history, LBIST_LOGIC_FAULT & 0xff);
    meddler.inner->free(meddler.inner);
    free(storage);
}

/* It holds a run that made a repair, and one that did not need it. */
TEST(a_journal_of_version_2_opens) {
    const char *flash = scratch("board.flash");
    shell("cp vectors/formats/board-2.flash %s", flash);
    json_t *run =
        expect_status(
            0, LBIST("run vectors/formats/folder-2 --native --periodic --flash %s --json", flash))
            .json;
    assert_int_equal(json_int(run, "replaced_unit"), 0);
    assert_int_equal(json_array_size(json_at(run, "history")), 3);
}

TEST(the_newest_valid_image_runs) {
    Specimen newer = specimen_new(SPECIMEN_CHIP, 2, 6, NULL);
    Specimen other = specimen_new((ChipOptions){.chains = 5}, 1, 9, NULL);
    const struct lbist_slot old = {chip.image.at, chip.image.count},
                            new = {newer.image.at, newer.image.count},
                            foreign = {other.image.at, other.image.count},
                            torn = {newer.image.at, newer.image.count - 1}, none = {0};
    const struct {
        struct lbist_slot slots[LBIST_SLOTS];
        uint32_t verdict, revision;
    } cases[] = {
        {{old, new}, LBIST_PASS, 6},        {{old, torn}, LBIST_PASS, 5},
        {{old, foreign}, LBIST_PASS, 5},    {{torn, foreign}, LBIST_WRONG_CHIP, 0},
        {{torn, none}, LBIST_BAD_IMAGE, 0}, {{none, none}, LBIST_BAD_IMAGE, 0},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        Flash flash = specimen_flash(&chip);
        flash.slots[0] = cases[i / 2].slots[i % 2];
        flash.slots[1] = cases[i / 2].slots[!(i % 2)];
        struct lbist_result result = specimen_run(&chip, &flash, " ");
        assert_int_equal(result.verdict, cases[i / 2].verdict);
        assert_int_equal(result.image_revision, cases[i / 2].revision);
    }
    specimen_free(&newer);
    specimen_free(&other);
}

TEST(an_update_cut_at_any_byte_leaves_the_older_image_working) {
    Specimen newer = specimen_new(SPECIMEN_CHIP, 1, 6, NULL);
    uint32_t size = newer.image.count;
    uint8_t *slot = allocate(size, 1);
    Flash flash = specimen_flash(&chip);
    for (uint32_t written = 0; written <= size; written++) {
        memset(slot, 0xff, size);
        memcpy(slot, newer.image.at, written);
        flash.slots[1] = (struct lbist_slot){slot, size};
        struct lbist_result result = specimen_run(&chip, &flash, " ");
        assert_int_equal(result.verdict, LBIST_PASS);
        assert_int_equal(result.image_revision, memcmp(slot, newer.image.at, size) ? 5 : 6);
    }
    free(slot);
    specimen_free(&newer);
}

static int set_up(void **state) {
    (void)state;
    chip = specimen_new(SPECIMEN_CHIP, INTERVALS, 5, NULL);
    specimen_fault(&chip, 5, fault);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reset_at_every_register_access_changes_no_verdict),
        cmocka_unit_test(a_power_cut_in_every_flash_write_changes_no_verdict),
        cmocka_unit_test(the_flash_keeps_to_real_rules),
        cmocka_unit_test(wear_is_even),
        cmocka_unit_test(the_last_verdicts_are_kept),
        cmocka_unit_test(a_second_faulty_unit_in_a_later_run_is_a_tester_fault),
        cmocka_unit_test(a_test_that_always_resets_the_chip_is_given_up),
        cmocka_unit_test(only_a_run_that_resumes_gets_through_resets_by_its_checkpoints),
        cmocka_unit_test(a_journal_of_a_later_release_is_refused_and_left_alone),
        cmocka_unit_test(a_journal_full_of_noise_is_an_empty_one),
        cmocka_unit_test(a_journal_of_version_1_opens),
        cmocka_unit_test(a_journal_of_version_2_opens),
        cmocka_unit_test(the_newest_valid_image_runs),
        cmocka_unit_test(an_update_cut_at_any_byte_leaves_the_older_image_working),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
