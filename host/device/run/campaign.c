#include "device/run/campaign.h"

#include "base/bits.h"
#include "base/progress.h"
#include "base/random.h"
#include "device/model/model.h"
#include "device/run/native.h"

enum { TRIALS_PER_UPDATE = 256 };

typedef struct {
    const Campaign *campaign;
    Controller **models; /* One for each worker, once it has work. */
    Trial *trials;
} Bench;

static struct lbist_result run_firmware(const Campaign *campaign, Controller *model) {
    Flash flash;
    flash_init(&flash, campaign->image->bytes, campaign->image->size);
    Rig rig = {.controller = model, .flash = &flash};
    struct lbist_result result;
    native_run(&rig, &result);
    return result;
}

static Judgement judge(const Trial *trial, const struct lbist_result *result) {
    const Defect *first = &trial->defects[0];
    const Claim *claim = trial->claim;
    bool must_fail =
        (claim && claim->detected) || first->kind == DEFECT_CHAIN || first->kind == DEFECT_MISR;
    if (must_fail && (result->verdict == LBIST_PASS || result->verdict == LBIST_PASS_REPAIRED))
        return JUDGED_FALSE_PASS;
    if (result->verdict == LBIST_LOGIC_FAULT && (!claim || claim->redundant))
        return JUDGED_FALSE_LOGIC_FAULT;
    if (result->verdict == LBIST_LOGIC_FAULT && result->failure.interval > claim->interval)
        return JUDGED_LATE;
    /* A slot that is stuck on the spare is rightly given to it. */
    bool repairable = defect_is_in_unit(first) || first->kind == DEFECT_SWITCH;
    if (result->replaced_unit != LBIST_NO_UNIT &&
        (!repairable || result->replaced_unit != first->place))
        return JUDGED_WRONG_PLACE;
    bool judged = result->verdict == LBIST_PASS || result->verdict == LBIST_LOGIC_FAULT;
    return defect_is_in_circuit(first) && !judged ? JUDGED_WRONG_PLACE : JUDGED_RIGHT;
}

static void run_trial(void *context, uint32_t item, uint32_t worker) {
    const Bench *bench = context;
    const Campaign *campaign = bench->campaign;
    Trial *trial = &bench->trials[item];
    if (!bench->models[worker])
        bench->models[worker] = model_new(campaign->circuit, campaign->chip, NULL, 0, NULL);
    model_power_on(bench->models[worker], trial->defects, trial->defect_count);
    struct lbist_result result = run_firmware(campaign, bench->models[worker]);
    trial->verdict = result.verdict;
    trial->judgement = judge(trial, &result);
}

static void run_trials(const Campaign *campaign, Pool *pool, CampaignResult *result) {
    Bench bench = {campaign, NEW(Controller *, pool_size(pool)), NULL};
    Progress progress = {.label = "Runs"};
    uint32_t count = result->trials.count, step = TRIALS_PER_UPDATE * pool_size(pool);
    for (uint32_t done = 0; done < count; done += step) {
        progress_update(&progress, done, count);
        bench.trials = result->trials.at + done;
        pool_run(pool, MIN(step, count - done), run_trial, &bench);
    }
    progress_end(&progress);
    for (uint32_t i = 0; i < count; i++)
        result->judged[result->trials.at[i].judgement]++;
    for (uint32_t worker = 0; worker < pool_size(pool); worker++)
        if (bench.models[worker])
            bench.models[worker]->free(bench.models[worker]);
    free(bench.models);
}

static void add_stuck_pair(Defects *defects, DefectKind kind, uint32_t place, uint32_t bit) {
    PUSH(*defects, (Defect){kind, place, bit, .value = false});
    PUSH(*defects, (Defect){kind, place, bit, .value = true});
}

static void add_unit_defects(Defects *defects, const Chip *chip, uint32_t unit) {
    for (uint32_t bit = 0; bit < chip->unit_bits; bit++) {
        add_stuck_pair(defects, DEFECT_UNIT_BIT, unit, bit);
        /* The spare's polynomial is a register, so it has a tap at every bit. */
        if (unit == chip->units || bit_get(chip->feedback[unit].word, bit))
            add_stuck_pair(defects, DEFECT_FEEDBACK, unit, bit);
    }
    add_stuck_pair(defects, DEFECT_FEEDBACK, unit, NONE);
    if (chip->code != 1)
        add_stuck_pair(defects, DEFECT_CHECKER, unit, NONE);
    PUSH(*defects, (Defect){.kind = DEFECT_DEAD_CLOCK, .place = unit, .bit = NONE});
}

