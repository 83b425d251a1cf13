/* The classes of the whole netlist. tests/gates judges `detected` and `implied`. */
#include "tests/support/builds.h"
#include "tests/support/tangle.h"

static const char *const classes[] = {"detected",    "implied",  "redundant",
                                      "constrained", "excluded", "undetected"};

static const char *all_faults(void) {
    const char *path = scratch("all.csv");
    expect_status(0, LBIST("export %s --all-faults %s", scratch("out"), path));
    return path;
}

static const char *classes_for(const char *body, const char *flags) {
    char *text = string_format("module top(input c, r, a, b, output y);\n%s\nendmodule\n", body);
    expect_status(0, LBIST("build %s -o %s --random 64 %s", scratch_file("t.v", text),
                           scratch("out"), flags));
    free(text);
    return file_text(all_faults());
}

TEST(clock_and_reset_pins_have_classes) {
    const char *list =
        classes_for("CLKBUF_X1 t(.A(c), .Z(leaf)); NAND2_X1 u(.A1(r), .A2(b), .ZN(n));"
                    "DFFR_X1 f(.CK(leaf), .RN(n), .D(a), .Q(y));",
                    "");
    static const char *const rows[] = {
        "stuck:t/A=0,implied",  "stuck:leaf=1,implied",  "stuck:f/CK=1,implied",
        "stuck:f/RN=0,implied", "stuck:f/RN=1,detected", "stuck:u/A1=1,detected",
        "stuck:n=1,detected",   "stuck:c=0,excluded",    "stuck:y/PORT=1,excluded"};
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        REQUIRE_TEXT(list, rows[i]);
}

TEST(a_latch_that_never_holds_is_not_credited) {
    const char *list = classes_for("DLH_X1 l(.G(c), .D(a), .Q(y));", "");
    REQUIRE_TEXT(list, "stuck:l/D=0,detected");
    REQUIRE_TEXT(list, "stuck:l/G=0,implied");
    REQUIRE_TEXT(list, "stuck:l/G=1,constrained");
}

/* Both latches pass the same bit in test, but in use they can differ. */
TEST(what_only_test_mode_hides_is_not_redundant) {
    const char *list = classes_for("DLH_X1 l(.G(c), .D(a), .Q(p)), m(.G(b), .D(a), .Q(q));"
                                   "XOR2_X1 u(.A(p), .B(q), .Z(n)); buf (y, n);",
                                   "");
    REQUIRE_TEXT(list, "stuck:n=0,constrained");
    list = classes_for("BUF_X1 l(.A(a), .Z(p)); XOR2_X1 u(.A(p), .B(a), .Z(n)); buf (y, n);", "");
    REQUIRE_TEXT(list, "stuck:n=0,redundant");
}

TEST(a_pulse_generator_is_not_redundant_and_a_tied_reset_is) {
    const char *list = classes_for("INV_X1 late(.A(c), .ZN(n)); AND2_X1 u(.A1(c), .A2(n), .ZN(p));"
                                   "DFFR_X1 f(.CK(p), .RN(1'b1), .D(a), .Q(y));",
                                   "");
    REQUIRE_TEXT(list, "stuck:p=0,constrained,able only to make or stop a glitch");
    REQUIRE_TEXT(list, "stuck:f/RN=1,redundant");
}

TEST(a_scan_enable_that_the_data_pin_nearly_replaces_is_not_credited) {
    const char *list =
        classes_for("SDFF_X1 f(.CK(c), .SE(r), .SI(a), .D(b), .Q(p)), "
                    "g(.CK(c), .SE(r), .SI(p), .D(n), .Q(q)), h(.CK(c), .SE(r), .SI(q), .D(p), "
                    ".Q(y)); ram m(.Q({u, v, w})); assign n = p & ~(u & v & w);",
                    "--black-box ram");
    REQUIRE_TEXT(list, "stuck:g/SE=0,undetected");
    REQUIRE_TEXT(list, "stuck:h/SE=0,implied");
}

