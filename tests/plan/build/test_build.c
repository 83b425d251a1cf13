/* lbist build, checked by running, exporting and grading what it wrote. */
#include <inttypes.h>
#include <stdio.h>

#include "plan/folder/folder.h"
#include "tests/support/builds.h"
#include "tests/support/circuits.h"
#include "tests/support/support.h"

#define EXAMPLE "vectors/example.bench"

static const char *small_netlist(void) {
    return random_netlist("small.bench", 11, 24, 40, 500);
}

/* Like build_fast(), with sanitizers. */
static json_t *build(const char *netlist, const char *flags) {
    return expect_status(0, LBIST("build %s -o %s --json %s", netlist, scratch("out"), flags)).json;
}

static json_t *run(int status, const char *flags) {
    return expect_status(status, LBIST_FAST("run %s --json %s", scratch("out"), flags)).json;
}

static void check_passes(const char *flags) {
    assert_string_equal(json_text(run(0, flags), "verdict"), "pass");
}

static void check_claim(const char *netlist, json_t *built, const char *model, const char *flags) {
    const char *patterns = scratch("exported.pat");
    expect_status(
        0, LBIST_FAST("export %s --faults %s --patterns %s", scratch("out"), model, patterns));
    Result graded = expect_status(
        0, LBIST_FAST("grade %s %s --json --faults %s %s", netlist, patterns, model, flags));
    json_t *claim = json_object_get(json_at(built, "models"), model);
    assert_int_equal(json_int(graded.json, "faults.detected"), json_int(claim, "faults.detected"));
}

/* The interval table and the curves must add up to the totals. Gives the longest interval. */
static int64_t check_tables(void) {
    json_t *summary = json_loads(file_text(scratch("out/build.json")), 0, NULL), *row = NULL,
           *curve;
    int64_t cycles = json_int(summary, "flush_cycles"), longest = cycles, detected = 0;
    size_t i;
    json_array_foreach (json_at(summary, "interval_table"), i, row) {
        cycles += json_int(row, "cycles");
        detected += json_int(row, "detected");
        longest = MAX(longest, json_int(row, "cycles"));
    }
    assert_int_equal(i, json_int(summary, "intervals"));
    assert_int_equal(cycles, json_int(summary, "cycles"));
    assert_int_equal(detected, json_int(summary, "faults.detected"));
    const char *model;
    json_object_foreach (json_at(summary, "curves"), model, curve) {
        row = json_array_get(curve, json_array_size(curve) - 1);
        detected -= json_int(row, "detected");
    }
    assert_int_equal(detected, 0);
    assert_int_equal(json_int(row, "cycles"), cycles);
    assert_int_equal(json_int(row, "bytes"), json_int(summary, "image_bytes"));
    json_decref(summary);
    return longest;
}

TEST(every_kind_of_build_passes_and_detects_what_it_claims) {
    static const char *const cases[][3] = {
        {"stuck-at", "", ""},
        {"stuck-at", "", "--generator 8 --chains 1 --random 100"},
        {"stuck-at", "", "--plain --inverter --no-phase-shifter --misr 64 --random 0 --expand 3"},
        {"stuck-at", "", "--bundles 5 --chains 9 --shift-limit 2 --random 30 --top-up streams"},
        {"stuck-at", "", "--no-spare --two-pass --top-up seeds --generator 16 --random 0"},
        {"loc", "--captures 3", "--random 1200 --low-launch"},
        {"los", "--chains 7 --bundles 3", "--random 20 --generator 16"},
    };
    const char *netlist = small_netlist();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char flags[200];
        snprintf(flags, sizeof flags, "--faults %s %s %s", cases[i][0], cases[i][1], cases[i][2]);
        json_t *built = build(netlist, flags);
        check_passes("--native");
        check_claim(netlist, built, cases[i][0], cases[i][1]);
        check_tables();
    }
}

TEST(one_image_holds_two_fault_models) {
    const char *netlist = small_netlist();
    json_t *built = build(netlist, "--faults stuck-at,loc --random 200");
    assert_int_equal(json_int(built, "faults.total"),
                     2 * json_int(built, "models.loc.faults.total"));
    expect_complete(built);
    check_passes("--native");
    check_claim(netlist, built, "stuck-at", "");
    check_claim(netlist, built, "loc", "");
    check_tables();
}

