#include "cli/command.h"
#include "device/run/campaign.h"
#include "firmware/examples/log.h"
#include "plan/folder/folder.h"

enum { MOST_LISTED = 20 };

typedef struct {
    uint32_t into, sample, upsets;
} Settings;

static const Option own_options[] = {
    {"--into", OPTION_CHOICE, offsetof(Settings, into), "logic|tester",
     .help =
         "the circuit's faults (default), or those of the LBIST controller: PRPG, chains and MISR"},
    {"--sample", OPTION_U32, offsetof(Settings, sample), "N",
     "only N of the faults, the same ones every time", 1, .most = UINT32_MAX},
    {"--upsets", OPTION_U32, offsetof(Settings, upsets), "N",
     "bit flips to try in the controller, each at a random cycle (default 200)", 0, .most = 1e6},
    {0},
};

static const OptionGroup groups[] = {{"Campaign", own_options, 0}, {0}};

static const struct {
    const char *key, *label;
} judgements[JUDGEMENT_COUNT] = {
    [JUDGED_FALSE_PASS] = {"false_passes", "false passes"},
    [JUDGED_FALSE_LOGIC_FAULT] = {"false_logic_faults", "false logic faults"},
    [JUDGED_LATE] = {"late", "found too late"},
    [JUDGED_WRONG_PLACE] = {"misplaced", "wrong part blamed"},
};

/* Launch on capture and on shift test the same slow lines, so they share one claim for each. */
static Claims folder_claims(const Folder *folder) {
    Claims claims = {0};
    uint32_t first[] = {[DEFECT_STUCK] = NONE, [DEFECT_SLOW] = NONE};
    for (uint32_t i = 0; i < folder->coverage_count; i++) {
        const Coverage *coverage = &folder->coverage[i];
        DefectKind kind = test_model(coverage->kind) == FAULT_STUCK_AT ? DEFECT_STUCK : DEFECT_SLOW;
        first[kind] = MIN(first[kind], claims.count);
        for (uint32_t fault = 0; fault < fault_count(folder->circuit); fault++) {
            if (first[kind] + fault == claims.count)
                PUSH(claims, (Claim){{kind, fault / 2, NONE, fault % 2, 0}, NONE, false, true});
            Claim *claim = &claims.at[first[kind] + fault];
            claim->detected |= coverage->classes[fault] == CLASS_DETECTED;
            claim->redundant &= coverage->classes[fault] == CLASS_REDUNDANT;
            claim->interval = MIN(claim->interval, coverage->intervals[fault]);
        }
    }
    return claims;
}

static void print_result_json(const CampaignResult *result) {
    json_t *json = json_pack("{sIsI}", "injected", (json_int_t)result->injected, "runs",
                             (json_int_t)result->trials.count);
    for (Judgement j = JUDGED_FALSE_PASS; j < JUDGEMENT_COUNT; j++)
        json_object_set_new(json, judgements[j].key, json_integer(result->judged[j]));
    json_object_set_new(json, "repaired",
                        json_integer(campaign_verdicts(result, LBIST_PASS_REPAIRED)));
    json_t *verdicts = json_object();
    for (const struct lbist_name *verdict = lbist_verdict_names; verdict->name; verdict++)
        json_object_set_new(verdicts, verdict->name,
                            json_integer(campaign_verdicts(result, verdict->value)));
    json_object_set_new(json, "verdicts", verdicts);
    print_json(json);
}

static void print_result(const CampaignResult *result) {
    printf("%u faults injected, in %u runs\n", result->injected, result->trials.count);
    for (const struct lbist_name *verdict = lbist_verdict_names; verdict->name; verdict++)
        if (campaign_verdicts(result, verdict->value))
            printf("  %-19s%u\n", verdict->name, campaign_verdicts(result, verdict->value));
    for (Judgement j = JUDGED_FALSE_PASS; j < JUDGEMENT_COUNT; j++)
        printf("%-21s%u\n", judgements[j].label, result->judged[j]);
}

static void warn_of_wrong_verdicts(const CampaignResult *result, const Circuit *circuit) {
    uint32_t listed = 0;
    for (uint32_t i = 0; i < result->trials.count && listed < MOST_LISTED; i++) {
        const Trial *trial = &result->trials.at[i];
        if (trial->judgement == JUDGED_RIGHT)
            continue;
        char *first = defect_name(&trial->defects[0], circuit);
        char *last = defect_name(&trial->defects[trial->defect_count - 1], circuit);
        bool two = trial->defect_count == 2;
        warning("%s: %s%s%s gives %s", judgements[trial->judgement].label, first,
                two ? " with " : "", two ? last : "",
                lbist_name(lbist_verdict_names, trial->verdict));
        free(first);
        free(last);
        listed++;
    }
}

static ExitStatus run(const Call *call, Error *error) {
    const Settings *settings = call->settings;
    if (settings->into == INTO_LOGIC && option_given(call, "--upsets")) {
        error_set(error, NULL, 0, "--upsets needs --into tester");
        return EXIT_BAD_INPUT;
    }
    Folder *folder = folder_open(call->operands[0], error);
    if (!folder)
        return EXIT_BAD_INPUT;
    Campaign campaign = {folder->circuit, folder->chip,     &folder->image,  folder_claims(folder),
                         settings->into,  settings->sample, settings->upsets};
    CampaignResult result;
    bool ok = campaign_run(&campaign, call->pool, &result, error);
    if (ok) {
        warn_of_wrong_verdicts(&result, folder->circuit);
        if (call->json)
            print_result_json(&result);
        else
            print_result(&result);
    }
    free(result.trials.at);
    free(campaign.claims.at);
    folder_free(folder);
    return ok ? EXIT_DONE : EXIT_BAD_INPUT;
}

const Command campaign_command = {
    .name = "campaign",
    .operands = "DIR",
    .summary = "Inject faults wholesale, and check the firmware's verdict on each",
    .example = "lbist campaign out --into tester",
    .groups = groups,
    .settings_size = sizeof(Settings),
    .defaults = &(const Settings){.upsets = 200},
    .run = run,
};
