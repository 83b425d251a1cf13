#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/process.h"
#include "tests/support/support.h"

#define COMMAND(...) .arguments = ((const char *[]){__VA_ARGS__, NULL})
#define SLEEPER ((ProcessOptions){COMMAND("sleep", "60")})

static Process start(ProcessOptions options) {
    Process process;
    Error error;
    REQUIRE_OK(process_start(&process, &options, &error), error);
    return process;
}

static bool succeeds(ProcessOptions options) {
    Process process = start(options);
    return process_wait(&process);
}

static int create(const char *name) {
    int file = open(scratch(name), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    REQUIRE(file >= 0);
    return file;
}

static const char *output_of(ProcessOptions options) {
    const int files[] = {-1, create("output")};
    options.files = files;
    options.file_count = COUNT_OF(files);
    assert_true(succeeds(options));
    close(files[1]);
    return file_text(scratch("output"));
}

static bool is_childless(void) {
    return waitpid(-1, NULL, WNOHANG) < 0 && errno == ECHILD;
}

static void expect_refusal(ProcessOptions options, const char *ending) {
    Process process;
    Error error;
    assert_false(process_start(&process, &options, &error));
    REQUIRE_TEXT(error.message, ending);
    assert_string_equal(strstr(error.message, ending), ending);
}

TEST(only_status_0_is_success) {
    assert_true(succeeds((ProcessOptions){COMMAND("true")}));
    assert_false(succeeds((ProcessOptions){COMMAND("false")}));
    assert_false(succeeds((ProcessOptions){COMMAND("sh", "-c", "kill -TERM $$")}));
    assert_true(is_childless());
}

TEST(no_shell_reads_the_arguments_or_the_program) {
    assert_string_equal(output_of((ProcessOptions){COMMAND("echo", "$HOME;", "*", "'a  b")}),
                        "$HOME; * 'a  b\n");
    const char *script = scratch_file("script", "exit 0\n");
    expect_status(0, shell("chmod +x %s", script));
    expect_refusal((ProcessOptions){COMMAND(script)}, "script: Exec format error");
}

TEST(a_failed_start_names_its_cause_and_leaves_no_child) {
    expect_refusal((ProcessOptions){COMMAND("lbist-absent")},
                   "cannot start lbist-absent: No such file or directory; "
                   "install the package of that name");
    expect_refusal((ProcessOptions){COMMAND(scratch("absent"))},
                   "absent: No such file or directory");
    expect_refusal((ProcessOptions){COMMAND(scratch_file("text", ""))}, "text: Permission denied");
    expect_refusal((ProcessOptions){COMMAND("true"), .folder = scratch("nowhere")},
                   "nowhere: No such file or directory");
    assert_true(is_childless());
}

TEST(the_search_passes_over_what_cannot_run) {
    char *saved = string_format("%s", getenv("PATH"));
    const char *decoy = scratch_file("echo", "");
    char *path = string_format("%s:%s:%s:%s", scratch("nowhere"), decoy, scratch(""), saved);
    setenv("PATH", path, 1);
    const char *output = output_of((ProcessOptions){COMMAND("echo", "found")});
    setenv("PATH", saved, 1);
    assert_string_equal(output, "found\n");
    free(path);
    free(saved);
}

TEST(the_child_gets_its_folder_and_all_variables_but_one) {
    assert_string_equal(output_of((ProcessOptions){COMMAND("pwd", "-P"), .folder = "/usr"}),
                        "/usr\n");
    setenv("SAMPLE", "a", 1);
    setenv("SAMPLES", "b", 1);
    ProcessOptions options = {COMMAND("sh", "-c", "echo ${SAMPLE-none} $SAMPLES")};
    assert_string_equal(output_of(options), "a b\n");
    options.hidden_variable = "SAMPLE";
    assert_string_equal(output_of(options), "none b\n");
}

TEST(descriptors_may_trade_places) {
    int a = create("a"), b = create("b"), files[MAX_PROCESS_FILES];
    REQUIRE(MAX(a, b) < MAX_PROCESS_FILES);
    for (int i = 0; i < MAX_PROCESS_FILES; i++)
        files[i] = i == a ? b : i == b ? a : -1;
    char *script = string_format("echo one >&%d; echo two >&%d; [ /dev/fd/0 -ef /dev/null ]", a, b);
    assert_true(succeeds((ProcessOptions){COMMAND("bash", "-c", script), .files = files,
                                          .file_count = MAX_PROCESS_FILES}));
    assert_string_equal(file_text(scratch("a")), "two\n");
    assert_string_equal(file_text(scratch("b")), "one\n");
    free(script);
    close(a);
    close(b);
}

TEST(each_child_has_its_own_cpu_time) {
    Process idle = start(SLEEPER);
    Process busy = start((ProcessOptions){COMMAND("sh", "-c", "while :; do :; done")});
    for (int round = 0; round < 3000 && process_cpu_seconds(&busy) < 0.3; round++)
        usleep(10000);
    assert_true(process_cpu_seconds(&busy) >= 0.3);
    assert_true(process_cpu_seconds(&idle) < 0.15);
    process_stop(&busy);
    process_stop(&idle);
}

static bool is_caught(int number) {
    struct sigaction action;
    REQUIRE(!sigaction(number, NULL, &action));
    return action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN;
}

TEST(children_stop_one_by_one_and_the_last_gives_the_signals_back) {
    signal(SIGTERM, SIG_DFL);
    signal(SIGHUP, SIG_IGN);
    Process all[MAX_PROCESSES];
    for (size_t i = 0; i < COUNT_OF(all); i++)
        all[i] = start(SLEEPER);
    expect_refusal(SLEEPER, "16 other programs are running");
    assert_false(is_caught(SIGHUP));
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        assert_true(is_caught(SIGTERM));
        assert_int_equal(waitpid(all[i].id, NULL, WNOHANG), 0);
        process_stop(&all[i]);
    }
    assert_false(is_caught(SIGTERM));
    assert_true(is_childless());
}

/* Signal 0 stands for a plain exit. */
static _Noreturn void end_with_two_children(int number) {
    signal(number, SIG_DFL);
    Process first = start(SLEEPER);
    start(SLEEPER);
    process_stop(&first);
    start(SLEEPER);
    raise(number);
    _exit(0);
}

/* As the subreaper, this process inherits the children that their parent did not reap. */
TEST(no_child_outlives_its_parent) {
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGKILL, 0};
    REQUIRE(!prctl(PR_SET_CHILD_SUBREAPER, 1));
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        pid_t parent = fork();
        if (!parent)
            end_with_two_children(signals[i]);
        int status, orphans = 0;
        REQUIRE(waitpid(parent, &status, 0) == parent);
        assert_int_equal(WIFSIGNALED(status) ? WTERMSIG(status) : 0, signals[i]);
        for (; wait(&status) > 0; orphans++)
            REQUIRE(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
        assert_int_equal(orphans, signals[i] == SIGKILL || !signals[i] ? 2 : 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_status_0_is_success),
        cmocka_unit_test(no_shell_reads_the_arguments_or_the_program),
        cmocka_unit_test(a_failed_start_names_its_cause_and_leaves_no_child),
        cmocka_unit_test(the_search_passes_over_what_cannot_run),
        cmocka_unit_test(the_child_gets_its_folder_and_all_variables_but_one),
        cmocka_unit_test(descriptors_may_trade_places),
        cmocka_unit_test(each_child_has_its_own_cpu_time),
        cmocka_unit_test(children_stop_one_by_one_and_the_last_gives_the_signals_back),
        cmocka_unit_test(no_child_outlives_its_parent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