/* An 8-bit signature loses one fault in 256, unless the build makes up for it. */
TEST(faults_that_cancel_in_the_misr_are_planned_again) {
    json_t *built = build_fast(EXAMPLE, "--misr 8 --random 0 --expand 1 --top-up seeds");
    assert_true(json_int(built, "models.stuck-at.replanned") > 0);
    assert_int_equal(json_int(built, "faults.aborted") + json_int(built, "faults.skipped"), 0);
    check_claim(EXAMPLE, built, "stuck-at", "");
    Result result = expect_status(0, LBIST_FAST("build " EXAMPLE
                                                " -o %s --json --misr 8 --random 300 --top-up none",
                                                scratch("out")));
    assert_true(json_int(result.json, "faults.aborted") > 0);
    REQUIRE_TEXT(result.err, "cancel in every signature");
}

TEST(limits_on_intervals_cycles_and_bytes_are_hard) {
    static const struct {
        int64_t interval, cycles, bytes;
        const char *flags;
    } cases[] = {
        {2000, 0, 0, "--random 900"},
        {1500, 0, 0, "--random 0 --top-up streams"},
        {0, 2500, 0, ""},
        {0, 6000, 0, "--faults stuck-at,loc"},
        {0, 0, 180, "--random 20 --expand 1"},
        {0, 0, 200, "--random 0 --top-up streams"},
        {1000, 0, 300, ""},
        {1000, 8000, 500, "--faults stuck-at,los"},
    };
    const char *netlist = small_netlist();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const int64_t none = 1000000000;
        int64_t interval = cases[i].interval ? cases[i].interval : none;
        int64_t cycles = cases[i].cycles ? cases[i].cycles : none;
        int64_t bytes = cases[i].bytes ? cases[i].bytes : none;
        char flags[200];
        snprintf(flags, sizeof flags,
                 "--interval-cycles %" PRId64 " --max-cycles %" PRId64 " --max-bytes %" PRId64
                 " %s",
                 interval, cycles, bytes, cases[i].flags);
        json_t *built = build_fast(netlist, flags);
        assert_true(check_tables() <= interval);
        assert_true(json_int(built, "cycles") <= cycles && json_int(built, "image_bytes") <= bytes);
        assert_int_equal(json_int(built, "faults.aborted"), 0);
        /* A fault is left out only once a budget is nearly spent. */
        if (4 * json_int(built, "cycles") < 3 * cycles &&
            4 * json_int(built, "image_bytes") < 3 * bytes)
            expect_complete(built);
        check_passes("--native");
        check_claim(netlist, built, "stuck-at", "");
    }
}

TEST(a_users_cubes_are_delivered_and_can_be_topped_up) {
    const char *netlist = small_netlist(), *cubes = scratch("cubes.pat");
    static const char *const models[] = {"stuck-at", "loc", "los"};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        json_t *made = expect_status(0, LBIST_FAST("atpg %s -o %s --json --fill x --faults %s",
                                                   netlist, cubes, models[i]))
                           .json;
        char flags[300];
        snprintf(flags, sizeof flags, "--patterns %s --faults %s --interval-cycles 3000", cubes,
                 models[i]);
        json_t *built = build(netlist, flags);
        assert_int_equal(json_int(built, "patterns"), json_int(made, "patterns"));
        assert_int_equal(json_int(built, "faults.detected"), json_int(made, "faults.detected"));
        check_passes("--native");
    }
    char flags[300];
    snprintf(flags, sizeof flags, "--patterns %s --random 5 --top-up auto", cubes);
    json_t *built = build(netlist, flags);
    assert_int_equal(json_int(built, "random.patterns"), 5);
    expect_complete(built);
}

TEST(the_clocks_of_a_stil_file_choose_the_fault_model) {
    const char *netlist = small_netlist(), *cubes = scratch("cubes.stil");
    json_t *made = expect_status(0, LBIST_FAST("atpg %s -o %s --json --faults loc --captures 3",
                                               netlist, cubes))
                       .json;
    char flags[300];
    snprintf(flags, sizeof flags, "--patterns %s", cubes);
    assert_int_equal(json_int(build(netlist, flags), "models.loc.faults.detected"),
                     json_int(made, "faults.detected"));
}

TEST(a_test_that_detects_nothing_is_pointed_out) {
    const char *netlist = scratch("gate.bench"), *out = scratch("futile");
    expect_status(0, shell("printf 'INPUT(a)\\nOUTPUT(y)\\ny = NOT(a)\\n' >%s", netlist));
    REQUIRE_TEXT(expect_status(0, LBIST_FAST("build %s -o %s --faults loc", netlist, out)).err,
                 "detects no fault");
    assert_string_equal(
        expect_status(0, LBIST_FAST("build %s -o %s --faults los", netlist, out)).err, "");
}

TEST(threads_and_paths_do_not_change_a_byte) {
    const char *flags = "--faults stuck-at,loc --bundles 3 --generator 48 --random 2000";
    expect_status(0, LBIST_FAST("build " EXAMPLE " -o %s --threads 1 %s", scratch("one"), flags));
    expect_status(
        0, LBIST_FAST("build \"$PWD\"/" EXAMPLE " -o %s --threads 5 %s", scratch("five"), flags));
    expect_status(0, shell("diff -r %s %s", scratch("one"), scratch("five")));
}

