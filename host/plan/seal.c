#include "plan/seal.h"

#include <assert.h>

#include "base/progress.h"

/* The targets that no signature shows yet. */
typedef struct {
    Indices targets;
    uint64_t *changes; /* For each, of this interval's signature so far. */
    Progress progress;
    uint64_t patterns_done, patterns;
} Unproved;

Sealer sealer_new(const Chip *chip, const View *view, Pool *pool) {
    Sealer sealer = {chip, view, .simulator = simulator_new(view, pool)};
    sealer.replay = replay_new(chip, view, sealer.simulator, pool);
    sealer.meter = view->model == MODEL_STUCK_AT ? NULL : launch_meter_new(view);
    sealer.proofs = NEW(Proof, view->target_count);
    for (uint32_t target = 0; target < view->target_count; target++)
        sealer.proofs[target] = (Proof){NONE, NONE};
    return sealer;
}

void sealer_free(Sealer *sealer) {
    replay_free(sealer->replay);
    simulator_free(sealer->simulator);
    if (sealer->meter)
        launch_meter_free(sealer->meter);
    free(sealer->proofs);
}

/* The replay follows the firmware's own decoding of the program, not the blocks. The caller frees
   the commands after it. */
static void pack_and_start(const Chip *chip, Replay *replay, Interval *interval,
                           Indices *commands) {
    interval->program =
        program_pack(chip, &interval->mode, interval->blocks.at, interval->blocks.count);
    *commands = program_commands(chip, &interval->mode, &interval->program);
    bool is_interval = replay_start(replay, &interval->mode, commands);
    assert(is_interval);
    (void)is_interval;
}

void seal_without_proof(const Chip *chip, Replay *replay, Interval *interval) {
    Indices commands;
    pack_and_start(chip, replay, interval, &commands);
    while (replay_next(replay))
        continue;
    interval->totals = replay_totals(replay);
    free(commands.at);
}

/* Finds the pattern for the targets that this batch is the first to show. */
static void note_first_patterns(Sealer *sealer, const Unproved *unproved,
                                const ReplayBatch *batch) {
    Indices shown = {0};
    for (uint32_t i = 0; i < unproved->targets.count; i++)
        if (unproved->changes[i] && sealer->proofs[unproved->targets.at[i]].pattern == NONE)
            PUSH(shown, unproved->targets.at[i]);
    uint32_t *lanes = NEW(uint32_t, shown.count);
    simulator_first(sealer->simulator, shown.at, shown.count, lanes);
    for (uint32_t i = 0; i < shown.count; i++)
        sealer->proofs[shown.at[i]].pattern = batch->first + lanes[i];
    free(lanes);
    free(shown.at);
}

static void measure_launches(LaunchMeter *meter, const ReplayBatch *batch, Interval *interval) {
    uint64_t wsa[LANE_COUNT];
    launch_wsa(meter, batch->inputs, batch->count, wsa);
    for (uint32_t lane = 0; lane < batch->count; lane++) {
        interval->launch_peak = MAX(interval->launch_peak, wsa[lane]);
        interval->launch_sum += wsa[lane];
    }
}

static void credit_interval(Sealer *sealer, Unproved *unproved, Interval *interval,
                            uint32_t index) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < unproved->targets.count; i++) {
        uint32_t target = unproved->targets.at[i];
        if (unproved->changes[i]) {
            sealer->proofs[target].interval = index;
            interval->detected += sealer->view->targets[target].size;
        } else {
            sealer->proofs[target].pattern = NONE;
            unproved->targets.at[kept++] = target;
        }
        unproved->changes[i] = 0;
    }
    unproved->targets.count = kept;
}

static void seal_interval(Sealer *sealer, Unproved *unproved, Interval *interval, uint32_t index) {
    Indices commands;
    pack_and_start(sealer->chip, sealer->replay, interval, &commands);
    for (const ReplayBatch *batch; (batch = replay_next(sealer->replay));) {
        simulator_digest(sealer->simulator, unproved->targets.at, unproved->targets.count,
                         batch->weights, unproved->changes);
        note_first_patterns(sealer, unproved, batch);
        if (sealer->meter)
            measure_launches(sealer->meter, batch, interval);
        unproved->patterns_done += batch->count;
        progress_update(&unproved->progress, unproved->patterns_done, unproved->patterns);
    }
    interval->model = sealer->view->model;
    interval->totals = replay_totals(sealer->replay);
    credit_interval(sealer, unproved, interval, index);
    free(commands.at);
}

void seal_intervals(Sealer *sealer, Intervals *intervals, uint32_t first, const uint8_t *classes) {
    Unproved unproved = {.progress = {.label = "patterns sealed"}};
    for (uint32_t target = 0; target < sealer->view->target_count; target++)
        if (sealer->proofs[target].interval == NONE && classes[target] != CLASS_REDUNDANT)
            PUSH(unproved.targets, target);
    unproved.changes = NEW(uint64_t, unproved.targets.count);
    for (uint32_t i = first; i < intervals->count; i++)
        for (uint32_t b = 0; b < intervals->at[i].blocks.count; b++)
            unproved.patterns += intervals->at[i].blocks.at[b].patterns;
    for (uint32_t i = first; i < intervals->count; i++)
        seal_interval(sealer, &unproved, &intervals->at[i], i);
    progress_end(&unproved.progress);
    free(unproved.targets.at);
    free(unproved.changes);
}

ImageInterval interval_for_image(const Interval *interval) {
    return (ImageInterval){interval->mode, interval->program, interval->totals.cycles,
                           interval->totals.trace, interval->totals.signature};
}
