/* What the library may and may not carry from one start to the next. tests/release/test_mended.c
   runs this against the first release's library too, where every test must fail. So each one shows
   its fault before it uses anything that the release lacks. */
#include "tests/support/support.h"

#include <setjmp.h>

#include "hal/driver.h"
#include "tests/support/specimen.h"

enum { INTERVALS = 4, READABLE_BEHIND = 550 };

static Specimen chip, unguarded;
static char fault[32]; /* Only interval 0 detects it. */

typedef struct App {
    const Specimen *specimen;
    Flash *flash;
    struct lbist_config config;
    bool resumes;
    uint32_t stop_after; /* Aborts once so many intervals have matched; 0: never. */
    void (*body)(struct App *app);
    Access (*meddle)(Meddler *meddler, bool write, uint32_t offset, uint32_t *value);
    uint32_t at;
    bool (*blank)(void *context, uint32_t offset);
    /* Set by the run. */
    Rig *rig;
    struct lbist_port port;
    struct lbist test;
    uint32_t restores;
} App;

static bool is_isolated(const App *app) {
    uintptr_t registers = app->port.registers;
    return lbist_register_read(registers, LBIST_REG_CONTROL) ||
           (app->specimen->part.chip->guard &&
            LBIST_GET(LINES_ISOLATE, lbist_register_read(registers, LBIST_REG_LINES)));
}

static void restore(void *app) {
    ((App *)app)->restores++;
}

static enum lbist_progress step(App *app, uint32_t budget) {
    rig_tick(app->rig, app->rig->now + 1);
    return lbist_step(&app->test, budget);
}

static void start(App *app) {
    (app->resumes ? lbist_resume : lbist_start)(&app->test, &app->port, &app->config);
}

static void finish(App *app) {
    while (step(app, LBIST_NO_LIMIT) != LBIST_DONE)
        if (app->stop_after && lbist_result(&app->test)->matched >= app->stop_after)
            lbist_abort(&app->test);
}

static void boot(Rig *rig, const struct lbist_port *port, void *context) {
    App *app = context;
    app->rig = rig;
    app->port = *port;
    app->port.blank = app->blank;
    app->config.context = app;
    app->config.restore = restore;
    start(app);
    (app->body ? app->body : finish)(app);
}

static struct lbist_result run(App app, const char *injections) {
    app.specimen = app.specimen ? app.specimen : &chip;
    Flash erased = specimen_flash(app.specimen);
    Meddler meddler = meddler_for(specimen_model(app.specimen, injections, NULL));
    meddler.meddle = app.meddle;
    meddler.at = app.at;
    meddler.context = &app;
    app.flash = app.flash ? app.flash : &erased;
    Rig rig = {.controller = &meddler.self, .flash = app.flash};
    bool ran = native_host(&rig, boot, &app);
    meddler.inner->free(meddler.inner);
    REQUIRE_OK(ran, rig.problem);
    return *lbist_result(&app.test);
}

TEST(no_pass_rests_on_old_progress_alone) {
    Flash flash = specimen_flash(&chip);
    assert_int_equal(run((App){.flash = &flash, .stop_after = INTERVALS}, "").matched, INTERVALS);
    struct lbist_result result = run((App){.flash = &flash, .resumes = true}, fault);
    assert_int_equal(result.verdict, LBIST_LOGIC_FAULT);
    assert_int_equal(result.inherited, 0);
}

static void abort_at_once(App *app) {
    lbist_abort(&app->test);
}

TEST(progress_expires_and_a_result_says_what_it_inherited) {
    static const uint8_t limits[][2] = {{0, 8}, {1, 1}, {20, 20}};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        Flash flash = specimen_flash(&chip), fresh = flash;
        App app = {.flash = &flash, .resumes = true, .config.max_resumes = limits[i][0]};
        run((App){.flash = &flash, .stop_after = 2}, "");
        app.body = abort_at_once;
        for (uint32_t starts = 0; starts < limits[i][1]; starts++) {
            fresh = flash;
            assert_int_equal(run(app, "").matched, 2);
        }
        app.body = NULL;
        struct lbist_result result = run(app, fault);
        assert_int_equal(result.verdict, LBIST_LOGIC_FAULT);
        assert_int_equal(result.findings, LBIST_FOUND_EXPIRED);
        app.flash = &fresh;
        result = run(app, "");
        assert_int_equal(result.verdict, LBIST_PASS);
        assert_int_equal(result.findings, 0);
        assert_int_equal(result.inherited, 2);
    }
}

