/* `lbist run` with a debugger, and with waveforms. */
#include "tests/support/support.h"

#include "device/run/run.h"
#include "tests/release/release.h"
#include "tests/support/specimen.h"

static const char *folder;

/* Runs the command that `run` suggests. Gives gdb's output and the run's status and JSON. */
static Result debug(const char *arguments, const char *commands) {
    const char *err = scratch("err"), *json = scratch("json");
    Result result = shell(": >%s; timeout 100 build/checked/lbist run %s --json --gdb 0 >%s 2>%s & "
                          "for i in $(seq 600); do grep -q remote %s && break; sleep 0.1; done; "
                          "eval \"timeout 100 $(grep remote %s)\" -nx -batch \"%s\"; wait $!",
                          err, arguments, json, err, err, err, commands);
    REQUIRE_TEXT(file_text(err), "Waiting for a debugger on 127.0.0.1:");
    result.json = shell("cat %s", json).json;
    return result;
}

#define STOP_AT_A_STEP "-ex 'break lbist_step' -ex continue -ex backtrace -ex delete -ex continue"

TEST(gdb_stops_at_lbist_step_and_the_run_goes_on) {
    static const char *const cases[][2] = {{"", " in main ("},
                                           {"--board mps2-an505 --tasks", " in test_circuit ("}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *arguments = string_format("%s %s", folder, cases[i][0]);
        Result result = expect_status(0, debug(arguments, STOP_AT_A_STEP));
        REQUIRE_TEXT(result.out, "Breakpoint 1, ");
        REQUIRE_TEXT(result.out, " in lbist_step (");
        REQUIRE_TEXT(result.out, cases[i][1]);
        assert_string_equal(json_text(result.json, "verdict"), "pass");
        assert_true(json_number_value(json_at(result.json, "microseconds.total")) < 1e6);
        free(arguments);
    }
}

TEST(gdb_keeps_hold_of_a_program_of_the_first_release) {
    Result result =
        debug(RELEASE "/bench/folder --firmware " RELEASE_BUILT "/power_on-mps2-an385.elf",
              "-ex 'break lbist_step' -ex continue -ex detach");
    REQUIRE_TEXT(expect_status(0, result).out, "Breakpoint 1, ");
}

TEST(a_run_that_gdb_kills_judges_nothing) {
    Result result = debug(folder, "-ex 'break lbist_step' -ex continue -ex kill");
    assert_string_equal(json_text(expect_status(3, result).json, "verdict"), "incomplete");
}

TEST(the_patience_has_no_end_while_gdb_holds_the_cpu) {
    Debugger debugger;
    Error error;
    REQUIRE_OK(debugger_listen(&debugger, 0, &error), error);
    expect_status(0, shell("grep ' 0100007F:%04X 00000000:0000 0A ' /proc/net/tcp", debugger.port));
    REQUIRE_TEXT(expect_status(2, LBIST("run %s --gdb %u", folder, debugger.port)).err, "in use");
    shell("timeout 100 gdb-multiarch -nx -batch -ex 'set architecture arm' "
          "-ex 'set remotetimeout 60' -ex 'target remote 127.0.0.1:%u' -ex 'shell sleep 3' "
          "-ex detach >%s 2>&1 &",
          debugger.port, scratch("gdb"));

    Specimen chip = specimen_new(SPECIMEN_CHIP, 1, 1, NULL);
    Flash flash = specimen_flash(&chip);
    Rig rig = {.controller = specimen_model(&chip, "", NULL), .flash = &flash};
    const QemuOptions qemu = {.patience_seconds = 0.1, .debugger = &debugger};
    Run run;
    REQUIRE_OK(run_firmware(&rig, &qemu, &run, &error), error);
    assert_int_equal(run.log.result.verdict, LBIST_PASS);
    run_free(&run);
    rig.controller->free(rig.controller);
    specimen_free(&chip);
    debugger_close(&debugger);
}

/* A line of nanoseconds and bits for each change of a signal, as GTKWave's tools read the file. */
static const char *changes(const char *vcd, const char *scope, const char *name) {
    return expect_status(
               0,
               shell("{ test -f %s.fst || vcd2fst %s %s.fst >&2; } && fst2vcd %s.fst | awk '"
                     "$1 == \"$scope\" { path[++depth] = $3 } $1 == \"$upscope\" { depth-- } "
                     "$1 == \"$var\" && path[depth] == \"%s\" && $5 == \"%s\" { code = $4 \"\" } "
                     "/^#/ { now = substr($1, 2) / 1000 } "
                     "/^[01]/ { $0 = \"b\" substr($1, 1, 1) \" \" substr($1, 2) } "
                     "/^b/ && $2 == code { print now, $1 }'",
                     vcd, vcd, vcd, vcd, scope, name))
        .out;
}

