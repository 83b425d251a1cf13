#include "base/output.h"
#include "cli/campaign_summary.h"
#include "cli/command.h"
#include "cli/fault_tables.h"
#include "firmware/examples/log.h"
#include "plan/folder/folder.h"

enum { INTO_GATES = INTO_CONTROLLER + 1 };

typedef struct {
    uint32_t into, sample, upsets, parts;
    const char *list;
    bool strict;
} Settings;

static const Option own_options[] = {
    {"--into", OPTION_CHOICE, offsetof(Settings, into), "logic|tester|gates",
     .help =
         "the circuit's faults (default); those of the LBIST controller's PRPG, chains and MISR; "
         "or every pin of the chip as Yosys synthesizes it"},
    {"--sample", OPTION_U32, offsetof(Settings, sample), "N",
     "only N of the faults, the same ones every time", 1, .most = UINT32_MAX},
    {"--upsets", OPTION_U32, offsetof(Settings, upsets), "N",
     "bit flips to try in the controller, each at a random cycle (default 200)", 0, .most = 1e6},
    {"--parts", OPTION_CHOICES, offsetof(Settings, parts), "design|inserted|controller",
     .help = "with --into gates: only the faults of these parts"},
    {"--list", OPTION_TEXT, offsetof(Settings, list), "F",
     .help = "with --into gates: a CSV file with the verdict on each fault"},
    {"--strict", OPTION_FLAG, offsetof(Settings, strict),
     .help = "exit with status 1 if any verdict was wrong"},
    {0},
};

static const OptionGroup groups[] = {{"Campaign", own_options, 0}, {0}};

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
                PUSH(claims,
                     (Claim){{kind, fault / 2, NONE, .value = fault % 2}, NONE, false, true});
            Claim *claim = &claims.at[first[kind] + fault];
            claim->detected |= coverage->classes[fault] == CLASS_DETECTED;
            claim->redundant &= coverage->classes[fault] == CLASS_REDUNDANT;
            claim->interval = MIN(claim->interval, coverage->intervals[fault]);
        }
    }
    return claims;
}

static void add_trial(CampaignSummary *summary, const Trial *trial, const Circuit *circuit) {
    if (!campaign_summary_add(summary, trial->verdict, trial->judgement))
        return;
    char *first = defect_name(&trial->defects[0], circuit);
    char *last = defect_name(&trial->defects[trial->defect_count - 1], circuit);
    char *both = string_format("%s with %s", first, last);
    campaign_summary_warn(trial->defect_count == 2 ? both : first, trial->verdict,
                          trial->judgement);
    free(first);
    free(last);
    free(both);
}

static bool run_on_model(const Call *call, const Folder *folder, CampaignSummary *summary,
                         Error *error) {
    const Settings *settings = call->settings;
    Campaign campaign = {folder->circuit, folder->chip,     &folder->image,  folder_claims(folder),
                         settings->into,  settings->sample, settings->upsets};
    CampaignResult result;
    bool ok = campaign_run(&campaign, call->pool, &result, error);
    summary->injected = result.injected;
    for (uint32_t i = 0; i < result.trials.count; i++)
        add_trial(summary, &result.trials.at[i], folder->circuit);
    free(result.trials.at);
    free(campaign.claims.at);
    return ok;
}

/* The caller frees it. */
static char *gate_fault_name(const GateNetlist *netlist, const PinNames *names, uint32_t fault) {
    const GatePin *pin = &netlist->pins.at[fault / 2];
    if (pin->part == PART_DESIGN)
        return pin_fault_name(names, FAULT_STUCK_AT, 2 * pin->user_pin + fault % 2);
    return string_format("%s:%s=%u", chip_part_names[pin->part], pin->name, fault % 2);
}

