/* What keeps the added area down, and that none of it costs a fault. */
#include "tests/support/builds.h"

#define SIZED "tests/rtl/sized.v"
#define SIZED_FLAGS "--lib tests/rtl/sized.lib --random 32"

static int64_t in_design(const char *pattern) {
    expect_status(0, LBIST_FAST("rtl %s", scratch("out")));
    return number_from(shell("grep -c '%s' %s/rtl/lbist_design.v", pattern, scratch("out")));
}

static void expect_true_claims(void) {
    expect_status(0,
                  LBIST_FAST("campaign %s --into gates --parts design --strict", scratch("out")));
}

TEST(flip_flops_become_the_scan_cells_of_their_own_function_and_strength) {
    json_t *built = build_fast(SIZED, SIZED_FLAGS);
    assert_float_equal(json_number_value(json_at(built, "area.design")), 46, 0);
    assert_int_equal(in_design("SCAN_1 first \\|SCAN_2 second "), 2);
    expect_true_claims();
    expect_status(0, shell("sh tests/rtl/equivalence.sh " SIZED " %s/rtl tests/rtl/sized.lib",
                           scratch("out")));
}

TEST(unread_inputs_and_constant_outputs_get_no_wrapper) {
    build_fast(SIZED, SIZED_FLAGS);
    assert_int_equal(in_design("^ *lbist_input_wrapper"), 2);
    assert_int_equal(in_design("^ *lbist_output_wrapper"), 1);
}

/* Each gate drives two outputs, whose errors would cancel in one cell. */
TEST(outputs_share_a_cell_unless_a_fault_can_reach_both) {
    const char *netlist = scratch_file("wide.v", "module top(input [39:0] a, output [19:0] y, z);\n"
                                                 "assign y = a[19:0] & a[39:20], z = ~y;\n"
                                                 "endmodule\n");
    json_t *built = build_fast(netlist, "--random 64");
    assert_int_equal(json_int(built, "netlist.stuck-at.detected"),
                     json_int(built, "netlist.stuck-at.total") -
                         json_int(built, "netlist.stuck-at.reasons.port"));
    assert_in_range(in_design("^ *lbist_output_wrapper"), 5, 6);
    expect_true_claims();
}

TEST(small_has_no_spare_and_a_short_queue_and_detects_the_same_faults) {
    json_t *usual = build_fast("vectors/example.bench", "--random 64");
    json_t *small = build_fast("vectors/example.bench", "--random 64 --small");
    assert_int_equal(json_int(small, "netlist.stuck-at.detected"),
                     json_int(usual, "netlist.stuck-at.detected"));
    REQUIRE_TEXT(file_text(scratch("out/chip.ini")), "queue = 2\n");
    REQUIRE_TEXT(file_text(scratch("out/chip.ini")), "spare = no\n");
    REQUIRE_TEXT(expect_status(0, LBIST_FAST("run %s --rtl", scratch("out"))).out,
                 "verdict   pass\n");
}

TEST(a_chip_file_with_an_impossible_guard_or_queue_is_refused) {
    static const char *const edits[][2] = {{"s/^queue = .*/queue = 3/", "a power of two"},
                                           {"s/^queue = .*/queue = 1/", "queue"},
                                           {"s/^guard = .*/guard = maybe/", "guard"}};
    build_fast("vectors/example.bench", "--random 8 --small");
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        shell("sed '%s' %s >%s", edits[i][0], scratch("out/chip.ini"), scratch("bad.ini"));
        Result result = LBIST("build vectors/example.bench -o %s --chip %s", scratch("never"),
                              scratch("bad.ini"));
        REQUIRE_TEXT(expect_status(2, result).err, edits[i][1]);
        REQUIRE_TEXT(result.err, "bad.ini:");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(flip_flops_become_the_scan_cells_of_their_own_function_and_strength),
        cmocka_unit_test(unread_inputs_and_constant_outputs_get_no_wrapper),
        cmocka_unit_test(outputs_share_a_cell_unless_a_fault_can_reach_both),
        cmocka_unit_test(small_has_no_spare_and_a_short_queue_and_detects_the_same_faults),
        cmocka_unit_test(a_chip_file_with_an_impossible_guard_or_queue_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
