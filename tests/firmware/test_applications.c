/* Applications as developers write them: with tasks, in C++, and with the FPU. */
#include "tests/support/support.h"

#include "tests/support/circuits.h"

typedef struct {
    const char *board, *flags, *library;
} Target;

static const Target m0 = {"microbit", "-mcpu=cortex-m0plus", "cortex-m0plus"};
static const Target targets[] = {
    {"mps2-an385", "-mcpu=cortex-m3", "cortex-m3"},
    {"mps2-an386", "-mcpu=cortex-m4 -mfloat-abi=hard", "cortex-m4-hard"},
    {"mps2-an505", "-mcpu=cortex-m33 -mfloat-abi=hard", "cortex-m33-hard"},
};

static const char *folder;

/* Links the sources with the board's port, and runs them. newlib-nano has no exceptions. */
static json_t *run_own(const Target *target, const char *sources) {
    const char *port = scratch(target->library), *program = scratch("app.elf");
    expect_status(0,
                  shell("top=$PWD; test -d %s || { mkdir %s && cd %s && arm-none-eabi-gcc %s -Os "
                        "-I$top -c $top/hal/qemu/*.c $top/hal/%s/*.c "
                        "$top/firmware/examples/log.c; }",
                        port, port, port, target->flags, target->board));
    expect_status(0, shell("arm-none-eabi-%s %s -Os -Ifirmware/include -idirafter . %s %s/*.o "
                           "build/firmware/%s/liblbist.a -nostartfiles %s "
                           "--specs=nosys.specs -Lld -T%s.ld -o %s",
                           strstr(sources, ".cpp") ? "g++" : "gcc", target->flags, sources, port,
                           target->library, strstr(sources, "-DTHROW") ? "" : "--specs=nano.specs",
                           target->board, program));
    return expect_status(0, LBIST_FAST("run %s --json --board %s --firmware %s --log %s", folder,
                                       target->board, program, scratch("log")))
        .json;
}

TEST(one_task_tests_in_slices_and_the_other_works_between_them) {
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        const char *board = targets[i].board, *log = scratch("log");
        Result run = LBIST("run %s --json --tasks --board %s --log %s", folder, board, log);
        assert_string_equal(json_text(expect_status(0, run).json, "verdict"), "pass");
        Result busy = shell("awk '/^tasks:/ { print ($2 > 2 && $5 > $2 && $7 > 100) }' %s", log);
        assert_string_equal(busy.out, "1\n");
        run = LBIST_FAST("run %s --json --tasks --board %s --inject reset@9000", folder, board);
        assert_int_equal(json_int(expect_status(0, run).json, "resets"), 1);
        expect_status(3, LBIST_FAST("run %s --tasks --board %s --inject hang@9000", folder, board));
    }
}

TEST(tasks_need_qemu_and_systick) {
    static const char *const refused[] = {"--native", "--board microbit", "--firmware x"};
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        REQUIRE_TEXT(expect_status(2, LBIST("run %s --tasks %s", folder, refused[i])).err,
                     "--tasks");
}

TEST(preemption_leaves_the_count_of_instructions_exact) {
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        const char *saved = scratch("traced.json"), *board = targets[i].board;
        Result traced = shell("sh tests/support/trace_instructions.sh build/lbist "
                              "build/firmware/tasks-%s.elf %s %s --board %s",
                              board, saved, folder, board);
        int64_t instructions = number_from(expect_status(0, traced));
        assert_true(instructions > 10000);
        assert_int_equal(json_int(shell("cat %s", saved).json, "instructions"), instructions);
    }
}

#define ON_PROCESS_STACK                                                                           \
    "firmware/examples/power_on.c tests/firmware/guests/process_stack.c -Wl,--wrap=main"

static void expect_same_run(const Target *target, const char *sources) {
    json_t *on_main = run_own(target, "firmware/examples/power_on.c");
    json_t *other = run_own(target, sources);
    assert_true(json_equal(json_at(on_main, "checks"), json_at(other, "checks")));
    assert_int_equal(json_int(on_main, "instructions"), json_int(other, "instructions"));
}

TEST(neither_the_stack_nor_privilege_changes_a_run) {
    expect_same_run(&m0, ON_PROCESS_STACK);
    expect_same_run(&targets[2], ON_PROCESS_STACK);
    expect_same_run(&targets[2], ON_PROCESS_STACK " -DCONTROL=3");
}

#define RIVALS "tests/firmware/guests/rivals.c firmware/examples/scheduler.c"

TEST(tasks_share_the_bridge_and_the_fpu) {
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        run_own(&targets[i], RIVALS);
        run_own(&targets[i], RIVALS " -DUNPRIVILEGED");
    }
}

TEST(constructors_and_destructors_run_in_order) {
    const Target *const chosen[] = {&m0, &targets[1]};
    for (size_t i = 0; i < COUNT_OF(chosen); i++) {
        run_own(chosen[i], "tests/firmware/guests/objects.cpp");
        assert_string_equal(
            shell("grep -o '^first\\|start\\|result\\|^last' %s", scratch("log")).out,
            "first\nstart\nresult\nlast\n");
    }
}

TEST(exceptions_work_with_the_full_newlib) {
    run_own(&targets[0], "tests/firmware/guests/objects.cpp -DTHROW");
    REQUIRE_TEXT(file_text(scratch("log")), "caught");
}

static int set_up(void **state) {
    (void)state;
    char *bench = random_bench(3, 8, 150, 600);
    folder = scratch("out");
    expect_status(0, LBIST_FAST("build %s -o %s --chains 6 --random 600 --interval-cycles 4000",
                                scratch_file("logic.bench", bench), folder));
    free(bench);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_task_tests_in_slices_and_the_other_works_between_them),
        cmocka_unit_test(tasks_need_qemu_and_systick),
        cmocka_unit_test(preemption_leaves_the_count_of_instructions_exact),
        cmocka_unit_test(neither_the_stack_nor_privilege_changes_a_run),
        cmocka_unit_test(tasks_share_the_bridge_and_the_fpu),
        cmocka_unit_test(constructors_and_destructors_run_in_order),
        cmocka_unit_test(exceptions_work_with_the_full_newlib),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
