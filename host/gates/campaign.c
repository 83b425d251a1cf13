#include "gates/campaign.h"

#include "atpg/redundancy.h"
#include "base/bits.h"
#include "base/progress.h"
#include "base/random.h"
#include "firmware/examples/log.h"
#include "gates/in_use.h"

enum {
    /* Each starts from other arbitrary values. An unknown that reaches a signature fails most. */
    SOUND_CHIPS = 16,
    /* The most faults for one bench. A bench ends with one whole run in a few lanes, which more
       faults repay; but each adds a gate, and threads share the work by benches. */
    BENCH_FAULTS = 8 * LANE_COUNT,
    CLOCKS_PER_UPDATE = 1024,
};

typedef struct {
    const GateCampaign *campaign;
    Indices faults; /* The sound chips come first. */
    GateOutcome *outcomes;
    uint32_t bench_count;
    Progress progress;
    _Atomic uint32_t finished;
} Work;

static bool is_wanted(const GateCampaign *campaign, uint32_t fault) {
    return campaign->parts >> campaign->netlist->pins.at[fault / 2].part & 1;
}

static void choose_faults(Work *work) {
    const GateCampaign *campaign = work->campaign;
    uint32_t count = 2 * campaign->netlist->pins.count, left = 0;
    for (uint32_t i = 0; i < SOUND_CHIPS; i++)
        PUSH(work->faults, NONE);
    for (uint32_t fault = 0; fault < count; fault++)
        left += is_wanted(campaign, fault);
    Random random = {1};
    uint32_t wanted = campaign->sample ? campaign->sample : left;
    /* The controller's start first, since the longest runs are among them. */
    for (ChipPart part = PART_COUNT; part--;)
        for (uint32_t fault = 0; fault < count; fault++)
            if (campaign->netlist->pins.at[fault / 2].part == part && is_wanted(campaign, fault) &&
                random_selects(&random, left--, &wanted))
                PUSH(work->faults, fault);
}

/* Faults are dealt out in turn, so that each bench gets its share of the long runs. */
static void run_bench(void *context, uint32_t item, uint32_t worker) {
    Work *work = context;
    Indices faults = {0};
    for (uint32_t i = item; i < work->faults.count; i += work->bench_count)
        PUSH(faults, work->faults.at[i]);
    GateOutcome *outcomes = NEW(GateOutcome, faults.count);
    GateBench *bench = gate_bench_new(work->campaign->netlist, work->campaign->image, faults.at,
                                      faults.count, outcomes);
    for (uint32_t left = faults.count; left;) {
        uint32_t still = gate_bench_run(bench, CLOCKS_PER_UPDATE);
        work->finished += left - still;
        left = still;
        if (worker == 0)
            progress_update(&work->progress, work->finished, work->faults.count);
    }
    for (uint32_t i = 0; i < faults.count; i++)
        work->outcomes[item + i * work->bench_count] = outcomes[i];
    gate_bench_free(bench);
    free(outcomes);
    free(faults.at);
}

/* The split does not depend on the threads, so that not even an oscillation can. An even number
   keeps two of them busy. */
static void run_benches(Work *work, Pool *pool) {
    uint32_t count = work->faults.count;
    work->outcomes = NEW(GateOutcome, count);
    work->bench_count = count <= LANE_COUNT ? 1 : 2 * DIVIDE_UP(count, 2 * BENCH_FAULTS);
    pool_run(pool, work->bench_count, run_bench, work);
    progress_end(&work->progress);
}

static bool passes(const GateTrial *trial) {
    return trial->verdict == LBIST_PASS || trial->verdict == LBIST_PASS_REPAIRED;
}

static Judgement judge(const GateCampaign *campaign, const GateTrial *trial) {
    const GatePin *pin = &campaign->netlist->pins.at[trial->fault / 2];
    if (pin->part == PART_CONTROLLER && trial->verdict == LBIST_LOGIC_FAULT)
        return JUDGED_FALSE_LOGIC_FAULT;
    if (pin->part != PART_DESIGN || !campaign->reasons || !passes(trial))
        return JUDGED_RIGHT;
    PinClass claim =
        reason_texts[campaign->reasons[2 * pin->user_pin + trial->fault % 2]].pin_class;
    return claim == PIN_DETECTED || claim == PIN_IMPLIED ? JUDGED_FALSE_PASS : JUDGED_RIGHT;
}

static void prove_redundant(const GateNetlist *netlist, GateTrials *trials, Pool *pool) {
    Indices faults = {0};
    for (uint32_t i = 0; i < trials->count; i++)
        if (!trials->at[i].noticed)
            PUSH(faults, trials->at[i].fault);
    Circuit *circuit = gate_netlist_circuit(netlist, NULL);
    TargetStatus *answers = decide_redundancy(circuit, &faults, pool);
    for (uint32_t i = 0, next = 0; i < trials->count; i++)
        trials->at[i].redundant = !trials->at[i].noticed && answers[next++] == TARGET_REDUNDANT;
    free(answers);
    free(faults.at);
    circuit_free(circuit);
}

static bool may_harm(const GateNetlist *netlist, const GateTrial *trial) {
    return netlist->pins.at[trial->fault / 2].part != PART_DESIGN && passes(trial) &&
           !trial->redundant;
}

/* A fault counts as harmful unless it is proved not to be. */
static void find_harmful(const GateNetlist *netlist, GateTrials *trials, Pool *pool) {
    Indices faults = {0};
    for (uint32_t i = 0; i < trials->count; i++)
        if (may_harm(netlist, &trials->at[i]))
            PUSH(faults, trials->at[i].fault);
    if (!faults.count)
        return;
    uint8_t *rest = gates_at_rest(netlist);
    bool *shared = shared_control_pins(netlist);
    Circuit *circuit = gate_netlist_circuit(netlist, rest);
    TargetStatus *answers = decide_redundancy(circuit, &faults, pool);
    for (uint32_t i = 0, next = 0; i < trials->count; i++) {
        GateTrial *trial = &trials->at[i];
        trial->harmful = may_harm(netlist, trial) && answers[next++] != TARGET_REDUNDANT;
        if (trial->harmful && shared[trial->fault / 2])
            trial->judgement = JUDGED_FALSE_PASS;
    }
    void *owned[] = {answers, faults.at, shared, rest};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
    circuit_free(circuit);
}

bool gate_campaign_run(const GateCampaign *campaign, Pool *pool, GateTrials *trials, Error *error) {
    *trials = (GateTrials){0};
    if (!gate_bench_fits(campaign->netlist, error))
        return false;
    Work work = {.campaign = campaign, .progress = {.label = "Runs"}};
    choose_faults(&work);
    run_benches(&work, pool);
    bool ok = true;
    for (uint32_t i = 0; ok && i < work.faults.count; i++) {
        GateOutcome outcome = work.outcomes[i];
        GateTrial trial = {.fault = work.faults.at[i],
                           .verdict = outcome.verdict,
                           .noticed = outcome.verdict != LBIST_PASS || outcome.has_findings};
        if (trial.fault == NONE) {
            ok = !trial.noticed ||
                 FAIL_AT(error, campaign->image->path, 0,
                         "the gates of a sound chip give %s with this image; try `lbist run --rtl`",
                         lbist_name(lbist_verdict_names, trial.verdict));
            continue;
        }
        trial.judgement = judge(campaign, &trial);
        PUSH(*trials, trial);
    }
    if (ok) {
        prove_redundant(campaign->netlist, trials, pool);
        find_harmful(campaign->netlist, trials, pool);
    }
    free(work.faults.at);
    free(work.outcomes);
    return ok;
}
