/* The claims of `build`, judged by breaking each pin of the synthesized chip. */
#include "tests/release/release.h"
#include "tests/support/builds.h"
#include "tests/support/tangle.h"

#define SMALL "--random 32 --generator 16 --units 2 --misr 24"

/* Every fault of the design is tried, and every one that the build claims is noticed. */
static void expect_true_claims(json_t *built) {
    const char *list = scratch("list.csv");
    json_t *result = expect_status(0, LBIST_FAST("campaign %s --into gates --parts design --strict "
                                                 "--list %s --json",
                                                 scratch("out"), list))
                         .json;
    assert_int_equal(json_int(result, "parts.design.faults"),
                     json_int(built, "netlist.stuck-at.total"));
    assert_int_equal(
        number_from(shell("grep -c ',design,\\(detected\\|implied\\),[a-z-]*,noticed$' %s", list)),
        json_int(built, "netlist.stuck-at.detected") + json_int(built, "netlist.stuck-at.implied"));
}

TEST(claims_hold_on_random_netlists_of_every_kind) {
    for (uint64_t seed = 1; seed <= tangle_count(10); seed++) {
        char *text = tangle_text(seed, seed % 2, "top", NULL);
        expect_true_claims(build_fast(scratch_file("t.v", text), TANGLE_FLAGS " " SMALL));
        free(text);
    }
}

TEST(claims_hold_on_awkward_names_and_cells) {
    expect_true_claims(
        build_fast("tests/rtl/awkward.v", "--black-box memory --chains 6 --bundles 3 " SMALL));
    expect_true_claims(build_fast(RELEASE "/rules/x_constant.v", SMALL));
    expect_true_claims(build_fast("vectors/example.bench", "--random 32 --top-up none"));
}

TEST(logic_behind_a_reset_a_clock_and_a_latch_gate_is_detected) {
    static const struct {
        const char *path;
        int64_t constrained; /* Four latches that stay open, and the two lines that pick one. */
    } designs[] = {{RELEASE "/rules/soft_reset.v", 0},
                   {RELEASE "/rules/hand_gate.v", 0},
                   {RELEASE "/rules/latch_file.v", 8}};
    for (size_t i = 0; i < COUNT_OF(designs); i++) {
        json_t *built = build_fast(designs[i].path, SMALL);
        expect_true_claims(built);
        json_t *counts = json_at(built, "netlist.stuck-at");
        assert_int_equal(json_int(counts, "total") - json_int(counts, "reasons.port") -
                             json_int(counts, "detected") - json_int(counts, "implied"),
                         designs[i].constrained);
    }
}

TEST(flip_flops_without_a_data_pin_are_scanned) {
    json_t *built = build_fast(
        scratch_file("flags.v", "module top(input c, r, a, output reg ready, seen, half);\n"
                                "always @(posedge c or negedge r) if (!r) {ready, seen} <= 0;\n"
                                "else begin ready <= 1; if (a) seen <= 1; end\n"
                                "always @(posedge c) half <= ~half; endmodule\n"),
        SMALL);
    assert_int_equal(json_int(built, "netlist.stuck-at.reasons.x_bounded"), 0);
    expect_true_claims(built);
}

static void check_released_chip(char *const *columns) {
    const char *netlist = columns[0];
    if (!strstr("awkward.v hand_gate.v latch_file.v macro_param.v most_scan.v soft_reset.v",
                netlist))
        return;
    expect_true_claims(expect_status(0, shell("lbist=$PWD/build/lbist; cd " RELEASE
                                              "/rules && \"$lbist\" build %s "
                                              "%s --chip %.*s.ini -o %s --random 32 --json",
                                              netlist, or_nothing(columns[1]),
                                              (int)strcspn(netlist, "."), netlist, scratch("out")))
                           .json);
}

TEST(claims_hold_on_chips_of_the_first_release) {
    for_each_row(RELEASE "/rules/identities.tsv", check_released_chip);
}

static const char *soft_reset(void) {
    return scratch_file("reset.v", "module top(input c, a, b, output y);\n"
                                   "NAND2_X1 u(.A1(a), .A2(b), .ZN(n));\n"
                                   "DFFR_X1 f(.CK(c), .RN(n), .D(a), .Q(y)); endmodule\n");
}

/* The edit gives the observer a copy of the gate. So a sound chip still passes, and only a judge
   that looks at the Verilog can know that the gate itself is not tested. */
TEST(a_claim_that_the_verilog_does_not_keep_is_a_false_pass) {
    const char *out = scratch("edited");
    expect_status(0, LBIST("build %s -o %s " SMALL, soft_reset(), out));
    expect_status(0, LBIST("rtl %s", out));
    expect_status(0, shell("sed -i 's/\\.from(n))/.from(~(lbist_wrapped0 \\& lbist_wrapped1)))/' "
                           "%s/rtl/lbist_design.v",
                           out));
    Result result = LBIST("campaign %s --into gates --parts design --strict --json", out);
    assert_int_equal(json_int(expect_status(1, result).json, "false_passes"), 6);
    REQUIRE_TEXT(result.err, "false passes: stuck:u/A1=1 gives pass");
    expect_status(0, LBIST_FAST("campaign %s --into gates --parts design", out));
}

