/* The tests are worth less if their build checks no invariant, so make sure that it does. */
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fault/literal.h"
#include "tests/support/support.h"

TEST(a_broken_invariant_ends_the_sanitizer_build_and_says_where) {
    const char *messages = scratch("messages");
    pid_t child = fork();
    if (child == 0)
        _exit(freopen(messages, "w", stderr) && !setvbuf(stderr, NULL, _IONBF, 0) &&
              literal_input(LITERAL_TRUE));
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
    REQUIRE_TEXT(file_text(messages), "fault/literal.h:");
    REQUIRE_TEXT(file_text(messages), "broken invariant: literal > LITERAL_TRUE");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_broken_invariant_ends_the_sanitizer_build_and_says_where),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