/* As if interval 2 always reset the chip. */
static void stop_in_interval_2(App *app) {
    while (lbist_result(&app->test)->matched < 2 && step(app, LBIST_NO_LIMIT) != LBIST_DONE)
        continue;
    step(app, LBIST_NO_LIMIT);
}

TEST(resets_that_outlast_the_progress_end_the_run) {
    Flash flash = specimen_flash(&chip);
    App app = {.flash = &flash,
               .resumes = true,
               .body = stop_in_interval_2,
               .config = {.checkpoint = 1, .max_attempts = 10, .max_resumes = 2}};
    for (uint32_t starts = 0; starts < 3; starts++)
        assert_int_equal(run(app, "").cause, LBIST_CAUSE_NONE);
    struct lbist_result result = run(app, "");
    assert_int_equal(result.cause, LBIST_CAUSE_ATTEMPTS);
    assert_int_equal(result.findings, LBIST_FOUND_EXPIRED);
    app.body = NULL;
    assert_int_equal(run(app, "").verdict, LBIST_PASS);
}

TEST(two_upsets_leave_no_repair) {
    uint32_t noticed = 0;
    for (uint32_t first = 40; first < 200; first += 31)
        for (uint32_t second = first + 150; second < 700; second += 53) {
            Flash flash = specimen_flash(&chip);
            struct lbist_result result =
                specimen_run(&chip, &flash, "upset:1.3@%u upset:1.3@%u", first, second);
            assert_int_equal(result.verdict, LBIST_PASS);
            assert_int_equal(specimen_run(&chip, &flash, " ").verdict, LBIST_PASS);
            noticed += result.findings == LBIST_FOUND_UPSET;
        }
    REQUIRE(noticed > 20);
}

static Flash flash_with_repair(void) {
    Flash flash = specimen_flash(&chip);
    assert_int_equal(run((App){.flash = &flash}, "unit:1.3=0").replaced_unit, 1);
    return flash;
}

TEST(a_repair_is_dropped_after_three_runs_in_a_row_that_did_not_need_it) {
    static const struct {
        const char *injections;
        uint32_t verdict;
    } runs[] = {
        {"", LBIST_PASS_REPAIRED}, {"", LBIST_PASS_REPAIRED}, {"unit:1.3=0", LBIST_PASS_REPAIRED},
        {"", LBIST_PASS_REPAIRED}, {"", LBIST_PASS_REPAIRED}, {"", LBIST_PASS},
        {"", LBIST_PASS}};
    Flash flash = flash_with_repair();
    for (size_t i = 0; i < COUNT_OF(runs); i++)
        assert_int_equal(run((App){.flash = &flash}, runs[i].injections).verdict, runs[i].verdict);
}

TEST(a_wrong_repair_gives_way) {
    Flash flash = flash_with_repair();
    assert_int_equal(run((App){.flash = &flash}, "unit:2.3=0").replaced_unit, 2);
    assert_int_equal(run((App){.flash = &flash}, "").replaced_unit, 2);
    assert_int_equal(run((App){.flash = &flash}, "unit:3.3=0").verdict, LBIST_PASS);
}

TEST(the_application_can_clear_a_repair) {
    Flash flash = flash_with_repair();
    run((App){.flash = &flash, .config.forget_repair = true, .body = abort_at_once}, "");
    assert_int_equal(run((App){.flash = &flash}, "").verdict, LBIST_PASS);
}

