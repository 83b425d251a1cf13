/* Breaks each pin of the synthesized chip, and runs the firmware on it. See docs/campaigns.md. */
#ifndef LBIST_GATES_CAMPAIGN_H
#define LBIST_GATES_CAMPAIGN_H

#include "base/parallel.h"
#include "device/run/campaign.h"
#include "gates/bench.h"

typedef struct {
    const GateNetlist *netlist;
    const Input *image;
    /* The build's PinReason for each stuck-at fault of the user's netlist; NULL if it claims none.
       It serves only to judge the verdicts. */
    const uint8_t *reasons;
    uint32_t parts;  /* A bit for each ChipPart to try. */
    uint32_t sample; /* 0: every fault. */
} GateCampaign;

typedef struct {
    uint32_t fault; /* Of the gate netlist. */
    uint32_t verdict;
    bool noticed, redundant;
    bool
        harmful; /* Of the test hardware: the chip passes, yet the design is not the same in use. */
    Judgement judgement;
} GateTrial;

typedef ARRAY(GateTrial) GateTrials;

/* Fails if a sound chip does not pass. The caller frees the trials either way. */
bool gate_campaign_run(const GateCampaign *campaign, Pool *pool, GateTrials *trials, Error *error);

#endif
