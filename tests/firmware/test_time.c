/* The microseconds of `lbist run`. */
#include "tests/support/support.h"

#include "device/run/run.h"
#include "tests/release/release.h"
#include "tests/support/circuits.h"
#include "tests/support/specimen.h"

static const char *folder;

typedef struct {
    double total, isolated, longest_slice;
    int64_t instructions, cycles;
} Time;

static Time time_of(const char *flags) {
    json_t *json = expect_status(0, LBIST_FAST("run %s --json %s", folder, flags)).json;
    return (Time){json_number_value(json_at(json, "microseconds.total")),
                  json_number_value(json_at(json, "microseconds.isolated")),
                  json_number_value(json_at(json, "microseconds.longest_slice")),
                  json_int(json, "instructions"), json_int(json, "cycles")};
}

TEST(qemus_trace_shows_the_same_instructions) {
    static const char *const cases[][2] = {{"power_on", "mps2-an385"}, {"periodic", "microbit"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *saved = scratch("traced.json");
        Result traced = shell("sh tests/support/trace_instructions.sh build/lbist "
                              "build/firmware/%s-%s.elf %s %s --board %s",
                              cases[i][0], cases[i][1], saved, folder, cases[i][1]);
        int64_t instructions = number_from(expect_status(0, traced));
        assert_true(instructions > 10000);
        assert_int_equal(json_int(shell("cat %s", saved).json, "instructions"), instructions);
    }
}

TEST(the_model_and_the_verilog_take_the_same_time) {
    static const char *const cases[] = {"", "--periodic --cpu-mhz 1000 --clock 33",
                                        "--board microbit --inject unit:0.3=1 --clock 7.3"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *with_rtl = string_format("%s --rtl", cases[i]);
        Time model = time_of(cases[i]), verilog = time_of(with_rtl);
        assert_memory_equal(&model, &verilog, sizeof model);
        free(with_rtl);
    }
}

TEST(the_slower_side_sets_the_time) {
    Time usual = time_of(""), stated = time_of("--cpu-mhz 100 --clock 50");
    assert_memory_equal(&usual, &stated, sizeof usual);
    assert_true(usual.total > usual.isolated && usual.isolated > (double)usual.cycles / 50);

    /* Each access still takes one more cycle of the CPU, which is in step with its own clock. */
    Time slow_cpu = time_of("--cpu-mhz 1 --clock 10000");
    assert_true(slow_cpu.total > (double)slow_cpu.instructions);
    assert_true(slow_cpu.total < 1.1 * (double)slow_cpu.instructions);

    Time slow_scan = time_of("--cpu-mhz 10000 --clock 1");
    assert_true(slow_scan.isolated > (double)slow_scan.cycles);
    assert_true(slow_scan.isolated < 1.25 * (double)slow_scan.cycles);
}

TEST(the_application_has_the_circuit_between_slices) {
    Time whole = time_of(""), sliced = time_of("--periodic");
    assert_true(whole.longest_slice == whole.isolated);
    assert_true(sliced.longest_slice < sliced.isolated / 2);
    assert_true(sliced.total - sliced.isolated > whole.total - whole.isolated + 200);
    REQUIRE_TEXT(LBIST_FAST("run %s", folder).out, "the longest slice took");
}

TEST(time_goes_on_through_a_reset_and_to_a_deadline) {
    Time whole = time_of(""), twice = time_of("--inject reset@9000");
    assert_true(twice.isolated > whole.isolated + 9000.0 / 50);
    assert_true(twice.longest_slice < twice.isolated);
    json_t *hung = expect_status(3, LBIST_FAST("run %s --json --inject hang@9000", folder)).json;
    assert_string_equal(json_text(hung, "cause"), "hang");
    assert_true(json_number_value(json_at(hung, "microseconds.isolated")) > 2000);
}

TEST(without_a_count_of_instructions_there_is_no_time) {
    Result native = expect_status(0, LBIST_FAST("run %s --json --native", folder));
    assert_null(json_at(native.json, "microseconds"));
    REQUIRE_TEXT(expect_status(2, LBIST_FAST("run %s --native --cpu-mhz 100", folder)).err,
                 "--cpu-mhz");
    Result old = LBIST_FAST("run " RELEASE "/bench/folder --json --cpu-mhz 8 "
                            "--firmware " RELEASE_BUILT "/power_on-mps2-an385.elf");
    assert_null(json_at(expect_status(0, old).json, "microseconds"));
    REQUIRE_TEXT(old.err, "--cpu-mhz has no effect");
}

static void write_to_flash_in_and_out_of_use(Rig *rig, const struct lbist_port *port,
                                             void *context) {
    (void)context;
    static const uint32_t writes[][2] = {
        {LBIST_REG_GUARD, LBIST_PUT(GUARD_LOCK, 1) | LBIST_PUT(GUARD_HOLD, 1)},
        {LBIST_REG_CONTROL, LBIST_PUT(CONTROL_TEST, 1)},
        {LBIST_REG_CONTROL, 0},
        {LBIST_REG_GUARD, 0}};
    port->erase(port->context, 0);
    for (uint32_t i = 0; i < COUNT_OF(writes); i++) {
        assert_int_equal(rig->isolated_flash_writes, i);
        rig_write(rig, LBIST_REG_KEY, LBIST_KEY_FIRST);
        rig_write(rig, LBIST_REG_KEY, LBIST_KEY_SECOND);
        assert_int_equal(rig_write(rig, writes[i][0], writes[i][1]), ACCESS_DONE);
        if (i == 2) { /* Without the key, this quietly ends nothing. */
            rig_write(rig, LBIST_REG_DRILL, LBIST_PUT(DRILL_QUIET, 1));
            assert_int_equal(rig_write(rig, LBIST_REG_GUARD, 0), ACCESS_DONE);
        }
        port->program(port->context, i * LBIST_ENTRY_BYTES, (uint8_t[LBIST_ENTRY_BYTES]){0});
    }
}

TEST(the_rig_counts_writes_to_flash_while_the_circuit_is_out_of_use) {
    Specimen chip = specimen_new(SPECIMEN_CHIP, 1, 1, NULL);
    Flash flash = specimen_flash(&chip);
    Rig rig = {.controller = specimen_model(&chip, "", NULL), .flash = &flash};
    REQUIRE_OK(native_host(&rig, write_to_flash_in_and_out_of_use, NULL), rig.problem);
    assert_int_equal(rig.isolated_flash_writes, 3);
    rig.controller->free(rig.controller);
    specimen_free(&chip);
}

/* Whether the rig lets firmware poll a RUN of so many patterns to its end, with no sleep. */
static bool may_poll(const Specimen *chip, const char *injection, uint32_t patterns) {
    Rig rig = {.controller = specimen_model(chip, injection, NULL)};
    REQUIRE(rig_boot(&rig));
    rig_keep_time(&rig);
    rig_write(&rig, LBIST_REG_CONTROL, LBIST_PUT(CONTROL_TEST, 1));
    rig_write(&rig, LBIST_REG_COMMAND, LBIST_PUT(COMMAND_OP, LBIST_OP_RUN) | patterns);
    uint32_t status;
    while (rig_read(&rig, LBIST_REG_STATUS, &status) == ACCESS_DONE &&
           LBIST_GET(STATUS_BUSY, status))
        continue;
    rig.controller->free(rig.controller);
    REQUIRE(rig.accesses > 300000);
    return !rig.problem.message[0];
}

TEST(polling_is_a_loop_only_if_the_controller_stands_still) {
    Specimen chip = specimen_new(SPECIMEN_CHIP, 1, 1, NULL);
    assert_true(may_poll(&chip, "", 100000));
    assert_false(may_poll(&chip, "hang@1000", 100000));
    specimen_free(&chip);
}

static int set_up(void **state) {
    (void)state;
    char *bench = random_bench(3, 8, 150, 600);
    folder = scratch("out");
    expect_status(0, LBIST_FAST("build %s -o %s --chains 6 --random 600 --interval-cycles 4000",
                                scratch_file("logic.bench", bench), folder));
    free(bench);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(qemus_trace_shows_the_same_instructions),
        cmocka_unit_test(the_model_and_the_verilog_take_the_same_time),
        cmocka_unit_test(the_slower_side_sets_the_time),
        cmocka_unit_test(the_application_has_the_circuit_between_slices),
        cmocka_unit_test(time_goes_on_through_a_reset_and_to_a_deadline),
        cmocka_unit_test(without_a_count_of_instructions_there_is_no_time),
        cmocka_unit_test(the_rig_counts_writes_to_flash_while_the_circuit_is_out_of_use),
        cmocka_unit_test(polling_is_a_loop_only_if_the_controller_stands_still),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