TEST(bad_requests_write_nothing) {
    static const char *const cases[][2] = {
        {"--max-bytes 60", "--max-bytes 60 is too few"},
        {"--max-cycles 150", "--max-cycles 150 is too few"},
        {"--interval-cycles 50", "--interval-cycles 50 is too few"},
        {"--random 0 --top-up none", "no pattern"},
        {"--faults loc,los", "not both"},
        {"--low-launch", "need --faults loc or los"},
        {"--one-seed", "needs --patterns"},
        {"--patterns missing.pat", "missing.pat"},
        {"--patterns p --faults stuck-at,loc", "one fault model"},
        {"--chip vectors/formats/release-1/bench/folder/chip.ini --units 2",
         "--units cannot change"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Result result =
            LBIST("build %s -o %s %s", small_netlist(), scratch("new/never"), cases[i][0]);
        REQUIRE_TEXT(expect_status(2, result).err, cases[i][1]);
        expect_status(1, shell("test -e %s", scratch("new")));
    }
}

static json_t *run_with_fault(int status, const Folder *folder, uint32_t fault) {
    char *name = fault_name(folder->circuit, FAULT_STUCK_AT, fault);
    char *flags = string_format("--inject '%s'", name);
    json_t *result = run(status, flags);
    free(flags);
    free(name);
    return result;
}

/* Takes the last fault of the top-up, which the random phase must miss, and a redundant one. */
static void check_injections(void) {
    Error error;
    Folder *folder = folder_open(scratch("out"), &error);
    REQUIRE_OK(folder, error);
    const Coverage *coverage = &folder->coverage[0];
    uint32_t hard = NONE, redundant = NONE;
    for (uint32_t fault = 0; fault < fault_count(folder->circuit); fault++) {
        uint32_t first = coverage->intervals[fault];
        if (first != NONE && folder->summary.intervals.at[first].phase == PHASE_TOP_UP)
            hard = fault;
        redundant = coverage->classes[fault] == CLASS_REDUNDANT ? fault : redundant;
    }
    REQUIRE(hard != NONE && redundant != NONE);
    json_t *failed = run_with_fault(1, folder, hard);
    assert_string_equal(json_text(failed, "verdict"), "logic-fault");
    assert_int_equal(json_int(failed, "failed_interval"), coverage->intervals[hard]);
    assert_string_equal(json_text(run_with_fault(0, folder, redundant), "verdict"), "pass");
    folder_free(folder);
}

static void check_under_qemu(const char *netlist) {
    json_t *built = build_fast(netlist, "");
    expect_complete(built);
    check_passes("");
    check_claim(netlist, built, "stuck-at", "");
    check_injections();
}

TEST(the_example_passes_under_qemu_and_fails_where_the_fault_list_says) {
    check_under_qemu(EXAMPLE);
}

TEST(so_do_real_circuits) {
    check_under_qemu(circuit_file("iscas85/c7552.bench"));
    check_under_qemu(circuit_file("iscas89/s38417.bench"));
    check_under_qemu(circuit_file("itc99/b14.bench"));
}

TEST(one_bundle_of_four_at_a_time_cuts_the_peak_of_shift_toggles) {
    const char *b17 = circuit_file("itc99/b17.bench");
    json_t *one = build_fast(b17, "--random 2000 --top-up none --bundles 1");
    json_t *four = build_fast(b17, "--random 2000 --top-up none --bundles 4 --shift-limit 1");
    assert_true(100 * json_int(four, "shift_toggles.peak") <=
                35 * json_int(one, "shift_toggles.peak"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_build_passes_and_detects_what_it_claims),
        cmocka_unit_test(one_image_holds_two_fault_models),
        cmocka_unit_test(faults_that_cancel_in_the_misr_are_planned_again),
        cmocka_unit_test(limits_on_intervals_cycles_and_bytes_are_hard),
        cmocka_unit_test(a_users_cubes_are_delivered_and_can_be_topped_up),
        cmocka_unit_test(the_clocks_of_a_stil_file_choose_the_fault_model),
        cmocka_unit_test(a_test_that_detects_nothing_is_pointed_out),
        cmocka_unit_test(threads_and_paths_do_not_change_a_byte),
        cmocka_unit_test(bad_requests_write_nothing),
        cmocka_unit_test(the_example_passes_under_qemu_and_fails_where_the_fault_list_says),
        cmocka_unit_test(so_do_real_circuits),
        cmocka_unit_test(one_bundle_of_four_at_a_time_cuts_the_peak_of_shift_toggles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
