#include "cli/campaign_summary.h"

#include "base/invariant.h"
#include "firmware/examples/log.h"

enum { MOST_LISTED = 20 };

static const struct {
    const char *key, *label;
} judgements[JUDGEMENT_COUNT] = {
    [JUDGED_FALSE_PASS] = {"false_passes", "false passes"},
    [JUDGED_FALSE_LOGIC_FAULT] = {"false_logic_faults", "false logic faults"},
    [JUDGED_LATE] = {"late", "found too late"},
    [JUDGED_WRONG_PLACE] = {"misplaced", "wrong part blamed"},
};

static uint32_t place_of(uint32_t verdict) {
    uint32_t place = 0;
    while (lbist_verdict_names[place].name && lbist_verdict_names[place].value != verdict)
        place++;
    INVARIANT(place < MOST_VERDICTS);
    return place;
}

bool campaign_summary_add(CampaignSummary *summary, uint32_t verdict, Judgement judgement) {
    summary->runs++;
    summary->verdicts[place_of(verdict)]++;
    summary->judged[judgement]++;
    return judgement != JUDGED_RIGHT &&
           summary->runs - summary->judged[JUDGED_RIGHT] <= MOST_LISTED;
}

void campaign_summary_warn(const char *fault, uint32_t verdict, Judgement judgement) {
    warning("%s: %s gives %s", judgements[judgement].label, fault,
            lbist_name(lbist_verdict_names, verdict));
}

json_t *campaign_summary_json(const CampaignSummary *summary) {
    json_t *json = json_pack("{sIsI}", "injected", (json_int_t)summary->injected, "runs",
                             (json_int_t)summary->runs);
    for (Judgement j = JUDGED_FALSE_PASS; j < JUDGEMENT_COUNT; j++)
        json_object_set_new(json, judgements[j].key, json_integer(summary->judged[j]));
    json_object_set_new(json, "repaired",
                        json_integer(summary->verdicts[place_of(LBIST_PASS_REPAIRED)]));
    json_t *verdicts = json_object();
    for (uint32_t i = 0; lbist_verdict_names[i].name; i++)
        json_object_set_new(verdicts, lbist_verdict_names[i].name,
                            json_integer(summary->verdicts[i]));
    json_object_set_new(json, "verdicts", verdicts);
    if (!summary->has_parts)
        return json;
    json_t *parts = json_object();
    for (ChipPart part = 0; part < PART_COUNT; part++)
        json_object_set_new(parts, chip_part_names[part],
                            json_pack("{sIsIsI}", "faults", (json_int_t)summary->parts[part].faults,
                                      "redundant", (json_int_t)summary->parts[part].redundant,
                                      "noticed", (json_int_t)summary->parts[part].noticed));
    json_object_set_new(json, "parts", parts);
    json_object_set_new(json, "harmful", json_integer(summary->harmful));
    return json;
}

void campaign_summary_print(const CampaignSummary *summary) {
    printf("%u faults injected, in %u runs\n", summary->injected, summary->runs);
    for (uint32_t i = 0; lbist_verdict_names[i].name; i++)
        if (summary->verdicts[i])
            printf("  %-19s%u\n", lbist_verdict_names[i].name, summary->verdicts[i]);
    for (ChipPart part = 0; summary->has_parts && part < PART_COUNT; part++)
        printf("%-21s%u faults: %u noticed, %u redundant\n", chip_part_names[part],
               summary->parts[part].faults, summary->parts[part].noticed,
               summary->parts[part].redundant);
    if (summary->has_parts)
        printf("%-21s%u faults of the test hardware pass, and change the design in use\n",
               "harmful", summary->harmful);
    for (Judgement j = JUDGED_FALSE_PASS; j < JUDGEMENT_COUNT; j++)
        printf("%-21s%u\n", judgements[j].label, summary->judged[j]);
}
