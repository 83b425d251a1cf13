/* `lbist run`, with the Arm firmware under QEMU. */
#include "tests/support/support.h"

#include "tests/support/circuits.h"

static const char *netlist, *folder;

#define RUN(format, ...) LBIST("run %s --json " format, folder, ##__VA_ARGS__)

static json_t *expect_verdict(const char *verdict, int status, Result result) {
    expect_status(status, result);
    assert_string_equal(json_text(result.json, "verdict"), verdict);
    return result.json;
}

static const char *build(const char *name, const char *options) {
    const char *path = scratch(name);
    expect_status(0, LBIST_FAST("build %s -o %s --threads 1 --random 200 --interval-cycles 600 %s",
                                netlist, path, options));
    return path;
}

/* The time depends on the CPU. */
static void expect_same_but_for_time(Result timed, Result native) {
    REQUIRE(!json_object_del(timed.json, "microseconds") &&
            !json_object_del(timed.json, "instructions"));
    assert_string_equal(json_equal(timed.json, native.json) ? native.out : timed.out, native.out);
}

TEST(the_boards_and_the_host_agree_in_every_detail) {
    static const struct {
        const char *options, *verdict;
        int status;
    } cases[] = {
        {"", "pass", 0},
        {"--periodic --inject unit:1.2=0 --inject reset@4000", "pass-repaired", 0},
        {"--run-on --inject stuck:g199=0", "logic-fault", 1},
        {"--inject hang@1500", "timeout", 3},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Result native = RUN("--native %s", cases[i].options);
        expect_verdict(cases[i].verdict, cases[i].status, native);
        expect_same_but_for_time(RUN("%s", cases[i].options), native);
        expect_same_but_for_time(RUN("--board microbit %s", cases[i].options), native);
        expect_same_but_for_time(RUN("--board mps2-an386 %s", cases[i].options), native);
        expect_same_but_for_time(RUN("--board mps2-an505 %s", cases[i].options), native);
        assert_int_equal(json_int(native.json, "resets"), i == 1);
        assert_int_equal(json_is_null(json_at(native.json, "failed_interval")), i != 2);
        assert_int_equal(json_is_null(json_at(native.json, "replaced_unit")), i != 1);
    }
}

TEST(the_firmware_refuses_a_damaged_image_and_another_chips) {
    const char *image = scratch("damaged.lbi");
    shell("head -c -1 %s/image.lbi >%s", folder, image);
    expect_verdict("bad-image", 3, RUN("--image %s", image));
    expect_verdict("bad-image", 3, RUN("--image %s", scratch_file("empty.lbi", "")));
    expect_verdict("wrong-chip", 3, RUN("--image %s/image.lbi", build("other", "--chains 3")));
}

TEST(the_flash_file_keeps_a_repair_and_the_older_image) {
    const char *flash = scratch("board.flash"), *half = scratch("half.lbi");
    expect_verdict("pass-repaired", 0, RUN("--flash %s --inject unit:0.1=1", flash));
    shell("head -c 60 %s/image.lbi >%s", folder, half);
    Result result = RUN("--flash %s --image %s", flash, half);
    expect_verdict("pass-repaired", 0, result);
    assert_int_equal(json_int(result.json, "image.slot"), 1);
    assert_int_equal(json_array_size(json_at(result.json, "history")), 2);
    REQUIRE_TEXT(result.err, "already in flash");
    expect_verdict("tester-fault", 3,
                   RUN("--native --flash %s --inject unit:0.1=1 --inject unit:1.1=1", flash));
    expect_verdict("pass", 0, RUN("--native"));
}

TEST(an_update_runs_unless_it_is_older) {
    const char *flash = scratch("updated.flash");
    char options[512];
    snprintf(options, sizeof options, "--chip %s/chip.ini --revision 7", folder);
    const char *update = build("update", options);
    RUN("--native --flash %s", flash);
    Result result = RUN("--flash %s --image %s/image.lbi", flash, update);
    assert_int_equal(json_int(result.json, "image.revision"), 7);
    assert_int_equal(json_int(RUN("--native --flash %s", flash).json, "image.revision"), 7);
}

TEST(resets_without_end_are_given_up) {
    json_t *result = expect_verdict(
        "incomplete", 3,
        RUN("--inject reset@10 --inject reset@20 --inject reset@30 --inject reset@40"));
    assert_string_equal(json_text(result, "cause"), "attempts");
    assert_int_equal(json_int(result, "resets"), 3);
}

TEST(a_log_holds_every_interval) {
    const char *log = scratch("failed.log");
    json_t *result = expect_verdict("logic-fault", 1, RUN("--inject stuck:g199=0 --log %s", log));
    REQUIRE(json_int(result, "image.intervals") > 4);
    assert_int_equal(json_array_size(json_at(result, "intervals")),
                     json_int(result, "image.intervals"));
    REQUIRE_TEXT(file_text(log), "lbist: result verdict=logic-fault");
    REQUIRE_TEXT(LBIST("run %s --native --inject stuck:g199=0", folder).out,
                 "permanent interval 0");
}

TEST(bad_input_gets_a_message_and_writes_nothing) {
    const char *log = scratch("never.log"),
               *notes = scratch_file("notes", "these are my own notes");
    const char *newer = scratch_file("newer", "LBFLASH\n\2\1\1\1aaaabbbb");
    const char *const cases[][3] = {
        {"--inject", "stuck:nothing=0", "nothing"}, {"--image", "no/such.lbi", "no/such.lbi"},
        {"--flash", notes, "no flash file"},        {"--flash", newer, "has version"},
        {"--flash", "no/such/flash", "no/such"},    {"--firmware", notes, "ELF"},
        {"--native --board", "microbit", "QEMU"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        REQUIRE_TEXT(expect_status(2, RUN("--log %s %s %s", log, cases[i][0], cases[i][1])).err,
                     cases[i][2]);
    REQUIRE_TEXT(expect_status(2, shell("PATH=/nowhere build/checked/lbist run %s", folder)).err,
                 "cannot start qemu-system-arm");
    expect_status(1, shell("test -e %s", log));
    assert_string_equal(file_text(notes), "these are my own notes");
}

static int set_up(void **state) {
    (void)state;
    netlist = random_netlist("chip.bench", 5, 6, 30, 200);
    folder = build("chip", "--units 2");
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_boards_and_the_host_agree_in_every_detail),
        cmocka_unit_test(the_firmware_refuses_a_damaged_image_and_another_chips),
        cmocka_unit_test(the_flash_file_keeps_a_repair_and_the_older_image),
        cmocka_unit_test(an_update_runs_unless_it_is_older),
        cmocka_unit_test(resets_without_end_are_given_up),
        cmocka_unit_test(a_log_holds_every_interval),
        cmocka_unit_test(bad_input_gets_a_message_and_writes_nothing),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