static Defects controller_defects(const Campaign *campaign, uint64_t cycles, Random *random) {
    const Chip *chip = campaign->chip;
    Defects defects = {0};
    for (uint32_t unit = 0; unit < chip->units + chip->spare; unit++)
        add_unit_defects(&defects, chip, unit);
    for (uint32_t slot = 0; chip->spare && slot < chip->units; slot++) {
        add_stuck_pair(&defects, DEFECT_SWITCH, slot, NONE);
        for (uint32_t bit = 0; bit < chip->unit_bits; bit++)
            add_stuck_pair(&defects, DEFECT_SWITCH, slot, bit);
    }
    for (uint32_t i = 0; i < campaign->upsets; i++) {
        Defect upset = {.kind = DEFECT_UPSET, .cycle = random_next(random) % cycles};
        upset.place = random_below(random, chip->units + chip->spare);
        upset.bit = random_below(random, chip->unit_bits);
        PUSH(defects, upset);
    }
    for (uint32_t chain = 0; chain < chip->chain_count; chain++)
        for (uint32_t position = 0; position < chip->chains[chain].cells.count; position++)
            add_stuck_pair(&defects, DEFECT_CHAIN, chain, position);
    for (uint32_t bit = 0; bit < chip->misr_bits; bit++)
        add_stuck_pair(&defects, DEFECT_MISR, 0, bit);
    return defects;
}

static void plan_logic_trials(const Campaign *campaign, CampaignResult *result) {
    Random random = {1};
    uint32_t count = campaign->claims.count, wanted = campaign->sample ? campaign->sample : count;
    for (uint32_t i = 0; i < count; i++) {
        const Claim *claim = &campaign->claims.at[i];
        if (random_selects(&random, count - i, &wanted))
            PUSH(result->trials, (Trial){{claim->defect}, 1, claim, 0, 0});
    }
    result->injected = result->trials.count;
}

/* For each interval that is the first to detect any, the indices of those claims. */
typedef ARRAY(Indices) ClaimGroups;

static ClaimGroups group_by_interval(const Claims *claims) {
    ClaimGroups groups = {0};
    for (uint32_t i = 0; i < claims->count; i++) {
        uint32_t interval = claims->at[i].interval;
        if (interval == NONE)
            continue;
        while (groups.count <= interval)
            PUSH(groups, (Indices){0});
        PUSH(groups.at[interval], i);
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < groups.count; i++)
        if (groups.at[i].count)
            groups.at[kept++] = groups.at[i];
    groups.count = kept;
    return groups;
}

/* The circuit's fault comes from each interval in turn. Most faults show in the first few patterns
   of any PRPG, broken or not, and would prove little. */
static void plan_controller_trials(const Campaign *campaign, uint64_t cycles,
                                   CampaignResult *result) {
    Random random = {1};
    Defects defects = controller_defects(campaign, cycles, &random);
    ClaimGroups groups = group_by_interval(&campaign->claims);
    uint32_t wanted = campaign->sample ? campaign->sample : defects.count;
    for (uint32_t i = 0; i < defects.count; i++) {
        if (!random_selects(&random, defects.count - i, &wanted))
            continue;
        result->injected++;
        PUSH(result->trials, (Trial){{defects.at[i]}, 1, NULL, 0, 0});
        if (!groups.count)
            continue;
        const Indices *group = &groups.at[result->injected % groups.count];
        const Claim *claim = &campaign->claims.at[group->at[random_below(&random, group->count)]];
        PUSH(result->trials, (Trial){{defects.at[i], claim->defect}, 2, claim, 0, 0});
    }
    for (uint32_t i = 0; i < groups.count; i++)
        free(groups.at[i].at);
    free(groups.at);
    free(defects.at);
}

bool campaign_run(const Campaign *campaign, Pool *pool, CampaignResult *result, Error *error) {
    *result = (CampaignResult){0};
    Controller *model = model_new(campaign->circuit, campaign->chip, NULL, 0, NULL);
    bool passes = run_firmware(campaign, model).verdict == LBIST_PASS;
    uint64_t cycles = model_busy_cycles(model);
    model->free(model);
    if (!passes)
        return FAIL_AT(error, campaign->image->path, 0,
                       "a healthy chip does not pass with this image; `lbist run` says why");
    if (campaign->kind == INTO_LOGIC)
        plan_logic_trials(campaign, result);
    else
        plan_controller_trials(campaign, cycles, result);
    run_trials(campaign, pool, result);
    return true;
}