TEST(a_damaged_update_is_a_finding_and_an_erased_slot_is_none) {
    uint8_t *update = duplicate(chip.image.at, chip.image.count, 1);
    Flash flash = specimen_flash(&chip);
    flash.slots[1] = (struct lbist_slot){update, chip.image.count};
    update[LBIST_AT_REVISION]++;
    struct lbist_result damaged = run((App){.flash = &flash}, "");
    memset(update, 0xff, chip.image.count);
    struct lbist_result erased = run((App){.flash = &flash}, "");
    free(update);
    assert_int_equal(damaged.verdict, LBIST_PASS);
    assert_int_equal(damaged.findings, LBIST_FOUND_REFUSED_IMAGE);
    assert_int_equal(erased.findings, 0);
}

TEST(an_image_below_the_least_revision_does_not_run) {
    assert_int_equal(run((App){.config.least_revision = 5}, "").verdict, LBIST_PASS);
    struct lbist_result result = run((App){.config.least_revision = 6}, "");
    assert_int_equal(result.verdict, LBIST_BAD_IMAGE);
    assert_int_equal(result.cause, LBIST_CAUSE_REVISION);
}

static void flip_and_finish(App *app) {
    uint32_t budget = lbist_least_budget(&app->test);
    bit_flip((uint64_t *)(void *)app->flash->slots[0].bytes, app->at);
    for (enum lbist_progress progress; (progress = step(app, budget)) != LBIST_DONE;)
        REQUIRE(progress != LBIST_OVER_BUDGET);
}

TEST(an_image_bit_that_flips_after_the_start_blames_no_hardware) {
    struct lbist_image image;
    REQUIRE(lbist_image_open(&image, chip.image.at, chip.image.count));
    uint32_t refused = 0, first = lbist_image_next(&image, LBIST_RECORD_INTERVAL, 0);
    uint8_t *copy = allocate(chip.image.count + READABLE_BEHIND, 1);
    for (uint32_t bit = 8 * lbist_image_next(&image, LBIST_RECORD_REPAIR, 0);
         bit < 8 * (chip.image.count - LBIST_CRC_BYTES); bit++) {
        Flash flash;
        flash_init(&flash, memcpy(copy, chip.image.at, chip.image.count), chip.image.count);
        struct lbist_result result =
            run((App){.flash = &flash, .body = flip_and_finish, .at = bit}, "");
        REQUIRE(result.verdict == LBIST_BAD_IMAGE ||
                (result.verdict == LBIST_PASS && !result.findings));
        refused += result.verdict == LBIST_BAD_IMAGE;
    }
    free(copy);
    REQUIRE(refused > 6 * (chip.image.count - first));
}

/* The CPU starts again after each number of steps, and the controller does not. */
static void restart_the_cpu(App *app) {
    for (uint32_t steps = 1;; steps++) {
        for (uint32_t i = 0; i < steps; i++)
            if (step(app, LBIST_NO_LIMIT) == LBIST_DONE)
                return;
        app->restores = 0;
        app->port.sectors = 0;
        start(app);
        assert_int_equal(app->restores, 1);
        REQUIRE(!is_isolated(app));
        assert_int_equal(lbist_result(&app->test)->findings, LBIST_FOUND_INTERRUPTED);
    }
}

TEST(after_a_reset_of_the_cpu_alone_the_circuit_is_restored) {
    assert_int_equal(run((App){&unguarded, .body = restart_the_cpu}, "").verdict, LBIST_PASS);
    assert_int_equal(run((App){&chip, .body = restart_the_cpu}, "").verdict, LBIST_PASS);
}

static void run_in_slices(App *app) {
    for (enum lbist_progress progress;
         (progress = step(app, lbist_least_budget(&app->test))) != LBIST_DONE;)
        REQUIRE(progress != LBIST_PAUSED || !is_isolated(app));
}

static jmp_buf cpu;

static Access reset_the_cpu(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    (void)offset, (void)value;
    if (write && meddler->at && !--meddler->at)
        longjmp(cpu, 1);
    return ACCESS_DONE;
}

static bool was_reset;

