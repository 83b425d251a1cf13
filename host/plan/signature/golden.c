#include "plan/signature/golden.h"

#include "base/progress.h"

/* The targets that no signature shows yet. */
typedef struct {
    Indices targets;
    uint64_t *changes; /* For each, of this interval's signature so far. */
    Progress progress;
    uint64_t patterns_done, patterns;
} Unseen;

GoldenRun golden_run_new(const Chip *chip, const View *view, Pool *pool) {
    GoldenRun golden = {chip, view, .simulator = simulator_new(view, pool)};
    golden.replay = replay_new(chip, view, golden.simulator, pool);
    golden.meter = view->clocking.launch == LAUNCH_NONE ? NULL : launch_meter_new(view);
    golden.detections = NEW(Detection, view->target_count);
    for (uint32_t target = 0; target < view->target_count; target++)
        golden.detections[target] = (Detection){NONE, NONE};
    return golden;
}

void golden_run_free(GoldenRun *golden) {
    replay_free(golden->replay);
    simulator_free(golden->simulator);
    if (golden->meter)
        launch_meter_free(golden->meter);
    free(golden->detections);
}

/* The replay follows the firmware's own decoding of the program, not the bursts. The caller frees
   the commands after it. */
static void pack_and_start(const Chip *chip, Replay *replay, Interval *interval,
                           Indices *commands) {
    interval->program =
        program_pack(chip, &interval->mode, interval->bursts.at, interval->bursts.count);
    *commands = program_commands(chip, &interval->mode, &interval->program);
    bool is_interval = replay_start(replay, &interval->mode, commands);
    INVARIANT(is_interval);
}

void golden_signature_only(const Chip *chip, Replay *replay, Interval *interval) {
    Indices commands;
    pack_and_start(chip, replay, interval, &commands);
    while (replay_next(replay))
        continue;
    interval->totals = replay_totals(replay);
    free(commands.at);
}

/* Finds the pattern for the targets that this batch is the first to show. */
static void note_first_patterns(GoldenRun *golden, const Unseen *unseen, const ReplayBatch *batch) {
    Indices shown = {0};
    for (uint32_t i = 0; i < unseen->targets.count; i++)
        if (unseen->changes[i] && golden->detections[unseen->targets.at[i]].pattern == NONE)
            PUSH(shown, unseen->targets.at[i]);
    uint32_t *lanes = NEW(uint32_t, shown.count);
    simulator_first(golden->simulator, shown.at, shown.count, lanes);
    for (uint32_t i = 0; i < shown.count; i++) {
        /* A changed signature needs a pattern that detects the fault. */
        INVARIANT(lanes[i] < batch->count);
        golden->detections[shown.at[i]].pattern = batch->first + lanes[i];
    }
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

static void credit_interval(GoldenRun *golden, Unseen *unseen, Interval *interval, uint32_t index) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < unseen->targets.count; i++) {
        uint32_t target = unseen->targets.at[i];
        if (unseen->changes[i]) {
            golden->detections[target].interval = index;
            interval->detected += golden->view->targets[target].size;
        } else {
            golden->detections[target].pattern = NONE;
            unseen->targets.at[kept++] = target;
        }
        unseen->changes[i] = 0;
    }
    unseen->targets.count = kept;
}

static void run_interval(GoldenRun *golden, Unseen *unseen, Interval *interval, uint32_t index) {
    Indices commands;
    pack_and_start(golden->chip, golden->replay, interval, &commands);
    for (const ReplayBatch *batch; (batch = replay_next(golden->replay));) {
        simulator_digest(golden->simulator, unseen->targets.at, unseen->targets.count,
                         batch->weights, unseen->changes);
        note_first_patterns(golden, unseen, batch);
        if (golden->meter)
            measure_launches(golden->meter, batch, interval);
        unseen->patterns_done += batch->count;
        progress_update(&unseen->progress, unseen->patterns_done, unseen->patterns);
    }
    interval->kind = view_test(golden->view);
    interval->totals = replay_totals(golden->replay);
    credit_interval(golden, unseen, interval, index);
    free(commands.at);
}

void golden_signatures(GoldenRun *golden, Intervals *intervals, uint32_t first,
                       const TargetStatus *status) {
    Unseen unseen = {.progress = {.label = "patterns checked for aliasing"}};
    for (uint32_t target = 0; target < golden->view->target_count; target++)
        if (golden->detections[target].interval == NONE && status[target] != TARGET_REDUNDANT)
            PUSH(unseen.targets, target);
    unseen.changes = NEW(uint64_t, unseen.targets.count);
    for (uint32_t i = first; i < intervals->count; i++)
        for (uint32_t b = 0; b < intervals->at[i].bursts.count; b++)
            unseen.patterns += intervals->at[i].bursts.at[b].patterns;
    for (uint32_t i = first; i < intervals->count; i++)
        run_interval(golden, &unseen, &intervals->at[i], i);
    progress_end(&unseen.progress);
    free(unseen.targets.at);
    free(unseen.changes);
}