TEST(a_transition_that_only_the_clocking_hides_is_constrained) {
    const char *list = classes_for("ram m(.Q(o)); INV_X1 u(.A(o), .ZN(n)); or (v, n, w);"
                                   "AND2_X1 never(.A1(a), .A2(1'b0), .ZN(w));"
                                   "DFF_X1 f(.CK(c), .D(v), .Q(y));",
                                   "--faults loc --black-box ram");
    REQUIRE_TEXT(list, "slow:u/A=rise,constrained");
    REQUIRE_TEXT(list, "slow:n=fall,constrained");
    REQUIRE_TEXT(list, "slow:never/A1=rise,redundant");
}

TEST(a_budget_leaves_faults_undetected) {
    json_t *built = build_fast("vectors/gated.v", "--random 1 --top-up none");
    assert_true(json_int(built, "netlist.stuck-at.undetected") > 100);
    assert_true(json_number_value(json_at(built, "netlist.stuck-at.test_coverage")) < 0.8);
}

TEST(the_result_and_both_exports_count_alike) {
    char *text = tangle_text(3, true, "top", NULL);
    json_t *built = build_fast(scratch_file("t.v", text), TANGLE_FLAGS " --faults stuck-at,los");
    const char *list = all_faults(), *modules = scratch("modules.csv");
    expect_status(0, LBIST("export %s --modules %s", scratch("out"), modules));
    /* Counted from the text: each of its pins is connected, and it has 14 ports. */
    int64_t pins =
        14 + number_from(shell("grep -o '[( ]\\.[A-Za-z0-9_]*(' %s | wc -l", scratch("t.v")));
    static const char *const models[][2] = {{"stuck-at", "stuck"}, {"los", "slow"}};
    for (size_t m = 0; m < COUNT_OF(models); m++) {
        json_t *counts = json_at(json_at(built, "netlist"), models[m][0]);
        int64_t total = 0;
        for (size_t i = 0; i < COUNT_OF(classes); i++) {
            int64_t count = json_int(counts, classes[i]);
            total += count;
            assert_int_equal(
                number_from(shell("grep -c '^%s:.*,%s,.' %s", models[m][1], classes[i], list)),
                count);
            assert_int_equal(number_from(shell("awk -F, '$2 == \"%s\" { n += $%zu } END "
                                               "{ print n }' %s",
                                               models[m][0], 6 + i, modules)),
                             count);
        }
        assert_int_equal(total, 2 * pins);
        assert_int_equal(json_int(counts, "total"), total);
        assert_float_equal(json_number_value(json_at(counts, "test_coverage")),
                           (double)(json_int(counts, "detected") + json_int(counts, "implied")) /
                               (double)(total - json_int(counts, "redundant")),
                           1e-4);
    }
    assert_string_equal(shell("cut -d, -f1 %s | sort | uniq -d", list).out, "");
    free(text);
}

TEST(modules_come_from_instance_names_and_stay_text) {
    classes_for("INV_X1 \\cpu.alu.u1 (.A(a), .ZN(m)), \\cpu.alu.u2 (.A(m), .ZN(n)), "
                "\\=io/u (.A(n), .ZN(y));",
                "");
    expect_status(0, LBIST("export %s --modules %s", scratch("out"), scratch("modules.csv")));
    const char *table = file_text(scratch("modules.csv"));
    REQUIRE_TEXT(table, "\ncpu.alu,stuck-at,2,0.0000,8,8,0,0,0,0,0,1.0000\n");
    REQUIRE_TEXT(table, "\n'=io,stuck-at,1,");
    REQUIRE_TEXT(table, "\ntop,stuck-at,0,0.0000,10,");
}

/* Whether Yosys proves that none of these faults changes an output, whatever the inputs, the clocks
   and the resets do for some steps. Both copies start in the same, arbitrary state. */