static void run_through_a_reset(App *app) {
    was_reset = false;
    if (setjmp(cpu)) {
        was_reset = true;
        bool was_isolated = is_isolated(app);
        app->restores = 0;
        start(app);
        assert_int_equal(app->restores, was_isolated);
    }
    run_in_slices(app);
}

TEST(a_reset_of_the_cpu_before_any_write_changes_no_verdict) {
    const Specimen *const specimens[] = {&unguarded, &chip};
    for (size_t i = 0; i < COUNT_OF(specimens); i++) {
        /* The first three are the start's own. */
        App app = {specimens[i], .body = run_through_a_reset, .meddle = reset_the_cpu, .at = 3};
        do {
            app.at++;
            assert_int_equal(run(app, "").verdict, LBIST_PASS);
        } while (was_reset);
        REQUIRE(app.at > 50);
    }
}

/* The first `at` writes that would hand the circuit back do nothing. */
static Access lose_writes(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    bool has_guard = ((App *)meddler->context)->specimen->part.chip->guard;
    uint32_t kept = has_guard ? LBIST_PUT(GUARD_HOLD, 1) : LBIST_PUT(CONTROL_TEST, 1);
    if (write && offset == (has_guard ? LBIST_REG_GUARD : LBIST_REG_CONTROL) && !(*value & kept) &&
        meddler->checks && meddler->at) {
        meddler->at--;
        *value |= kept;
    }
    return ACCESS_DONE;
}

TEST(a_slice_is_not_over_while_test_mode_is_on) {
    const Specimen *const specimens[] = {&unguarded, &chip};
    for (size_t i = 0; i < COUNT_OF(specimens); i++) {
        App app = {specimens[i], .body = run_in_slices, .meddle = lose_writes, .at = 2};
        assert_int_equal(run(app, "").verdict, LBIST_PASS);
        app.at = 3;
        assert_int_equal(run(app, "").verdict, LBIST_TESTER_FAULT);
    }
}

TEST(sequence_numbers_run_round) {
    Flash flash = specimen_flash(&chip);
    struct lbist_entry entry = {1, .attempts = 3, .replaced_unit = LBIST_NO_UNIT,
                                .sequence = UINT32_MAX};
    entry.crc = lbist_crc32((const uint8_t *)&entry, sizeof entry - sizeof entry.crc);
    assert_int_equal(flash_program(&flash, 0, &entry), ACCESS_DONE);
    assert_int_equal(run((App){.flash = &flash}, "").cause, LBIST_CAUSE_ATTEMPTS);
    for (uint32_t i = 0; i < FLASH_ENTRIES; i++) {
        struct lbist_result result = run((App){.flash = &flash}, i % 2 ? fault : "");
        assert_int_equal(result.verdict, i % 2 ? LBIST_LOGIC_FAULT : LBIST_PASS);
        REQUIRE(!i ||
                (result.history >> 8 & 0xff) == ((i % 2 ? LBIST_PASS : LBIST_LOGIC_FAULT) & 0xff));
    }
}

static Flash *spoilt_flash;
static bool (*program_entry)(void *context, uint32_t offset, const void *entry);

/* A write that loses power changes no bit, and yet uses the place up. */
static bool program_and_spoil(void *context, uint32_t offset, const void *entry) {
    if (spoilt_flash->operations + 1 != spoilt_flash->cut_at)
        return program_entry(context, offset, entry);
    spoilt_flash->operations++;
    spoilt_flash->written[offset / LBIST_ENTRY_BYTES] = true;
    return lbist_register_read((uintptr_t)context, LBIST_REG_ID);
}

static Access cut_power(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    (void)meddler, (void)write, (void)offset, (void)value;
    if (!spoilt_flash->cut_at || spoilt_flash->operations != spoilt_flash->cut_at)
        return ACCESS_DONE;
    spoilt_flash->cut_at = 0;
    return ACCESS_RESET;
}

