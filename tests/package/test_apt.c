/* host/packages.sh and .ci/run, with a PATH on which apt-get and dpkg-query are mocks. */
#include "tests/support/support.h"

/* Each verb is refused as often as the file of its name says, in the words of apt 2.6. */
static const char apt_get[] =
    "#!/bin/sh\n"
    "cd \"${0%/*}\"\n"
    "echo \"$1\" >>calls\n"
    "read -r refusals <\"$1.refusals\"\n"
    "if [ \"$refusals\" -gt 0 ]; then\n"
    "    echo $((refusals - 1)) >\"$1.refusals\"\n"
    "    [ \"$LC_ALL\" = C ] || { echo 'E: Sperre nicht erhalten' >&2; exit 100; }\n"
    "    echo \"E: Could not get lock /$1/lock. It is held by process 77 (apt)\" >&2\n"
    "    echo \"E: Unable to lock directory /$1/\" >&2\n"
    "    exit 100\n"
    "fi\n"
    "[ -z \"$COMPLAINT\" ] || echo \"$COMPLAINT\" >&2\n"
    "echo \"done: $*\"\n"
    "exit \"${STATUS:-0}\"\n";

static void add_program(const char *name, const char *text) {
    expect_status(0, shell("chmod +x %s", scratch_file(name, text)));
}

/* The mocks' folder is the whole PATH, so that the real apt-get is out of reach. */
static Result run_with_locks(int updates, int installs, const char *command) {
    const char *bin = scratch("bin");
    expect_status(0, shell("rm -rf %s && mkdir %s && cd %s && : >calls && "
                           "echo %d >update.refusals && echo %d >install.refusals && "
                           "for tool in sh bash env sed grep id date sleep dirname realpath; "
                           "do ln -s \"$(command -v $tool)\" .; done",
                           bin, bin, bin, updates, installs));
    add_program("bin/apt-get", apt_get);
    add_program("bin/dpkg-query", "#!/bin/sh\nexit 1\n");
    add_program("bin/sudo", "#!/bin/sh\nexec \"$@\"\n");
    return shell("unset APT_LOCK_SECONDS LC_ALL; PATH=%s; %s", bin, command);
}

static const char *calls(void) {
    return file_text(scratch("bin/calls"));
}

#define INSTALL "sh host/packages.sh yes deb"

TEST(both_steps_wait_for_their_lock_and_say_so_once) {
    Result result = expect_status(0, run_with_locks(2, 1, INSTALL));
    assert_string_equal(calls(), "update\nupdate\nupdate\ninstall\ninstall\n");
    REQUIRE_TEXT(result.err, "turns this off.\n"
                             "Waiting up to 600 s for apt's lock /update/lock. "
                             "It is held by process 77 (apt)\n"
                             "Waiting up to 600 s for apt's lock /install/lock.");
    REQUIRE_TEXT(result.out, "done: install -y -qq --no-install-recommends dpkg-dev\n");
}

TEST(the_wait_is_bounded) {
    Result result = expect_status(100, run_with_locks(30, 0, "APT_LOCK_SECONDS=2 " INSTALL));
    REQUIRE_TEXT(result.err, "Gave up on apt's lock /update/lock. It is held by process 77");
    assert_null(strstr(calls(), "install"));
    expect_status(100, run_with_locks(0, 1, "APT_LOCK_SECONDS=0 " INSTALL));
    assert_string_equal(calls(), "update\ninstall\n");
}

TEST(other_complaints_are_shown_and_not_waited_out) {
    Result failed =
        run_with_locks(0, 0, "COMPLAINT='E: Could not open lock file' STATUS=100 " INSTALL);
    REQUIRE_TEXT(expect_status(100, failed).err, "E: Could not open lock file\n");
    assert_string_equal(calls(), "update\n");
    Result warned = run_with_locks(0, 0, "COMPLAINT='W: stale' " INSTALL);
    REQUIRE_TEXT(expect_status(0, warned).err, "W: stale\n");
}

TEST(a_bound_that_is_no_number_is_refused) {
    Result result = expect_status(2, run_with_locks(0, 0, "APT_LOCK_SECONDS=5m " INSTALL));
    REQUIRE_TEXT(result.err, "APT_LOCK_SECONDS must be a number");
    assert_string_equal(calls(), "");
}

/* The mock installs nothing, so the run ends where it first calls make. */
TEST(ci_waits_when_it_installs_make) {
    Result result = expect_status(127, run_with_locks(1, 1, "bash .ci/run"));
    assert_string_equal(calls(), "update\nupdate\ninstall\ninstall\n");
    REQUIRE_TEXT(result.out, "--no-install-recommends make\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_steps_wait_for_their_lock_and_say_so_once),
        cmocka_unit_test(the_wait_is_bounded),
        cmocka_unit_test(other_complaints_are_shown_and_not_waited_out),
        cmocka_unit_test(a_bound_that_is_no_number_is_refused),
        cmocka_unit_test(ci_waits_when_it_installs_make),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
