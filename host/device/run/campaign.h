/* Injects faults wholesale, and runs the firmware core on each. See docs/campaigns.md. */
#ifndef LBIST_DEVICE_RUN_CAMPAIGN_H
#define LBIST_DEVICE_RUN_CAMPAIGN_H

#include "base/input.h"
#include "base/parallel.h"
#include "device/model/defect.h"

typedef enum { INTO_LOGIC, INTO_CONTROLLER } CampaignKind;

/* What a build says of one fault in the circuit. */
typedef struct {
    Defect defect;
    uint32_t interval; /* That it fails at the latest, or NONE if it is not detected. */
    bool detected, redundant;
} Claim;

typedef ARRAY(Claim) Claims;

typedef struct {
    const Circuit *circuit;
    const Chip *chip;
    const Input *image;
    Claims claims;
    CampaignKind kind;
    uint32_t sample; /* 0: every fault. */
    uint32_t upsets;
} Campaign;

typedef enum {
    JUDGED_RIGHT,
    JUDGED_FALSE_PASS,
    JUDGED_FALSE_LOGIC_FAULT,
    JUDGED_LATE,        /* A logic fault, after the interval that the build names. */
    JUDGED_WRONG_PLACE, /* The wrong unit was replaced, or the controller blamed for the circuit. */
    JUDGEMENT_COUNT,
} Judgement;

/* One run of the firmware. */
typedef struct {
    Defect defects[2];
    uint32_t defect_count;
    const Claim *claim; /* NULL on a healthy circuit. */
    uint32_t verdict;   /* enum lbist_verdict */
    Judgement judgement;
} Trial;

typedef struct {
    uint32_t injected;
    ARRAY(Trial) trials; /* The caller frees it. */
    uint32_t judged[JUDGEMENT_COUNT];
} CampaignResult;

/* Fails if a healthy chip does not pass. */
bool campaign_run(const Campaign *campaign, Pool *pool, CampaignResult *result, Error *error);

#endif
