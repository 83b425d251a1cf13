/* The promises of lbist.h, from an application's side. */
#include "tests/support/support.h"

#include "hal/driver.h"
#include "tests/support/specimen.h"

enum { INTERVALS = 6 };

static Specimen chip;

typedef struct {
    Rig *rig;
    struct lbist_port port;
    struct lbist_config config;
    struct lbist test;
    bool isolated;
    uint32_t slices, intervals, slice_cycles, longest_slice;
} App;

static bool in_test_mode(const App *app) {
    return lbist_register_read(app->port.registers, LBIST_REG_CONTROL);
}

static void isolate(void *context) {
    App *app = context;
    REQUIRE(!app->isolated && !in_test_mode(app));
    app->isolated = true;
    app->slices++;
    app->slice_cycles = 0;
}

static void restore(void *context) {
    App *app = context;
    REQUIRE(app->isolated && !in_test_mode(app));
    app->isolated = false;
}

static void report(void *context, const struct lbist_check *check) {
    App *app = context;
    REQUIRE(app->isolated);
    app->intervals += check->kind == LBIST_CHECK_INTERVAL;
    app->slice_cycles += check->observed.cycles;
    app->longest_slice = MAX(app->longest_slice, app->slice_cycles);
}

static enum lbist_progress step(App *app, uint32_t budget) {
    uint64_t accesses = app->rig->accesses;
    enum lbist_progress progress = lbist_step(&app->test, budget);
    bool drills = app->test.running_kind == LBIST_CHECK_DRILL;
    REQUIRE(app->rig->accesses - accesses < (drills ? 90 : 48));
    REQUIRE(app->isolated == (progress == LBIST_RUNNING || progress == LBIST_WAITING));
    REQUIRE(progress == LBIST_DONE || lbist_result(&app->test)->verdict == LBIST_INCOMPLETE);
    return progress;
}

static struct lbist_result finish(App *app, uint32_t budget) {
    while (step(app, budget) != LBIST_DONE)
        rig_tick(app->rig, app->rig->now + 10);
    return *lbist_result(&app->test);
}

static struct lbist_result run(App *app) {
    lbist_start(&app->test, &app->port, &app->config);
    return finish(app, LBIST_NO_LIMIT);
}

typedef struct {
    void (*body)(App *app);
} Script;

static void boot(Rig *rig, const struct lbist_port *port, void *script) {
    App app = {.rig = rig, .port = *port};
    app.config = (struct lbist_config){
        .context = &app, .isolate = isolate, .restore = restore, .report = report};
    ((Script *)script)->body(&app);
}

static void play(void (*body)(App *app), const char *injections) {
    Flash flash = specimen_flash(&chip);
    Rig rig = {.controller = specimen_model(&chip, injections, NULL), .flash = &flash};
    REQUIRE_OK(native_host(&rig, boot, &(Script){body}), rig.problem);
    rig.controller->free(rig.controller);
}

#define APP_TEST(name, injections)                                                                 \
    static void name##_body(App *app);                                                             \
    TEST(name) {                                                                                   \
        play(name##_body, injections);                                                             \
    }                                                                                              \
    static void name##_body(App *app)

APP_TEST(with_no_limit_a_run_is_one_slice, "") {
    app->config.interrupt = true;
    assert_int_equal(run(app).verdict, LBIST_PASS);
    assert_int_equal(app->slices, 1);
    lbist_abort(&app->test);
    assert_int_equal(finish(app, 0).verdict, LBIST_PASS);
}

APP_TEST(no_slice_exceeds_its_budget, "unit:1.2=1") {
    for (uint32_t more = 0; more < 600; more += 100) {
        lbist_start(&app->test, &app->port, &app->config);
        uint32_t least = lbist_least_budget(&app->test);
        app->slices = app->longest_slice = 0;
        for (enum lbist_progress progress; (progress = step(app, least - 1)) != LBIST_OVER_BUDGET;)
            assert_int_not_equal(progress, LBIST_DONE);
        assert_int_equal(finish(app, least + more).verdict, LBIST_PASS_REPAIRED);
        assert_in_range(app->longest_slice, least, least + more);
        REQUIRE(app->slices > 1);
    }
}

APP_TEST(an_abort_at_any_step_restores_the_circuit_and_loses_no_interval, "") {
    for (uint32_t steps = 0;; steps++) {
        lbist_start(&app->test, &app->port, &app->config);
        app->intervals = 0;
        for (uint32_t i = 0; i < steps; i++)
            if (step(app, LBIST_NO_LIMIT) == LBIST_DONE)
                return;
        lbist_abort(&app->test);
        REQUIRE(!app->isolated);
        assert_int_equal(lbist_result(&app->test)->verdict, LBIST_INCOMPLETE);
        assert_int_equal(lbist_result(&app->test)->cause, LBIST_CAUSE_ABORTED);
        bool begins_again = app->intervals == INTERVALS;
        lbist_resume(&app->test, &app->port, &app->config);
        assert_int_equal(finish(app, LBIST_NO_LIMIT).verdict, LBIST_PASS);
        assert_int_equal(app->intervals, begins_again ? 2 * INTERVALS : INTERVALS);
    }
}

static void abort_halfway(App *app) {
    lbist_start(&app->test, &app->port, &app->config);
    while (lbist_result(&app->test)->matched < 2)
        step(app, LBIST_NO_LIMIT);
    lbist_abort(&app->test);
}

APP_TEST(progress_counts_only_for_a_resume_of_the_same_image, "") {
    abort_halfway(app);
    lbist_start(&app->test, &app->port, &app->config);
    assert_int_equal(lbist_result(&app->test)->matched, 0);
    lbist_abort(&app->test);

    abort_halfway(app);
    Specimen update = specimen_new(SPECIMEN_CHIP, INTERVALS, 2, NULL);
    app->port.slots[1] = (struct lbist_slot){update.image.at, update.image.count};
    lbist_resume(&app->test, &app->port, &app->config);
    assert_int_equal(lbist_result(&app->test)->matched, 0);
    assert_int_equal(finish(app, LBIST_NO_LIMIT).verdict, LBIST_PASS);
    specimen_free(&update);
}

APP_TEST(an_application_that_calls_late_gets_no_timeout, "") {
    lbist_start(&app->test, &app->port, &app->config);
    while (step(app, LBIST_NO_LIMIT) != LBIST_DONE)
        app->rig->now += 1000000000;
    assert_int_equal(lbist_result(&app->test)->verdict, LBIST_PASS);
}

APP_TEST(a_deadline_holds_while_the_timer_wraps, "hang@100") {
    uint32_t start = app->rig->now = UINT32_MAX - 500;
    assert_int_equal(run(app).verdict, LBIST_TIMEOUT);
    assert_in_range(app->rig->now - start, 2000, 2100);
}

APP_TEST(a_state_that_never_started_does_not_pass, "") {
    assert_int_equal(lbist_step(&app->test, LBIST_NO_LIMIT), LBIST_DONE);
    REQUIRE(!passed(*lbist_result(&app->test)));
    assert_int_equal(lbist_least_budget(&app->test), 0);
}

APP_TEST(a_port_needs_a_timer_but_no_journal, "") {
    const struct lbist_port good = app->port;
    struct lbist_port bad[] = {good, good, good, good, good};
    bad[0].clock_khz = 0;
    bad[1].microseconds = NULL;
    bad[2].sectors = 1;
    bad[3].sector_bytes = 48;
    bad[4].erase = NULL;
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        app->port = bad[i];
        assert_int_equal(run(app).cause, LBIST_CAUSE_PORT);
    }
    app->port.sectors = app->port.sector_bytes = 0;
    assert_int_equal(run(app).verdict, LBIST_PASS);
    assert_int_equal(app->rig->flash->operations, 0);
}