static uint32_t count_lines(const char *text) {
    uint32_t lines = 0;
    for (; *text; text++)
        lines += *text == '\n';
    return lines;
}

static uint64_t last_value(const char *lines) {
    REQUIRE(strchr(lines, 'b'));
    return strtoull(strrchr(lines, 'b') + 1, NULL, 2);
}

/* When test mode is last entered and left. */
static double last_test_nanoseconds(const char *vcd) {
    const char *lines = scratch_file("control", changes(vcd, "registers", "CONTROL"));
    return (double)number_from(shell("awk '/1$/ && !on { on = $1 } /0$/ && on "
                                     "{ last = $1 - on; on = 0 } END { print last }' %s",
                                     lines));
}

TEST(waveforms_show_the_registers_and_change_nothing) {
    static const char *const cases[] = {"--native --inject reset@3000", "--periodic --clock 40"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *vcd = scratch(i ? "timed.vcd" : "native.vcd");
        Result run = expect_status(0, LBIST("run %s --json %s --vcd %s", folder, cases[i], vcd));
        assert_true(json_equal(run.json, LBIST_FAST("run %s --json %s", folder, cases[i]).json));
        assert_int_equal(last_value(changes(vcd, "registers", "ID")), LBIST_ID_VALUE);
        assert_true(count_lines(changes(vcd, "registers", "SIGNATURE_0")) > 10);
        assert_int_equal(count_lines(changes(vcd, "lbist_bench", "reset_n")), i ? 1 : 3);
    }
}

TEST(the_verilog_shows_the_same_bus_and_its_nets) {
    const char *model = scratch("model.vcd"), *verilog = scratch("verilog.vcd");
    json_t *json = expect_status(0, LBIST("run %s --json --vcd %s", folder, model)).json;
    assert_true(json_equal(
        json, expect_status(0, LBIST("run %s --json --rtl --vcd %s", folder, verilog)).json));
    double span = last_test_nanoseconds(model);
    double isolated = 1000 * json_number_value(json_at(json, "microseconds.isolated"));
    assert_true(span > 1000 && span <= isolated);
    assert_true(span == last_test_nanoseconds(verilog));
    assert_int_equal(count_lines(changes(model, "lbist_bench", "penable")),
                     count_lines(changes(verilog, "lbist_bench", "penable")));
    assert_int_equal(last_value(changes(verilog, "registers", "ID")), LBIST_ID_VALUE);
    assert_true(count_lines(changes(verilog, "lbist_design", "n42")) > 100);
}

TEST(a_run_that_is_refused_leaves_the_file_alone) {
    const char *vcd = scratch_file("kept.vcd", "kept");
    static const char *const cases[][2] = {{"--inject nothing", "cannot read fault"},
                                           {"--firmware Makefile", "ELF"},
                                           {"--native --gdb 0", "--gdb"},
                                           {"--gdb 65536", "--gdb"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        REQUIRE_TEXT(expect_status(2, LBIST("run %s --vcd %s %s", folder, vcd, cases[i][0])).err,
                     cases[i][1]);
    REQUIRE_TEXT(expect_status(2, LBIST("run %s --vcd %s --log %s", folder, vcd, vcd)).err, "same");
    REQUIRE_TEXT(expect_status(2, LBIST("run %s --vcd no/such.vcd", folder)).err, "cannot write");
    assert_string_equal(shell("cat %s*", vcd).out, "kept");
}

static int set_up(void **state) {
    (void)state;
    folder = scratch("out");
    const char *netlist = scratch_file("small.bench", "INPUT(a)\nOUTPUT(q)\nn42 = XOR(a, p)\n"
                                                      "p = DFF(n42)\nr = NAND(p, a)\nq = DFF(r)\n");
    expect_status(
        0, LBIST_FAST("build %s -o %s --random 400 --interval-cycles 1000", netlist, folder));
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gdb_stops_at_lbist_step_and_the_run_goes_on),
        cmocka_unit_test(gdb_keeps_hold_of_a_program_of_the_first_release),
        cmocka_unit_test(a_run_that_gdb_kills_judges_nothing),
        cmocka_unit_test(the_patience_has_no_end_while_gdb_holds_the_cpu),
        cmocka_unit_test(waveforms_show_the_registers_and_change_nothing),
        cmocka_unit_test(the_verilog_shows_the_same_bus_and_its_nets),
        cmocka_unit_test(a_run_that_is_refused_leaves_the_file_alone),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
