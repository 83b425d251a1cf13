/* A firmware developer's own programs: built from the library's sources, sound or not. */
#include "tests/support/support.h"

#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "device/run/run.h"
#include "tests/support/specimen.h"

#define LINK_FLAGS "-nostartfiles --specs=nano.specs --specs=nosys.specs -Tmps2-an385.ld"

static Specimen chip;
static char fault[32];
static const char
    *project; /* With a copy of firmware/, hal/ and ld/ under lbist/, and headers of its own. */

typedef struct {
    uint32_t verdict;
    Error problem;
} Outcome;

static Outcome run_program(const char *path, const char *injections, double patience) {
    Input program;
    Error error;
    REQUIRE_OK(input_read_binary(path, &program, &error), error);
    const QemuOptions qemu = {
        .program = program.bytes, .program_size = program.size, .patience_seconds = patience};
    Flash flash = specimen_flash(&chip);
    Rig rig = {.controller = specimen_model(&chip, injections, NULL), .flash = &flash};
    Run run;
    REQUIRE_OK(run_firmware(&rig, &qemu, &run, &error), error);
    Outcome outcome = {run.log.result.verdict, rig.problem};
    run_free(&run);
    rig.controller->free(rig.controller);
    free(program.bytes);
    REQUIRE(waitpid(-1, NULL, WNOHANG) < 0);
    return outcome;
}

static void expect_a_working_test(const char *path) {
    assert_int_equal(run_program(path, "", 0).verdict, LBIST_PASS);
    assert_int_equal(run_program(path, fault, 0).verdict, LBIST_LOGIC_FAULT);
}

/* With link-time optimisation, so that the driver's loads and stores take other forms. */
TEST(the_sources_drop_into_a_make_project) {
    scratch_file("project/Makefile",
                 "include lbist/firmware/sources.mk\n"
                 "BOARD := $(wildcard lbist/hal/qemu/*.c lbist/hal/mps2-an385/*.c)\n"
                 "CPPFLAGS := $(LBIST_CPPFLAGS) -Iown\n"
                 "app.elf: main.c own.c lbist/firmware/examples/log.c $(LBIST_SOURCES)\n"
                 "\tarm-none-eabi-gcc -mcpu=cortex-m3 -O2 $(CPPFLAGS) -c $(BOARD)\n"
                 "\tarm-none-eabi-gcc -mcpu=cortex-m3 -O2 -flto $(CPPFLAGS) $^ *.o "
                 "-Llbist/ld " LINK_FLAGS " -o $@\n");
    expect_status(0, shell("MAKEFLAGS= make -s -C %s", project));
    expect_a_working_test(scratch("project/app.elf"));
}

TEST(the_sources_drop_into_a_cmake_project) {
    if (shell("command -v cmake").status) {
        print_message("cmake is not installed\n");
        skip();
    }
    scratch_file("project/CMakeLists.txt",
                 "cmake_minimum_required(VERSION 3.13)\n"
                 "project(app C)\n"
                 "add_subdirectory(lbist/firmware)\n"
                 "file(GLOB BOARD lbist/hal/qemu/*.c lbist/hal/mps2-an385/*.c)\n"
                 "add_library(own INTERFACE)\n"
                 "target_include_directories(own INTERFACE own)\n"
                 "add_executable(app main.c own.c lbist/firmware/examples/log.c ${BOARD})\n"
                 "target_link_libraries(app lbist own -L${CMAKE_SOURCE_DIR}/lbist/ld " LINK_FLAGS
                 ")\n");
    expect_status(0, shell("cd %s && export MAKEFLAGS= && cmake -B out -DCMAKE_SYSTEM_NAME=Generic "
                           "-DCMAKE_C_COMPILER=arm-none-eabi-gcc -DCMAKE_C_FLAGS=-mcpu=cortex-m3 "
                           "-DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY && cmake --build out",
                           project));
    expect_a_working_test(scratch("project/out/app"));
}

static const char *program_that(const char *does) {
    char *source = string_format("#include \"hal/board.h\"\n"
                                 "#define REGISTER(at) (*(volatile uint32_t *)(at))\n"
                                 "int main(void) { %s; return 0; }\n",
                                 does);
    const char *path = scratch("odd.elf");
    expect_status(0, shell("arm-none-eabi-gcc -mcpu=cortex-m3 -Os -I. %s "
                           "build/firmware/cortex-m3/hal/*/*.o -Lld " LINK_FLAGS " -o %s",
                           scratch_file("odd.c", source), path));
    free(source);
    return path;
}

