/* The manual says what is so. */
#include "tests/support/support.h"

TEST(the_walkthrough_runs_as_printed) {
    const char *folder = scratch("walk");
    Result result = expect_status(
        0, shell("PATH=$PWD/build:$PATH; mkdir %s && sed -n '/^```sh$/,/^```$/{/^```/!p}' "
                 "docs/walkthrough.md >%s/steps && cd %s && sh -e steps",
                 folder, folder, folder));
    REQUIRE_TEXT(result.out, "pass-repaired");
    REQUIRE_TEXT(result.out, "logic-fault");
    REQUIRE_TEXT(file_text(scratch("walk/image.hex")), ":00000001FF");
}

TEST(every_link_leads_to_a_file_and_the_readme_lists_every_page) {
    Result broken =
        shell("for page in README.md docs/*.md; do "
              "grep -o '](\\([^):#]*\\)[#)]' $page | tr -d ']()#' | while read -r to; do "
              "test -e $(dirname $page)/$to || echo $page $to; done; "
              "test $page = README.md || grep -q \"($page)\" README.md || echo $page; "
              "done");
    assert_string_equal(broken.out, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_walkthrough_runs_as_printed),
        cmocka_unit_test(every_link_leads_to_a_file_and_the_readme_lists_every_page),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
