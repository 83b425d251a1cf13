/* The tests of the library's memory can fail: with the first release's library, each one does. */
#include "tests/release/release.h"

TEST(every_test_of_the_memory_fails_on_the_first_release) {
    int64_t tests = number_from(shell("grep -c '^TEST(' tests/firmware/test_memory.c"));
    Result run = shell("ASAN_OPTIONS=detect_leaks=0 " RELEASE_BUILT "/test_memory 2>&1");
    char *all_failed = string_format("[  FAILED  ] %d test(s)", (int)tests);
    REQUIRE(tests > 10);
    REQUIRE_TEXT(run.out, all_failed);
    free(all_failed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_test_of_the_memory_fails_on_the_first_release),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
