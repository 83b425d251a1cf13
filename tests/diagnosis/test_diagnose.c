/* Injects faults into the model, and diagnoses the logs that the firmware then writes. */
#include "tests/support/support.h"

#include "plan/folder/folder.h"
#include "tests/support/circuits.h"

static const char *netlist(void) {
    return random_netlist("core.bench", 4, 8, 24, 300);
}

static const char *build(const char *name, const char *options) {
    expect_status(0, LBIST_FAST("build '%s' -o '%s' --chains 4 --generator 48 --units 3 "
                                "--random 600 --interval-cycles 2000 %s",
                                netlist(), scratch(name), options));
    return scratch(name);
}

static void run(const char *folder, const char *fault, const char *options) {
    Result result = LBIST_FAST("run '%s' --native --log '%s' --inject '%s' %s", folder,
                               scratch("log"), fault, options);
    assert_int_not_equal(result.status, 2);
}

static json_t *diagnose_log(const char *folder, const char *options) {
    return expect_status(0, LBIST("diagnose '%s' '%s' --json %s", folder, scratch("log"), options))
        .json;
}

static bool lists(json_t *diagnosis, const char *fault) {
    size_t index;
    json_t *suspect;
    json_array_foreach (json_at(diagnosis, "suspects"), index, suspect) {
        if (strcmp(json_string_value(suspect), fault) == 0)
            return true;
    }
    return false;
}

static void expect_explained(json_t *diagnosis, const char *culprit, const char *fault) {
    assert_string_equal(json_text(diagnosis, "culprit"), culprit);
    assert_true(json_is_true(json_at(diagnosis, "explained")));
    if (!lists(diagnosis, fault))
        fail_msg("%s is no suspect", fault);
}

/* The first detected fault from that fraction of the list on. The caller frees it. */
static char *detected_fault(const char *path, uint32_t model, double from) {
    Error error;
    Folder *folder = folder_open(path, &error);
    REQUIRE_OK(folder, error);
    const Coverage *coverage = &folder->coverage[model];
    uint32_t count = fault_count(folder->circuit), fault = (uint32_t)(from * count);
    while (coverage->classes[fault] != CLASS_DETECTED)
        fault = (fault + 1) % count;
    char *name = fault_name(folder->circuit, test_model(coverage->kind), fault);
    folder_free(folder);
    return name;
}

TEST(a_circuit_fault_is_found_and_every_suspect_gives_the_same_log) {
    static const char *const builds[] = {"--faults stuck-at,loc --captures 3",
                                         "--faults stuck-at,los --top-up streams --bundles 2"};
    for (size_t b = 0; b < COUNT_OF(builds); b++) {
        const char *folder = build("both", builds[b]);
        for (uint32_t i = 0; i < 6; i++) {
            char *fault = detected_fault(folder, i % 2, (i + 0.5 * (double)b) / 6);
            run(folder, fault, "");
            const char *log = file_text(scratch("log"));
            json_t *diagnosis = diagnose_log(folder, "");
            expect_explained(diagnosis, "circuit", fault);
            json_t *suspects = json_at(diagnosis, "suspects");
            run(folder, json_string_value(json_array_get(suspects, json_array_size(suspects) - 1)),
                "");
            assert_string_equal(file_text(scratch("log")), log);
            free(fault);
        }
    }
}

TEST(equivalent_faults_are_listed_together) {
    const char *folder = scratch("wires");
    const char *wires = scratch_file("wires.bench", "INPUT(a)\nINPUT(b\351)\nOUTPUT(y)\n"
                                                    "n = NOT(a)\ny = AND(n, b\351)\n");
    expect_status(0, LBIST_FAST("build '%s' -o '%s'", wires, folder));
    run(folder, "stuck:n=0", "");
    json_t *diagnosis = diagnose_log(folder, "");
    assert_int_equal(json_array_size(json_at(diagnosis, "classes")), 1);
    assert_int_equal(json_array_size(json_at(diagnosis, "suspects")), 8);
    assert_true(lists(diagnosis, "stuck:a=1") && lists(diagnosis, "stuck:b\303\251=0"));
    REQUIRE_TEXT(expect_status(0, LBIST("diagnose '%s' '%s'", folder, scratch("log"))).out,
                 "stuck:y=0\n");
}