static bool write_list(const char *path, const GateCampaign *campaign, const GateTrials *trials,
                       const PinNames *names, Error *error) {
    Output output;
    if (!output_open(&output, path, error))
        return false;
    fputs("fault,part,class,verdict,outcome\n", output.file);
    for (const GateTrial *trial = trials->at; trial < trials->at + trials->count; trial++) {
        const GatePin *pin = &campaign->netlist->pins.at[trial->fault / 2];
        const char *claim = "";
        if (pin->part == PART_DESIGN && campaign->reasons) {
            PinReason reason = campaign->reasons[2 * pin->user_pin + trial->fault % 2];
            claim = pin_class_names[reason_texts[reason].pin_class];
        }
        char *name = gate_fault_name(campaign->netlist, names, trial->fault);
        write_csv_text(output.file, name);
        free(name);
        fprintf(output.file, ",%s,%s,%s,%s\n", chip_part_names[pin->part], claim,
                lbist_name(lbist_verdict_names, trial->verdict),
                trial->noticed     ? "noticed"
                : trial->redundant ? "redundant"
                : trial->harmful   ? "harmful"
                                   : "unnoticed");
    }
    return output_commit(&output, error);
}

static void add_gate_trials(CampaignSummary *summary, const GateNetlist *netlist,
                            const GateTrials *trials, const PinNames *names) {
    summary->has_parts = true;
    summary->injected = trials->count;
    for (const GateTrial *trial = trials->at; trial < trials->at + trials->count; trial++) {
        ChipPart part = netlist->pins.at[trial->fault / 2].part;
        summary->parts[part].faults++;
        summary->parts[part].noticed += trial->noticed;
        summary->parts[part].redundant += trial->redundant;
        summary->harmful += trial->harmful;
        if (!campaign_summary_add(summary, trial->verdict, trial->judgement))
            continue;
        char *name = gate_fault_name(netlist, names, trial->fault);
        campaign_summary_warn(name, trial->verdict, trial->judgement);
        free(name);
    }
}

static const uint8_t *stuck_at_claims(Folder *folder, Pool *pool) {
    folder_classify(folder, pool);
    for (uint32_t i = 0; i < folder->coverage_count; i++)
        if (folder->coverage[i].kind == TEST_STUCK_AT)
            return folder->coverage[i].reasons;
    warning("the image has no stuck-at test, so no pass counts as false");
    return NULL;
}

static bool run_on_gates(const Call *call, Folder *folder, CampaignSummary *summary, Error *error) {
    const Settings *settings = call->settings;
    GateNetlist netlist;
    GateTrials trials = {0};
    GateCampaign campaign = {&netlist, &folder->image, stuck_at_claims(folder, call->pool),
                             settings->parts ? settings->parts : UINT32_MAX, settings->sample};
    PinNames names = pin_names_new(folder->circuit->netlist);
    bool ok =
        gate_netlist_synthesize(folder->path, folder->circuit, folder->chip, &netlist, error) &&
        gate_campaign_run(&campaign, call->pool, &trials, error) &&
        (!settings->list || write_list(settings->list, &campaign, &trials, &names, error));
    if (ok)
        add_gate_trials(summary, &netlist, &trials, &names);
    pin_names_free(&names);
    free(trials.at);
    gate_netlist_free(&netlist);
    return ok;
}

static bool check_options(const Call *call, Error *error) {
    const Settings *settings = call->settings;
    if (settings->into != INTO_CONTROLLER && option_given(call, "--upsets"))
        return FAIL(error, "--upsets needs --into tester");
    if (settings->into != INTO_GATES && (settings->parts || settings->list))
        return FAIL(error, "%s needs --into gates", settings->list ? "--list" : "--parts");
    return !settings->list || output_check(settings->list, error);
}

static ExitStatus run(const Call *call, Error *error) {
    const Settings *settings = call->settings;
    Folder *folder = check_options(call, error) ? folder_open(call->operands[0], error) : NULL;
    CampaignSummary summary = {0};
    bool ok =
        folder && (settings->into == INTO_GATES ? run_on_gates(call, folder, &summary, error)
                                                : run_on_model(call, folder, &summary, error));
    folder_free(folder);
    if (!ok)
        return EXIT_BAD_INPUT;
    if (call->json)
        print_json(campaign_summary_json(&summary));
    else
        campaign_summary_print(&summary);
    return settings->strict && summary.judged[JUDGED_RIGHT] < summary.runs ? EXIT_LOGIC_FAULT
                                                                           : EXIT_DONE;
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
