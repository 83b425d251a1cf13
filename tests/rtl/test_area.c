/* Areas from a Yosys that leaves a cell behind for each flattened instance, as those from 0.39 on
   do. A wrapper makes any version do so; the count and the report are still the real Yosys's. */
#include "plan/folder/folder.h"
#include "rtl/area.h"
#include "tests/support/support.h"

/* Puts a mark into every module, and gives the marks the type LEFT_BEHIND after `opt_clean`.
   Yosys 0.23 refuses $scopeinfo as an unknown internal cell in that pass and at its exit. */
static const char wrapper[] =
    "#!/bin/sh\n"
    "sed -i 's/^endmodule/(* keep *) mark mark ();\\n&/' *.v\n"
    "echo '(* blackbox *) module mark; endmodule' >mark.v\n"
    "retype=\"chtype -map mark $LEFT_BEHIND; select -assert-any t:$LEFT_BEHIND;\"\n"
    "script=$(printf %s \"$3\" | sed \"s/opt_clean;/& $retype/\")\n"
    "[ \"$script\" != \"$3\" ] || { echo 'error: the script has no opt_clean'; exit 1; }\n"
    "PATH=${PATH#*:} exec yosys \"$1\" \"$2\" \"$script; delete t:$LEFT_BEHIND\"\n";

static Folder *folder;

static bool measure_with(const char *left_behind, Areas *areas, Error *error) {
    char *saved = string_format("%s", getenv("PATH"));
    char *path = string_format("%s:%s", scratch("bin"), saved);
    setenv("LEFT_BEHIND", left_behind, 1);
    setenv("PATH", path, 1);
    bool ok = area_of_prpg(folder->chip, areas, error);
    setenv("PATH", saved, 1);
    free(path);
    free(saved);
    return ok;
}

TEST(scopeinfo_cells_take_no_area) {
    Areas plain, marked;
    Error error;
    REQUIRE_OK(area_of_prpg(folder->chip, &plain, &error), error);
    REQUIRE_OK(measure_with("$scopeinfo", &marked, &error), error);
    assert_true(plain.lfsr > 0 && plain.checker > 0 && plain.selector > 0);
    assert_float_equal(marked.lfsr, plain.lfsr, 0);
    assert_float_equal(marked.checker, plain.checker, 0);
    assert_float_equal(marked.selector, plain.selector, 0);
}

TEST(any_other_cell_without_a_count_is_refused) {
    Areas areas;
    Error error;
    assert_false(measure_with("mystery", &areas, &error));
    REQUIRE_TEXT(error.message, "no complete count of transistors");
}

static int set_up(void **state) {
    (void)state;
    expect_status(0, shell("mkdir %s", scratch("bin")));
    expect_status(0, shell("chmod +x %s", scratch_file("bin/yosys", wrapper)));
    expect_status(0, LBIST_FAST("build vectors/example.bench -o %s --generator 22 --units 2 "
                                "--random 64 --top-up none",
                                scratch("out")));
    Error error;
    folder = folder_open(scratch("out"), &error);
    REQUIRE_OK(folder, error);
    return 0;
}

static int tear_down(void **state) {
    (void)state;
    folder_free(folder);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scopeinfo_cells_take_no_area),
        cmocka_unit_test(any_other_cell_without_a_count_is_refused),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