static void boot_on_spoilt_flash(Rig *rig, const struct lbist_port *port, void *app) {
    struct lbist_port spoiling = *port;
    program_entry = port->program;
    spoiling.program = program_and_spoil;
    boot(rig, &spoiling, app);
}

static bool check_blank(void *context, uint32_t offset) {
    (void)context;
    return !spoilt_flash->written[offset / LBIST_ENTRY_BYTES];
}

static bool trust_no_place(void *context, uint32_t offset) {
    (void)context, (void)offset;
    return false;
}

/* The flash ends a run that programs a place twice. Only the port can tell of a start's first
   write. */
TEST(a_torn_entry_that_reads_as_erased_is_not_programmed_again) {
    bool (*const blanks[])(void *, uint32_t) = {NULL, check_blank, trust_no_place};
    for (size_t i = 0; i < COUNT_OF(blanks); i++)
        for (uint32_t cut = blanks[i] ? 1 : 2; cut <= INTERVALS; cut++) {
            Flash flash = specimen_flash(&chip);
            run((App){.flash = &flash}, "");
            flash.cut_at = flash.operations + cut;
            spoilt_flash = &flash;
            App app = {&chip, &flash, .config.checkpoint = 1, .blank = blanks[i]};
            Meddler meddler = meddler_for(specimen_model(&chip, "", NULL));
            meddler.meddle = cut_power;
            Rig rig = {.controller = &meddler.self, .flash = &flash};
            bool ran = native_host(&rig, boot_on_spoilt_flash, &app);
            meddler.inner->free(meddler.inner);
            REQUIRE_OK(ran, rig.problem);
            REQUIRE(rig.boots > 1 && lbist_result(&app.test)->verdict == LBIST_PASS);
        }
}

static void finish_and_count_writes(App *app) {
    uint32_t before = app->flash->operations;
    if (app->at)
        run_in_slices(app);
    finish(app);
    REQUIRE(app->flash->operations >= before + INTERVALS);
    assert_int_equal(app->rig->isolated_flash_writes, 0);
}

TEST(flash_is_not_written_while_the_circuit_is_isolated) {
    for (uint32_t sliced = 0; sliced < 2; sliced++) {
        App app = {.config.checkpoint = 1, .body = finish_and_count_writes, .at = sliced};
        assert_int_equal(run(app, "unit:1.3=0").verdict, LBIST_PASS_REPAIRED);
    }
}

/* Both run on the first release's library too. */
static int set_up(void **state) {
    (void)state;
    ChipOptions options = SPECIMEN_CHIP;
    options.no_feed = true;
    chip = specimen_new(options, INTERVALS, 5, NULL);
    unguarded = specimen_unguarded(options, INTERVALS);
    specimen_fault(&chip, 0, fault);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_pass_rests_on_old_progress_alone),
        cmocka_unit_test(progress_expires_and_a_result_says_what_it_inherited),
        cmocka_unit_test(resets_that_outlast_the_progress_end_the_run),
        cmocka_unit_test(two_upsets_leave_no_repair),
        cmocka_unit_test(a_repair_is_dropped_after_three_runs_in_a_row_that_did_not_need_it),
        cmocka_unit_test(a_wrong_repair_gives_way),
        cmocka_unit_test(the_application_can_clear_a_repair),
        cmocka_unit_test(a_damaged_update_is_a_finding_and_an_erased_slot_is_none),
        cmocka_unit_test(an_image_below_the_least_revision_does_not_run),
        cmocka_unit_test(an_image_bit_that_flips_after_the_start_blames_no_hardware),
        cmocka_unit_test(after_a_reset_of_the_cpu_alone_the_circuit_is_restored),
        cmocka_unit_test(a_reset_of_the_cpu_before_any_write_changes_no_verdict),
        cmocka_unit_test(a_slice_is_not_over_while_test_mode_is_on),
        cmocka_unit_test(sequence_numbers_run_round),
        cmocka_unit_test(a_torn_entry_that_reads_as_erased_is_not_programmed_again),
        cmocka_unit_test(flash_is_not_written_while_the_circuit_is_isolated),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
