/* What users stored with the first release opens whole, and what they shipped runs new images. */
#include "tests/release/release.h"

typedef struct {
    const char *name, *netlist, *identity;
    const char *fault; /* Behind failed.log. */
    const char *fault_list_sum;
} Design;

static const Design designs[] = {
    {"bench", "design.bench", "75abd5e597e3bb34", "stuck:equal=0", "3702837661 25909\n"},
    {"verilog", "design.v --black-box memory", "8ed5d8a030a09ef3", "stuck:lock/D=0",
     "3686274764 14261\n"},
};

static json_t *expect_verdict(int status, const char *verdict, Result run) {
    assert_string_equal(json_text(expect_status(status, run).json, "verdict"), verdict);
    return run.json;
}

TEST(a_folder_serves_every_command) {
    for (const Design *design = designs; design < designs + COUNT_OF(designs); design++) {
        const char *copy = release_copy(design->name);
        json_t *run = expect_verdict(0, "pass", LBIST("run %s/folder --json", copy));
        assert_string_equal(json_text(run, "chip"), design->identity);
        expect_verdict(1, "logic-fault",
                       LBIST("run %s/folder --json --inject %s", copy, design->fault));
        expect_status(0, LBIST("export %s/folder --fault-list %s/faults.csv --patterns %s/all.pat",
                               copy, copy, copy));
        assert_string_equal(shell("cksum <%s/faults.csv", copy).out, design->fault_list_sum);
        json_t *campaign = expect_status(0, LBIST_FAST("campaign %s/folder --json", copy)).json;
        assert_int_equal(json_int(campaign, "false_passes") + json_int(campaign, "late"), 0);
        expect_status(0, LBIST("report %s/folder", copy));
        REQUIRE_TEXT(shell("cat %s/folder/report.html", copy).out, design->identity);
    }
}

TEST(a_flash_file_keeps_its_repair_and_its_history) {
    for (const Design *design = designs; design < designs + COUNT_OF(designs); design++) {
        const char *copy = release_copy(design->name);
        json_t *run = expect_verdict(
            0, "pass-repaired",
            LBIST("run %s/folder --json --flash %s/board.flash --inject unit:1.3=1", copy, copy));
        assert_int_equal(json_int(run, "checks.0.replaced_unit"), 1);
        assert_string_equal(json_text(run, "history.1"), "pass-repaired");
    }
}

TEST(a_log_is_diagnosed) {
    for (const Design *design = designs; design < designs + COUNT_OF(designs); design++) {
        const char *copy = release_copy(design->name);
        Result failed = LBIST("diagnose %s/folder %s/failed.log --json", copy, copy);
        char *best = json_dumps(json_at(expect_status(0, failed).json, "classes.0.faults"), 0);
        REQUIRE(best);
        REQUIRE_TEXT(best, design->fault);
        free(best);
        Result repaired = LBIST("diagnose %s/folder %s/repaired.log --json", copy, copy);
        assert_int_equal(json_int(expect_status(0, repaired).json, "replaced_unit"), 1);
    }
}

/* Leaves the folder `update` in a copy of the design's fixtures, and gives that copy. */
static const char *build_update(const Design *design, const char *flags) {
    const char *copy = release_copy(design->name);
    Result built = shell("PATH=$PWD/build:$PATH; cd %s && lbist build %s -o update --json "
                         "--chip folder/chip.ini --revision 4 %s",
                         copy, design->netlist, flags);
    assert_string_equal(json_text(expect_status(0, built).json, "chip.identity"), design->identity);
    return copy;
}

TEST(the_shipped_firmware_runs_a_new_image) {
    static const char *const cases[][3] = {
        {"", "power_on", "mps2-an385"},
        {"--faults stuck-at,loc --random 0 --interval-cycles 2000", "periodic", "mps2-an385"},
        {"--faults stuck-at,los --random 20 --top-up streams", "power_on", "microbit"},
        {"--random 100 --thermal", "periodic", "microbit"},
    };
    for (const Design *design = designs; design < designs + COUNT_OF(designs); design++) {
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            const char *copy = build_update(design, cases[i][0]);
            char *run = string_format("run %s/update --json --board %s --firmware " RELEASE_BUILT
                                      "/%s-%s.elf",
                                      copy, cases[i][2], cases[i][1], cases[i][2]);
            expect_verdict(0, "pass", LBIST_FAST("%s", run));
            expect_verdict(1, "logic-fault", LBIST_FAST("%s --inject %s", run, design->fault));
            expect_verdict(0, "pass-repaired", LBIST_FAST("%s --inject unit:0.3=1", run));
            free(run);
        }
    }
}

TEST(the_released_silicon_runs_a_new_image_under_either_firmware) {
    const char *copy = build_update(&designs[1], "--faults stuck-at,loc --random 100");
    expect_status(0, shell("tar -xzf %s/rtl.tar.gz -C %s/folder", copy, copy));
    static const char *const firmware[] = {"",
                                           "--firmware " RELEASE_BUILT "/power_on-mps2-an385.elf"};
    for (size_t i = 0; i < COUNT_OF(firmware); i++) {
        Result run = LBIST_FAST("run %s/folder --rtl --json --image %s/update/image.lbi %s", copy,
                                copy, firmware[i]);
        assert_int_equal(json_int(expect_verdict(0, "pass", run), "image.revision"), 4);
        assert_null(strstr(run.err, "fresh Verilog"));
    }
}

/* The release's own files come first, so that its log.h stands beside today's lbist.h. */
TEST(the_example_applications_build_with_todays_library) {
    static const char *const examples[] = {"power_on", "periodic"};
    const char *old = scratch("old"), *program = scratch("example.elf");
    expect_status(0, shell("mkdir -p %s/firmware && cp -r " RELEASE_BUILT
                           "/source/firmware/examples %s/firmware",
                           old, old));
    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        expect_status(0, shell("arm-none-eabi-gcc -mcpu=cortex-m3 -Os -Wall -Werror -I%s -I. "
                               "%s/firmware/examples/%s.c %s/firmware/examples/log.c hal/qemu/*.c "
                               "hal/mps2-an385/*.c build/firmware/cortex-m3/liblbist.a -Lld "
                               "-nostartfiles --specs=nano.specs --specs=nosys.specs "
                               "-Tmps2-an385.ld -o %s",
                               old, old, examples[i], old, program));
        const char *run = "run " RELEASE "/bench/folder --json --firmware";
        expect_verdict(0, "pass", LBIST_FAST("%s %s", run, program));
        expect_verdict(1, "logic-fault",
                       LBIST_FAST("%s %s --inject %s", run, program, designs[0].fault));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_folder_serves_every_command),
        cmocka_unit_test(a_flash_file_keeps_its_repair_and_its_history),
        cmocka_unit_test(a_log_is_diagnosed),
        cmocka_unit_test(the_shipped_firmware_runs_a_new_image),
        cmocka_unit_test(the_released_silicon_runs_a_new_image_under_either_firmware),
        cmocka_unit_test(the_example_applications_build_with_todays_library),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