TEST(faults_of_the_chains_and_the_controller_are_told_apart) {
    static const char *const cases[][2] = {{"chain:2.3=1", "chain"},  {"chain:0.0=0", "chain"},
                                           {"misr:5=1", "tester"},    {"unit:1.4=0", "tester"},
                                           {"checker:2=1", "tester"}, {"clock:0", "tester"}};
    const char *folder = build("plain", "");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        run(folder, cases[i][0], "");
        json_t *diagnosis = diagnose_log(folder, "");
        expect_explained(diagnosis, cases[i][1], cases[i][0]);
        assert_false(lists(diagnosis, "chain:1.0=1") || lists(diagnosis, "misr:9=0"));
    }
    assert_int_equal(json_int(diagnose_log(folder, ""), "replaced_unit"), 0);
    run(folder, "hang@500", "");
    assert_string_equal(json_text(diagnose_log(folder, ""), "culprit"), "tester");
    run(folder, "upset:1.2@900", "");
    assert_string_equal(json_text(diagnose_log(folder, ""), "culprit"), "none");
}

TEST(partial_and_disturbed_logs_still_point_to_the_fault) {
    const char *folder = build("plain", ""), *log = scratch("log");
    char *fault = detected_fault(folder, 0, 0.8);
    run(folder, fault, "--inject unit:0.3=1");
    expect_explained(diagnose_log(folder, ""), "circuit", fault);
    const char *whole = scratch_file("whole", file_text(log));
    shell("grep -v 'lbist: check' '%s' >'%s'", whole, log);
    expect_explained(diagnose_log(folder, ""), "circuit", fault);
    shell("grep -v 'lbist: result' '%s' | iconv -t UTF-16 >'%s'", whole, log);
    expect_explained(diagnose_log(folder, ""), "circuit", fault);
    shell("sed '/kind=interval interval=1 /s/ signature=[0-9a-f]*/ signature=0000000012345678/' "
          "'%s' >'%s'",
          whole, log);
    json_t *diagnosis = diagnose_log(folder, "");
    assert_true(json_is_false(json_at(diagnosis, "explained")) && lists(diagnosis, fault));
    shell("head -n 1 '%s' >'%s'", whole, log);
    assert_string_equal(json_text(diagnose_log(folder, ""), "culprit"), "unknown");
    free(fault);
}

TEST(the_log_must_be_of_this_chip_and_image) {
    const char *folder = build("plain", ""), *log = scratch("log");
    const char *update = build("update", "--faults loc");
    char *fault = detected_fault(update, 0, 0.5);
    char *image = string_format("--image '%s/image.lbi'", update);
    run(folder, fault, image);
    REQUIRE_TEXT(expect_status(2, LBIST("diagnose '%s' '%s'", folder, log)).err, "--image");
    expect_explained(diagnose_log(folder, image), "circuit", fault);
    REQUIRE_TEXT(
        expect_status(2, LBIST("diagnose '%s' '%s'", build("other", "--misr 20"), log)).err,
        "the log is of chip");
    REQUIRE_TEXT(expect_status(2, LBIST("diagnose '%s' '%s'", folder, netlist())).err,
                 "holds no 'lbist: start' line");
    free(fault);
    free(image);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_circuit_fault_is_found_and_every_suspect_gives_the_same_log),
        cmocka_unit_test(equivalent_faults_are_listed_together),
        cmocka_unit_test(faults_of_the_chains_and_the_controller_are_told_apart),
        cmocka_unit_test(partial_and_disturbed_logs_still_point_to_the_fault),
        cmocka_unit_test(the_log_must_be_of_this_chip_and_image),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