static bool change_nothing(uint64_t seed, const Strings *faults) {
    char *text = tangle_text(seed, false, "top", faults);
    const char *path = scratch_file("picked.v", text);
    free(text);
    const char *miter = scratch_file(
        "miter.v",
        "module miter(input [8:0] in, output differ);\n"
        "  (* anyconst *) reg [15:0] pick;\n"
        "  wire [4:0] good, bad;\n"
        "  top sound(16'hffff, in[0], in[1], in[2], in[3], in[4], in[5], in[6], in[7], in[8], "
        "good);\n"
        "  top broken(pick, in[0], in[1], in[2], in[3], in[4], in[5], in[6], in[7], in[8], bad);\n"
        "  assign differ = good != bad;\n"
        "endmodule\n");
    const char *same_start = shell("awk '/__[se]?d[fl]/ { printf \" -set-at 1 sound.%%s.held.state "
                                   "broken.%%s.held.state\", $2, $2 }' %s",
                                   path)
                                 .out;
    const char *log =
        expect_status(0, shell("yosys -p 'read_verilog -formal %s %s " TANGLE_MODELS
                               "; hierarchy -top miter; proc; flatten; "
                               "sat -seq 6 %s -prove differ 0' | grep 'proof finished'",
                               miter, path, same_start))
            .out;
    return strstr(log, "SUCCESS");
}

static Strings faults_of_class(const char *name) {
    Strings faults = {0};
    char *rest = (char *)shell("grep ',%s,' %s | cut -d, -f1", name, all_faults()).out;
    for (char *line; (line = strtok_r(rest, "\n", &rest));)
        PUSH(faults, line);
    return faults;
}

TEST(yosys_finds_that_redundant_faults_change_nothing_in_use) {
    uint64_t tangles = tangle_count(12), proved = 0, refuted = 0;
    for (uint64_t seed = 1; seed <= tangles; seed++) {
        char *text = tangle_text(seed, false, "top", NULL);
        build_fast(scratch_file("t.v", text), "--random 32");
        Strings redundant = faults_of_class("redundant"), hidden = faults_of_class("constrained");
        if (!change_nothing(seed, &redundant))
            fail_msg("a redundant fault of tangle %u changes an output", (unsigned)seed);
        proved += redundant.count;
        refuted += !change_nothing(seed, &hidden);
        free(redundant.at);
        free(hidden.at);
        free(text);
    }
    print_message("%u redundant faults confirmed\n", (unsigned)proved);
    /* The same proof fails for faults that only the test cannot see. */
    assert_true(proved > 20 * tangles && refuted > tangles / 4);
}

TEST(the_totals_are_those_of_tetramax) {
    static const struct {
        const char *name;
        int64_t faults;
    } designs[] = {{"patterns/tetramax/b15_2ig.v", 64062}, {"patterns/tetramax/b15_4ig.v", 41460}};
    for (size_t i = 0; i < COUNT_OF(designs); i++)
        assert_int_equal(json_int(build_fast(circuit_file(designs[i].name), "--top-up none"),
                                  "netlist.stuck-at.total"),
                         designs[i].faults);
}

TEST(real_chips_keep_their_coverage) {
    static const struct {
        const char *name;
        double least;
    } chips[] = {{"chips/tinyqv_sky130hd.v.gz", 0.98}, {"chips/housekeeping_sky130hd.v.gz", 0.95}};
    for (size_t i = 0; i < COUNT_OF(chips); i++) {
        json_t *built = build_fast(circuit_file(chips[i].name), "");
        REQUIRE(json_number_value(json_at(built, "netlist.stuck-at.test_coverage")) >=
                chips[i].least);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(clock_and_reset_pins_have_classes),
        cmocka_unit_test(a_latch_that_never_holds_is_not_credited),
        cmocka_unit_test(what_only_test_mode_hides_is_not_redundant),
        cmocka_unit_test(a_pulse_generator_is_not_redundant_and_a_tied_reset_is),
        cmocka_unit_test(a_scan_enable_that_the_data_pin_nearly_replaces_is_not_credited),
        cmocka_unit_test(a_transition_that_only_the_clocking_hides_is_constrained),
        cmocka_unit_test(a_budget_leaves_faults_undetected),
        cmocka_unit_test(the_result_and_both_exports_count_alike),
        cmocka_unit_test(modules_come_from_instance_names_and_stay_text),
        cmocka_unit_test(yosys_finds_that_redundant_faults_change_nothing_in_use),
        cmocka_unit_test(the_totals_are_those_of_tetramax),
        cmocka_unit_test(real_chips_keep_their_coverage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
