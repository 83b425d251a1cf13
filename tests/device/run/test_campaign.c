#include "device/run/campaign.h"
#include "firmware/lbist.h"
#include "plan/folder/folder.h"
#include "tests/support/circuits.h"
#include "tests/support/support.h"

static const char *build_random(const char *name, const char *flags) {
    const char *netlist = random_netlist("random.bench", 11, 6, 14, 70), *folder = scratch(name);
    expect_status(0, LBIST_FAST("build %s -o %s --random 40 --interval-cycles 600 %s", netlist,
                                folder, flags));
    return folder;
}

static json_t *clean_campaign(Result result) {
    json_t *json = expect_status(0, result).json;
    assert_int_equal(json_int(json, "false_passes"), 0);
    assert_int_equal(json_int(json, "false_logic_faults"), 0);
    assert_int_equal(json_int(json, "late"), 0);
    assert_int_equal(json_int(json, "misplaced"), 0);
    return json;
}

static json_t *summary_of(const char *folder) {
    return expect_status(0, shell("cat %s/build.json", folder)).json;
}

TEST(exactly_the_detected_faults_fail_in_every_model) {
    const char *flags[] = {"", "--faults loc", "--faults los --captures 2 --inverter"};
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        const char *folder = build_random("logic", flags[i]);
        json_t *built = summary_of(folder);
        json_t *json = clean_campaign(LBIST_FAST("campaign %s --into logic --json", folder));
        assert_int_equal(json_int(json, "injected"), json_int(built, "faults.total"));
        assert_int_equal(json_int(json, "verdicts.logic-fault"),
                         json_int(built, "faults.detected"));
    }
}

TEST(a_broken_controller_is_repaired_or_named) {
    const char *folder = build_random("spare", "--generator 32 --units 2");
    json_t *json = clean_campaign(LBIST_FAST("campaign %s --into tester --json", folder));
    assert_true(json_int(json, "repaired") >= 2 * 32);
    assert_int_equal(json_int(json, "runs"), 2 * json_int(json, "injected"));
    const char *others[] = {"--generator 32 --units 2 --no-spare", "--plain --generator 32"};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        json = clean_campaign(
            LBIST_FAST("campaign %s --into tester --json", build_random("other", others[i])));
        assert_int_equal(json_int(json, "repaired"), 0);
    }
}

TEST(a_sample_is_the_same_on_any_number_of_threads) {
    const char *folder = build_random("sample", "");
    const char *kinds[] = {"logic", "tester"};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        Result one =
            LBIST("campaign %s --into %s --sample 25 --threads 1 --json", folder, kinds[i]);
        assert_int_equal(json_int(clean_campaign(one), "injected"), 25);
        assert_string_equal(
            one.out,
            LBIST("campaign %s --into %s --sample 25 --threads 3 --json", folder, kinds[i]).out);
    }
    REQUIRE_TEXT(expect_status(2, LBIST("campaign %s --upsets 1", folder)).err, "--into tester");
}

static Defect stuck_fault(uint32_t fault) {
    return (Defect){DEFECT_STUCK, fault / 2, NONE, .value = fault % 2};
}

TEST(false_claims_are_found_out) {
    Error error;
    Folder *folder = folder_open(build_random("claims", ""), &error);
    REQUIRE_OK(folder, error);
    const Coverage *coverage = &folder->coverage[0];
    uint32_t redundant = NONE, late = NONE;
    for (uint32_t fault = 0; fault < fault_count(folder->circuit); fault++)
        if (coverage->classes[fault] == CLASS_REDUNDANT)
            redundant = fault;
        else if (coverage->intervals[fault] > 0)
            late = fault;
    REQUIRE(redundant != NONE && late != NONE);
    Claim claims[] = {{stuck_fault(redundant), 0, true, false},
                      {stuck_fault(late), NONE, false, true},
                      {stuck_fault(late), 0, true, false}};
    Campaign campaign = {folder->circuit, folder->chip, &folder->image, .claims = {claims, 3, 3}};
    CampaignResult result;
    REQUIRE_OK(campaign_run(&campaign, NULL, &result, &error), error);
    assert_int_equal(result.trials.at[0].judgement, JUDGED_FALSE_PASS);
    assert_int_equal(result.trials.at[1].judgement, JUDGED_FALSE_LOGIC_FAULT);
    assert_int_equal(result.trials.at[2].judgement, JUDGED_LATE);
    free(result.trials.at);

    folder->image.bytes[folder->image.size / 2] ^= 1;
    assert_false(campaign_run(&campaign, NULL, &result, &error));
    REQUIRE_TEXT(error.message, "healthy chip does not pass");
    folder_free(folder);
}

TEST(real_circuits_show_no_false_verdict) {
    const char *folder = scratch("s5378");
    expect_status(0, LBIST_FAST("build %s -o %s", circuit_file("iscas89/s5378.bench"), folder));
    clean_campaign(LBIST_FAST("campaign %s --into logic --sample 2000 --json", folder));
    clean_campaign(LBIST_FAST("campaign %s --into tester --sample 300 --json", folder));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exactly_the_detected_faults_fail_in_every_model),
        cmocka_unit_test(a_broken_controller_is_repaired_or_named),
        cmocka_unit_test(a_sample_is_the_same_on_any_number_of_threads),
        cmocka_unit_test(false_claims_are_found_out),
        cmocka_unit_test(real_circuits_show_no_false_verdict),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