static json_t *campaign_on(const char *parts, int status) {
    return expect_status(status, LBIST_FAST("campaign %s --into gates --parts %s --strict --json",
                                            scratch("out"), parts))
        .json;
}

/* The edit takes the monitors away, so a clock switch that is stuck in test mode passes. */
TEST(shared_control_that_breaks_the_design_in_use_never_passes) {
    build_fast(scratch_file("edges.v", "module top(input c, a, output y);\n"
                                       "BUF_X1 b(.A(c), .Z(k)); INV_X1 i(.A(k), .ZN(n));\n"
                                       "DFF_X1 f(.CK(k), .D(a), .Q(q));\n"
                                       "DFF_X1 g(.CK(n), .D(q), .Q(y)); endmodule\n"),
               SMALL);
    assert_int_equal(json_int(campaign_on("inserted", 0), "false_passes"), 0);
    expect_status(0, LBIST("rtl %s", scratch("out")));
    expect_status(
        0, shell("sed -i 's/ && lbist_free[0-9]*//g' %s/rtl/lbist_design.v", scratch("out")));
    assert_true(json_int(campaign_on("inserted", 1), "false_passes") > 0);
}

TEST(no_fault_of_the_controller_blames_the_circuit_and_nine_in_ten_are_noticed) {
    build_fast("vectors/example.bench", "--random 32");
    json_t *part = json_at(campaign_on("controller --sample 2000", 0), "parts.controller");
    assert_true(10 * json_int(part, "noticed") >=
                9 * (json_int(part, "faults") - json_int(part, "redundant")));
}

TEST(verilog_on_which_a_sound_chip_fails_is_refused) {
    const char *out = scratch("unsound");
    expect_status(0, LBIST("build %s -o %s " SMALL, soft_reset(), out));
    expect_status(0, LBIST("rtl %s", out));
    expect_status(0, shell("sed -i 's/\\.from(n))/.from(a))/' %s/rtl/lbist_design.v", out));
    REQUIRE_TEXT(expect_status(2, LBIST("campaign %s --into gates --sample 1", out)).err,
                 "the gates of a sound chip give");
}

TEST(a_sample_of_all_parts_is_the_same_at_any_thread_count) {
    build_fast(soft_reset(), SMALL);
    Result results[2];
    for (int i = 0; i < 2; i++)
        results[i] = expect_status(
            0, LBIST_FAST("campaign %s --into gates --sample 1500 --threads %d --json --list %s%d",
                          scratch("out"), 1 + 2 * i, scratch("list"), i));
    expect_status(0, shell("cmp %s0 %s1", scratch("list"), scratch("list")));
    json_t *parts = json_at(results[0].json, "parts");
    assert_int_equal(json_int(parts, "design.faults") + json_int(parts, "inserted.faults") +
                         json_int(parts, "controller.faults"),
                     1500);
    assert_in_range(json_int(parts, "controller.noticed"), 700,
                    json_int(parts, "controller.faults") - json_int(parts, "controller.redundant"));
    assert_true(json_int(parts, "inserted.noticed") > 0);
}

TEST(options_for_the_gates_need_the_gates) {
    REQUIRE_TEXT(expect_status(2, LBIST("campaign out --parts design")).err, "needs --into gates");
    build_fast(soft_reset(), SMALL);
    Result result =
        shell("PATH=/nowhere build/checked/lbist campaign %s --into gates", scratch("out"));
    REQUIRE_TEXT(expect_status(2, result).err, "cannot start yosys");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(claims_hold_on_random_netlists_of_every_kind),
        cmocka_unit_test(claims_hold_on_awkward_names_and_cells),
        cmocka_unit_test(logic_behind_a_reset_a_clock_and_a_latch_gate_is_detected),
        cmocka_unit_test(flip_flops_without_a_data_pin_are_scanned),
        cmocka_unit_test(claims_hold_on_chips_of_the_first_release),
        cmocka_unit_test(a_claim_that_the_verilog_does_not_keep_is_a_false_pass),
        cmocka_unit_test(shared_control_that_breaks_the_design_in_use_never_passes),
        cmocka_unit_test(no_fault_of_the_controller_blames_the_circuit_and_nine_in_ten_are_noticed),
        cmocka_unit_test(verilog_on_which_a_sound_chip_fails_is_refused),
        cmocka_unit_test(a_sample_of_all_parts_is_the_same_at_any_thread_count),
        cmocka_unit_test(options_for_the_gates_need_the_gates),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
