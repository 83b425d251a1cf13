#include "tests/support/circuits.h"
#include "tests/support/support.h"

static const char *small_netlist(void) {
    return random_netlist("random.bench", 4, 8, 25, 150);
}

TEST(exported_patterns_detect_what_the_build_claims) {
    const char *netlist = small_netlist(), *folder = scratch("out");
    const char *models[] = {"stuck-at", "loc", "los", "loc --captures 3", "los --captures 2"};
    const char *files[] = {scratch("out.pat"), scratch("out.stil")};
    for (size_t m = 0; m < COUNT_OF(models); m++) {
        Result built = expect_status(
            0, LBIST_FAST("build %s -o %s --faults %s --random 20 --generator 16 --plain --json",
                          netlist, folder, models[m]));
        for (size_t f = 0; f < COUNT_OF(files); f++) {
            expect_status(0, LBIST("export %s --patterns %s", folder, files[f]));
            Result graded =
                expect_status(0, LBIST_FAST("grade %s %s --faults %s --chip %s/chip.ini --json",
                                            netlist, files[f], models[m], folder));
            assert_int_equal(json_int(graded.json, "faults.detected"),
                             json_int(built.json, "faults.detected"));
            assert_string_equal(graded.err, "");
            if (f == 1)
                assert_int_equal(json_int(graded.json, "responses.mismatched"), 0);
        }
    }
}

TEST(each_model_gets_its_own_file) {
    const char *netlist = small_netlist(), *folder = scratch("two");
    expect_status(0,
                  LBIST_FAST("build %s -o %s --faults stuck-at,loc --random 9", netlist, folder));
    json_t *json =
        expect_status(0, LBIST("export %s --patterns %s --json", folder, scratch("a.pat"))).json;
    assert_int_equal(
        json_int(LBIST_FAST("grade %s %s --json", netlist, scratch("a.pat")).json, "patterns"),
        json_int(json, "patterns.stuck-at"));
    expect_status(0, LBIST("export %s --faults loc --patterns %s", folder, scratch("b.pat")));
    assert_string_equal(file_text(scratch("a.loc.pat")), file_text(scratch("b.pat")));
    REQUIRE_TEXT(
        expect_status(2, LBIST("export %s --faults los --patterns %s", folder, scratch("c.pat")))
            .err,
        "no los test");
}

TEST(names_in_the_fault_list_stay_text_and_can_be_injected) {
    const char *netlist = scratch_file("odd.blif", ".model odd\n.inputs =1+1 a,\"b\n.outputs y;=2\n"
                                                   ".names =1+1 a,\"b y;=2\n11 1\n.end\n");
    const char *folder = scratch("odd"), *list = scratch("odd.csv");
    expect_status(0, LBIST_FAST("build %s -o %s --random 50", netlist, folder));
    expect_status(0, LBIST("export %s --fault-list %s", folder, list));
    const char *text = file_text(list);
    REQUIRE_TEXT(text, "fault,class,interval\n");
    REQUIRE_TEXT(text, "\nstuck:=1+1=0,detected,0\n");
    REQUIRE_TEXT(text, "\n\"stuck:a,\"\"b=1\",detected,0\n");
    REQUIRE_TEXT(text, "\n\"stuck:y;=2=1\",detected,0\n");
    expect_status(1, LBIST_FAST("run %s --native --inject stuck:=1+1=0", folder));
    expect_status(1, LBIST_FAST("run %s --native --inject 'stuck:a,\"b=1'", folder));
}

TEST(nothing_is_written_on_bad_input) {
    const char *folder = scratch("bad"), *list = scratch("bad.csv");
    expect_status(0, LBIST_FAST("build %s -o %s --random 9", small_netlist(), folder));
    REQUIRE_TEXT(expect_status(2, LBIST("export %s", folder)).err, "--patterns");
    expect_status(2, LBIST("export %s --fault-list %s --patterns %s", folder, list, list));
    expect_status(2, LBIST("export %s --fault-list %s --patterns %s/no/f", folder, list, folder));
    expect_status(0, shell("truncate -s -1 %s/image.lbi", folder));
    expect_status(2, LBIST("export %s --fault-list %s --patterns %s.pat", folder, list, list));
    expect_status(1, shell("test -e %s", list));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exported_patterns_detect_what_the_build_claims),
        cmocka_unit_test(each_model_gets_its_own_file),
        cmocka_unit_test(names_in_the_fault_list_stay_text_and_can_be_injected),
        cmocka_unit_test(nothing_is_written_on_bad_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
