/* The result of a campaign of any kind. */
#ifndef LBIST_CLI_CAMPAIGN_SUMMARY_H
#define LBIST_CLI_CAMPAIGN_SUMMARY_H

#include <jansson.h>

#include "gates/campaign.h"

enum { MOST_VERDICTS = 16 };

/* Zero is the empty one. */
typedef struct {
    uint32_t injected, runs;
    uint32_t verdicts[MOST_VERDICTS]; /* In the order of lbist_verdict_names. */
    uint32_t judged[JUDGEMENT_COUNT];
    bool has_parts;
    uint32_t harmful;
    struct {
        uint32_t faults, redundant, noticed;
    } parts[PART_COUNT];
} CampaignSummary;

/* Counts a run. True if it is wrong, and among the first few that are. */
bool campaign_summary_add(CampaignSummary *summary, uint32_t verdict, Judgement judgement);
void campaign_summary_warn(const char *fault, uint32_t verdict, Judgement judgement);
json_t *campaign_summary_json(const CampaignSummary *summary);
void campaign_summary_print(const CampaignSummary *summary);

#endif