/* It reports success and stores nothing, as worn flash may. */
static bool program_nothing(void *context, uint32_t offset, const void *entry) {
    (void)context, (void)offset, (void)entry;
    return true;
}

APP_TEST(no_test_starts_unless_its_attempt_is_on_record, "unit:2.0=1") {
    assert_int_equal(run(app).verdict, LBIST_PASS_REPAIRED);
    const struct lbist_port good = app->port;
    app->port.program = program_nothing;
    app->slices = 0;
    for (uint32_t i = 0; i < FLASH_ENTRIES; i++) {
        struct lbist_result result = run(app);
        assert_int_equal(result.verdict, LBIST_INCOMPLETE);
        assert_int_equal(result.cause, LBIST_CAUSE_JOURNAL);
        assert_int_equal(result.replaced_unit, 2);
    }
    assert_int_equal(app->slices, 0);

    app->port = good;
    lbist_start(&app->test, &app->port, &app->config);
    app->port.program = program_nothing;
    struct lbist_result result = finish(app, LBIST_NO_LIMIT);
    assert_int_equal(result.verdict, LBIST_PASS_REPAIRED);
    assert_int_equal(result.findings, LBIST_FOUND_JOURNAL_ERROR);
}

APP_TEST(a_program_that_decodes_badly_is_a_bad_image_and_no_crash, "") {
    uint32_t refused = 0, size = chip.image.count;
    uint8_t *copy = allocate(size, 1);
    app->port.slots[0].bytes = copy;
    app->port.sectors = 0;
    struct lbist_image image;
    REQUIRE(lbist_image_open(&image, chip.image.at, size));
    uint32_t record = 0;
    for (uint32_t i = 0; i <= SPECIMEN_STREAM; i++)
        record = lbist_image_next(&image, LBIST_RECORD_INTERVAL, record);
    uint32_t end = lbist_image_next(&image, LBIST_RECORD_INTERVAL, record);
    for (uint32_t zeros = 2; zeros < 12; zeros++) {
        memcpy(copy, chip.image.at, size);
        memset(copy + end - zeros, 0, zeros);
        mend_image_crc(copy, size);
        struct lbist_result result = run(app);
        REQUIRE(!passed(result));
        refused += result.verdict == LBIST_BAD_IMAGE && result.matched == SPECIMEN_STREAM;
    }
    REQUIRE(refused);
    free(copy);
}

static int set_up(void **state) {
    (void)state;
    chip = specimen_new(SPECIMEN_CHIP, INTERVALS, 1, NULL);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_no_limit_a_run_is_one_slice),
        cmocka_unit_test(no_slice_exceeds_its_budget),
        cmocka_unit_test(an_abort_at_any_step_restores_the_circuit_and_loses_no_interval),
        cmocka_unit_test(progress_counts_only_for_a_resume_of_the_same_image),
        cmocka_unit_test(an_application_that_calls_late_gets_no_timeout),
        cmocka_unit_test(a_deadline_holds_while_the_timer_wraps),
        cmocka_unit_test(a_state_that_never_started_does_not_pass),
        cmocka_unit_test(a_port_needs_a_timer_but_no_journal),
        cmocka_unit_test(no_test_starts_unless_its_attempt_is_on_record),
        cmocka_unit_test(a_program_that_decodes_badly_is_a_bad_image_and_no_crash),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
