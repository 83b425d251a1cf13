/* The firmware on a chip with a guard, against the model. tests/gates breaks the real gates. */
#include "tests/support/specimen.h"
#include "tests/support/support.h"

static Specimen chip;

static uint32_t read_register(Controller *controller, uint32_t offset) {
    uint32_t value;
    assert_int_equal(controller->read(controller, offset, &value), ACCESS_DONE);
    return value;
}

static bool is_held(Controller *controller) {
    return LBIST_GET(LINES_ISOLATE, read_register(controller, LBIST_REG_LINES));
}

typedef struct {
    Controller *controller;
    uint32_t restores;
    bool strays; /* Something else writes to CONTROL between the time slices. */
    struct lbist_result result;
} App;

static void restore(void *context) {
    App *app = context;
    assert_int_equal(read_register(app->controller, LBIST_REG_CONTROL), 0);
    assert_true(is_held(app->controller));
    app->restores++;
}

static void run_in_slices(Rig *rig, const struct lbist_port *port, void *context) {
    App *app = context;
    struct lbist test;
    const struct lbist_config config = {.context = app, .restore = restore};
    lbist_start(&test, port, &config);
    assert_true(LBIST_GET(GUARD_LOCK, read_register(app->controller, LBIST_REG_GUARD)));
    for (enum lbist_progress progress;
         (progress = lbist_step(&test, lbist_least_budget(&test))) != LBIST_DONE;) {
        rig_tick(rig, rig->now + 10);
        assert_int_equal(is_held(app->controller), progress != LBIST_PAUSED);
        if (progress == LBIST_PAUSED && app->strays)
            assert_int_equal(app->controller->write(app->controller, LBIST_REG_CONTROL, 1),
                             ACCESS_REFUSED);
    }
    app->result = *lbist_result(&test);
}

static void run_app(App *app, Controller *controller) {
    Flash flash = specimen_flash(&chip);
    Rig rig = {.controller = controller, .flash = &flash};
    REQUIRE_OK(native_host(&rig, run_in_slices, app), rig.problem);
}

TEST(outputs_are_held_until_the_application_has_restored_the_circuit) {
    for (int strays = 0; strays < 2; strays++) {
        App app = {specimen_model(&chip, "", NULL), .strays = strays};
        run_app(&app, app.controller);
        assert_int_equal(app.result.verdict, LBIST_PASS);
        assert_int_equal(app.result.findings, strays ? LBIST_FOUND_ALARM : 0);
        assert_true(app.restores > 3 && !is_held(app.controller));
        assert_int_equal(read_register(app.controller, LBIST_REG_GUARD), LBIST_PUT(GUARD_LOCK, 1));
        app.controller->free(app.controller);
    }
}

/* Bit `at` / 2 of the register reads `at` % 2. */
static Access stick_read(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    if (!write && offset == meddler->offset)
        *value = (*value & ~(1u << meddler->at / 2)) | (meddler->at % 2) << meddler->at / 2;
    return ACCESS_DONE;
}

static struct lbist_result run_with(Access (*meddle)(Meddler *, bool, uint32_t, uint32_t *),
                                    uint32_t offset, uint32_t at) {
    Flash flash = specimen_flash(&chip);
    Meddler meddler = meddler_for(specimen_model(&chip, "", NULL));
    meddler.meddle = meddle;
    meddler.offset = offset;
    meddler.at = at;
    return meddler_run(&meddler, (Rig){.flash = &flash});
}

TEST(a_stuck_line_or_signature_bit_is_the_controllers_fault) {
    static const uint32_t registers[][2] = {{LBIST_REG_LINES, 5}, {LBIST_REG_SIGNATURE, 32}};
    for (size_t i = 0; i < COUNT_OF(registers); i++)
        for (uint32_t at = 0; at < 2 * registers[i][1]; at++)
            assert_int_equal(run_with(stick_read, registers[i][0], at).verdict, LBIST_TESTER_FAULT);
}

/* The lock never closes, though it reads as closed. */
static Access break_lock(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    (void)meddler;
    if (offset == LBIST_REG_GUARD)
        *value = (*value & ~LBIST_PUT(GUARD_LOCK, 1)) | LBIST_PUT(GUARD_LOCK, !write);
    return ACCESS_DONE;
}

TEST(a_lock_that_admits_anyone_is_found) {
    struct lbist_result result = run_with(break_lock, 0, 0);
    assert_int_equal(result.verdict, LBIST_TESTER_FAULT);
    assert_int_equal(result.cause, LBIST_CAUSE_CONTROL);
}

static Access keep_shifting(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    (void)meddler;
    if (!write && offset == LBIST_REG_LINES)
        *value |= LBIST_PUT(LINES_SHIFT, 1);
    return ACCESS_DONE;
}

TEST(a_design_that_still_shifts_stays_isolated) {
    App app = {.controller = specimen_model(&chip, "", NULL)};
    Meddler meddler = meddler_for(app.controller);
    meddler.meddle = keep_shifting;
    run_app(&app, &meddler.self);
    assert_int_equal(app.result.verdict, LBIST_TESTER_FAULT);
    assert_true(app.restores == 1 && is_held(app.controller));
    app.controller->free(app.controller);
}

TEST(every_slot_of_the_switch_is_tried_and_none_blames_the_circuit) {
    for (uint32_t slot = 0; slot < SPECIMEN_UNITS; slot++) {
        struct lbist_result never = specimen_run(&chip, NULL, "switch:%u=0", slot);
        assert_int_equal(never.verdict, LBIST_PASS);
        assert_int_equal(never.findings, LBIST_FOUND_FAULTY_SPARE);
        assert_int_equal(specimen_run(&chip, NULL, "switch:%u=1", slot).replaced_unit, slot);
        assert_int_equal(specimen_run(&chip, NULL, "switch:%u.11=1", slot).verdict,
                         LBIST_TESTER_FAULT);
    }
}

static int set_up(void **state) {
    (void)state;
    chip = specimen_new(SPECIMEN_CHIP, 4, 1, NULL);
    return 0;
}

static int tear_down(void **state) {
    (void)state;
    specimen_free(&chip);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(outputs_are_held_until_the_application_has_restored_the_circuit),
        cmocka_unit_test(a_stuck_line_or_signature_bit_is_the_controllers_fault),
        cmocka_unit_test(a_lock_that_admits_anyone_is_found),
        cmocka_unit_test(a_design_that_still_shifts_stays_isolated),
        cmocka_unit_test(every_slot_of_the_switch_is_tried_and_none_blames_the_circuit),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