TEST(firmware_that_goes_wrong_is_stopped_and_judges_nothing) {
    static const char *const cases[][2] = {
        {"for (;;) continue", "stopped answering"},
        {"for (;;) __asm__(\"wfi\")", "stopped answering"},
        {"REGISTER(0x70000000)", "crashed at address"},
        {"((void (*)(void))0x70000001)()", "crashed at address 0x70000000"},
        {"REGISTER(0x60000000) = 1", "refused an access"},
        {"const struct lbist_port *port = &board_open()->port;"
         "for (;;) port->program(0, 0, port)",
         "flash refused"},
        {"REGISTER(0xe000ed0c) = 0x05fa0004; for (;;) continue", "reset 256 times"},
        {"__asm__(\"mov sp, %0; bkpt 1\" :: \"r\"(0x70000000))", "QEMU ended early"},
        {"", "no 'lbist: start' line"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Outcome outcome = run_program(program_that(cases[i][0]), "", i < 2 ? 0.3 : 0);
        assert_int_equal(outcome.verdict, LBIST_INCOMPLETE);
        REQUIRE_TEXT(outcome.problem.message, cases[i][1]);
    }
}

/* The last store is refused, and its offset tells the base register and the word that was read. */
TEST(indexed_loads_and_stores_reach_the_controller) {
    Outcome outcome =
        run_program(program_that("uint32_t at = 0x60000014, mode;"
                                 "__asm__ volatile(\"str %2, [%0], #8; ldr %1, [%0, #-8]!\""
                                 " : \"+r\"(at), \"=&r\"(mode) : \"r\"(2));"
                                 "REGISTER(at - 8 * mode) = 0"),
                    "", 0);
    REQUIRE_TEXT(outcome.problem.message, "write to CHIP at offset 0x4:");
}

static Access raise_a_signal(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    (void)write, (void)offset, (void)value;
    raise((int)meddler->at);
    return ACCESS_DONE;
}

static _Noreturn void run_until_signal(int number) {
    if (number != SIGKILL)
        signal(number, SIG_DFL);
    Flash flash = specimen_flash(&chip);
    Meddler meddler = meddler_for(specimen_model(&chip, "", NULL));
    meddler.meddle = raise_a_signal;
    meddler.at = (uint32_t)number;
    Error error;
    qemu_run(&(Rig){.controller = &meddler.self, .flash = &flash}, &(QemuOptions){0}, &error);
    _exit(0);
}

/* As the subreaper, this process would inherit a QEMU that was left behind. */
TEST(qemu_does_not_outlive_a_runner_that_is_killed) {
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGKILL};
    REQUIRE(!prctl(PR_SET_CHILD_SUBREAPER, 1));
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        pid_t runner = fork();
        if (!runner)
            run_until_signal(signals[i]);
        int status;
        REQUIRE(waitpid(runner, &status, 0) == runner);
        REQUIRE(WIFSIGNALED(status) && WTERMSIG(status) == signals[i]);
        assert_int_equal(wait(&status) > 0, signals[i] == SIGKILL);
    }
}

TEST(a_library_over_any_budget_does_not_link) {
    static const char *const cases[][2] = {{"1000 9999 9999", "flash budget"},
                                           {"99999 100 9999", "struct lbist is over"},
                                           {"99999 9999 100", "stack budget"}};
    const char *copy = scratch("cortex-m3");
    expect_status(0, shell("cp -r build/firmware/cortex-m3 %s", copy));
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        REQUIRE_TEXT(
            expect_status(1, shell("sh firmware/size.sh cortex-m3 %s %s", copy, cases[i][0])).err,
            cases[i][1]);
}

static int set_up(void **state) {
    (void)state;
    chip = specimen_new(SPECIMEN_CHIP, 3, 1, NULL);
    specimen_fault(&chip, 1, fault);
    project = scratch("project");
    expect_status(0, shell("mkdir -p %s/lbist && cp -r firmware hal ld %s/lbist && "
                           "sed 's|\"firmware/examples/console.h\"|\"lbist.h\"\\n#include &|' "
                           "firmware/examples/power_on.c >%s/main.c",
                           project, project, project));
    expect_status(0, shell("sh tests/support/own_headers.sh %s", project));
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sources_drop_into_a_make_project),
        cmocka_unit_test(the_sources_drop_into_a_cmake_project),
        cmocka_unit_test(firmware_that_goes_wrong_is_stopped_and_judges_nothing),
        cmocka_unit_test(indexed_loads_and_stores_reach_the_controller),
        cmocka_unit_test(qemu_does_not_outlive_a_runner_that_is_killed),
        cmocka_unit_test(a_library_over_any_budget_does_not_link),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
