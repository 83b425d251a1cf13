/* What the world outside the design sees of a test, after Yosys has synthesized the chip. */
#include "tests/release/release.h"

#define BOXES "--black-box ram --black-box other --black-box iopad --black-box regulator"

typedef struct {
    const char *design, *flags;
    const char *ports; /* On the bench's `clk` and `in`, and on the wires p, q and r. */
    const char *in_use, *isolated;
} Case;

static const char *write_rtl(const char *netlist, const char *flags) {
    const char *out = scratch("out");
    expect_status(0, LBIST_FAST("build %s -o %s --random 8 --top-up none %s", netlist, out, flags));
    expect_status(0, LBIST_FAST("rtl %s", out));
    return scratch("out/rtl");
}

static const char *simulate(const Case *tried, const char *edit) {
    char *netlist = string_format(RELEASE "/rules/%s.v", tried->design);
    char *flags = string_format(BOXES " --small %s", tried->flags);
    char *text = string_format("wire p, q, r;\nlbist_top chip (`CONTROLLER, .clk(clk), %s);\n"
                               "`define IN_USE %s\n`define ISOLATED !box_changes && %s\n",
                               tried->ports, tried->in_use, tried->isolated);
    const char *rtl = write_rtl(netlist, flags);
    scratch_file("out/rtl/case.vh", text);
    void *owned[] = {netlist, flags, text};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
    expect_status(0, shell("sed -i '%s' %s/lbist_design.v", edit, rtl));
    return expect_status(0, shell("sh tests/rtl/isolation.sh %s", rtl)).out;
}

#define BIDIR ".oe(in[0]), .d(in[1]), .sda(p), .q(q), .miso(r)"
#define PAD ".d(in[0]), .oe(in[1]), .pin(p), .q(q)"

static const Case cases[] = {
    {"tristate_output", "", ".cs_n(in[0]), .d(in[1]), .miso(p)", "(p === 1'bz) == in[0]",
     "p === 1'bz"},
    {"tristate_output", "--safe miso=1", ".cs_n(in[0]), .d(in[1]), .miso(p)",
     "(p === 1'bz) == in[0]", "p"},
    {"bidir", "--safe q=1", BIDIR, "(p === 1'bz) == in[0] && (r === 1'bz) == in[0]",
     "p === 1'bz && r === 1'bz && q"},
    {"inout_logic", "", ".a(in[0]), .b(in[1]), .y(p), .q(q)", "p == !(q && in[1])", "!p && !q"},
    {"pad", "", PAD, "(p === 1'bz) != in[1]", "!q"},
    {"pad", "--safe p/OE=0 --safe 'p/A*=1'", PAD, "(p === 1'bz) != in[1]", "p === 1'bz"},
    {"macro_param", "", ".we(in[0]), .a(in[2:1]), .d(in[3]), .q(q)", "!q", "!q"},
    {"supply_named_pin", "", ".a(in[0]), .b(in[1]), .y(q)",
     "q == chip.\\lbist_design.u .vdd_sel[0]", "!q"},
};

TEST(ports_and_black_boxes_are_left_alone_in_use_and_safe_until_the_hold_ends) {
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *result = simulate(&cases[i], "");
        if (!strstr(result, "0 wrong, alarm 0, checked") || result[0] != '0')
            fail_msg("%s %s: %s", cases[i].design, cases[i].flags, result);
    }
}

TEST(the_bench_notices_outputs_that_are_not_held) {
    assert_int_not_equal(simulate(&cases[0], "s/ || lbist_hold//")[0], '0');
    assert_int_not_equal(simulate(&cases[6], "s/isolate(lbist_isolate)/isolate(0)/")[0], '0');
}

TEST(behind_the_lock_no_flip_and_no_write_takes_the_design_over) {
    const char *rtl = write_rtl("vectors/example.bench", "");
    assert_int_equal(number_from(shell("sh tests/rtl/guard.sh %s", rtl)), 9);
    /* With the key, the same proof fails; and so it does with one flip-flop for a pair. */
    expect_status(1, shell("sh tests/rtl/guard.sh %s 3", rtl));
    shell("sed -i 's/both = high && !low/both = high/' %s/lbist_pair.v", rtl);
    expect_status(1, shell("sh tests/rtl/guard.sh %s", rtl));
}

TEST(with_the_test_off_black_boxes_and_drivers_see_the_original) {
    static const char *const designs[] = {"tristate_output", "supply_named_pin", "latch_file",
                                          "power_ports"};
    for (size_t i = 0; i < COUNT_OF(designs); i++) {
        char *netlist = string_format(RELEASE "/rules/%s.v", designs[i]);
        expect_status(
            0, shell("sh tests/rtl/equivalence.sh %s %s", netlist, write_rtl(netlist, BOXES)));
        free(netlist);
    }
    const char *netlist = RELEASE "/rules/tristate_output.v", *rtl = write_rtl(netlist, "");
    shell("sed -i 's/lbist_isolate ? 1.b1/1 ? 1/' %s/lbist_design.v", rtl);
    REQUIRE_TEXT(expect_status(1, shell("sh tests/rtl/equivalence.sh %s %s", netlist, rtl)).err,
                 "proof did fail");
}

TEST(a_bad_safe_is_refused_and_an_idle_one_is_named) {
    REQUIRE_TEXT(expect_status(2, LBIST("check vectors/gated.v --safe read")).err,
                 "--safe read: write INSTANCE/PIN=0");
    REQUIRE_TEXT(expect_status(0, LBIST("check vectors/gated.v --safe write=1")).out,
                 "--safe write=1");
}

/* It reads only version 1 images, which use no feed. */
TEST(the_first_releases_firmware_runs_a_new_chip) {
    expect_status(0, LBIST_FAST("build vectors/example.bench -o %s --top-up seeds --random 64",
                                scratch("new")));
    REQUIRE_TEXT(file_text(scratch("new/chip.ini")), "feed = yes");
    Result run = LBIST_FAST("run %s --rtl --firmware " RELEASE_BUILT "/power_on-mps2-an385.elf",
                            scratch("new"));
    REQUIRE_TEXT(expect_status(0, run).out, "verdict   pass\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ports_and_black_boxes_are_left_alone_in_use_and_safe_until_the_hold_ends),
        cmocka_unit_test(the_bench_notices_outputs_that_are_not_held),
        cmocka_unit_test(behind_the_lock_no_flip_and_no_write_takes_the_design_over),
        cmocka_unit_test(with_the_test_off_black_boxes_and_drivers_see_the_original),
        cmocka_unit_test(a_bad_safe_is_refused_and_an_idle_one_is_named),
        cmocka_unit_test(the_first_releases_firmware_runs_a_new_chip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
