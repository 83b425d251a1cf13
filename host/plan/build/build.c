#include "plan/build/build.h"

#include <inttypes.h>

#include "plan/build/chain_test.h"
#include "plan/build/intervals.h"
#include "plan/signature/drill.h"
#include "plan/stream/cubes.h"
#include "plan/stream/stream.h"

enum {
    /* More than five of its ten bits are 1 in 38% of the states. Near one half, the inversion is
       least predictable, and so breaks the most linear dependencies of the PRPG. */
    INVERTER_THRESHOLD = 5,
    /* New patterns alias by chance again, so even the narrowest MISR leaves almost no fault after
       so many. One that is left cancels by structure, and more rounds would not help. */
    REPLANS = 4,
    /* Another round costs a whole plan, which less than one part in so many of a budget does not
       repay. */
    WORTHY_SHARE = 8,
    /* A budget that could pay for this many intervals can spare a few of them. */
    AMPLE_INTERVALS = 48,
    GROWING_CUTS = 2, /* The short first intervals of CutLimits.growing. */
    GROUP_BYTES = 4,  /* What a program takes beyond its bursts. */
};

#define UNLIMITED ((uint64_t)1 << 60)

/* The work on one kind of test. */
typedef struct {
    Build *build;
    Pool *pool;
    Mode mode;
    View *view;
    GoldenRun golden;
    TargetStatus *status; /* For each target: the planner's word, until the aliasing check. */
    Cost ceiling;         /* On the image, up to and with this test. */
    uint64_t dropped;     /* Patterns that did not fit under it. */
    TestResult *result;
} Job;

static uint64_t or_unlimited(uint64_t limit) {
    return limit ? limit : UNLIMITED;
}

static uint64_t minus(uint64_t a, uint64_t b) {
    return a - MIN(a, b);
}

static Mode mode_for(const Build *build, uint32_t capture, uint32_t captures) {
    uint32_t together =
        (uint32_t)MIN(build->chip->bundle_count, or_unlimited(build->options->shift_limit));
    return (Mode){capture, captures, together,
                  .threshold = build->chip->inverter ? INVERTER_THRESHOLD : 0};
}

static void charge(Build *build, const Interval *interval) {
    build->cost.cycles += interval->totals.cycles;
    build->cost.bytes += image_interval_bytes(build->chip) + interval->program.count;
}

static void sign_shifting(const Chip *chip, Interval *interval, Pool *pool) {
    Replay *replay = replay_new(chip, NULL, NULL, pool);
    golden_signature_only(chip, replay, interval);
    replay_free(replay);
}

/* The warm-up takes bytes of the budget but no cycles, since those depend on the weather. */
static bool add_warm_up(Build *build, Pool *pool, Error *error) {
    Mode mode = mode_for(build, LBIST_CAPTURE_NONE, 0);
    build->thermal = thermal_plan_new(build->circuit, build->chip, &mode, &build->options->thermal,
                                      or_unlimited(build->interval_cycles), pool, error);
    if (!build->thermal)
        return false;
    build->interval_cycles = build->thermal->most_cycles;
    sign_shifting(build->chip, &build->thermal->warm_up, pool);
    build->cost.bytes += image_interval_bytes(build->chip) + build->thermal->warm_up.program.count;
    return true;
}

static void add_chain_tests(Build *build, Pool *pool) {
    const Chip *chip = build->chip;
    Mode mode = mode_for(build, LBIST_CAPTURE_NONE, 0);
    uint64_t most_cycles = or_unlimited(build->interval_cycles);
    Interval *serial = chip->feed ? &build->serial_test : &build->chain_test;
    *serial = serial_chain_test(chip, &mode, most_cycles);
    sign_shifting(chip, serial, pool);
    if (chip->feed) {
        build->cost.bytes += image_interval_bytes(chip) + serial->program.count;
        build->chain_test = fed_chain_test(chip, &mode, most_cycles);
        sign_shifting(chip, &build->chain_test, pool);
    }
    charge(build, &build->chain_test);
}

static void add_drill(Build *build) {
    build->drill = drill_golden(build->chip);
    if (build->drill.cycles > or_unlimited(build->options->interval_cycles))
        warning("the controller's drill takes %u cycles, which --interval-cycles cannot shorten",
                build->drill.cycles);
}

/* About what one more interval costs, with the seed that a cut adds. */
static Cost interval_price(const Chip *chip, const Mode *mode) {
    return (Cost){interval_overhead_cycles(chip, mode, BURST_SEED) + prpg_path_bits(chip),
                  image_interval_bytes(chip) + GROUP_BYTES + DIVIDE_UP(prpg_seed_bits(chip), 8)};
}

static Cost least_interval(const Job *job) {
    Cost least = interval_price(job->build->chip, &job->mode);
    least.cycles += pattern_cycles(job->build->chip, &job->mode);
    return least;
}

static CutLimits cut_limits(const Job *job) {
    const Build *build = job->build;
    Cost price = interval_price(build->chip, &job->mode);
    CutLimits limits = {.interval_cycles = MIN(or_unlimited(build->interval_cycles), UINT32_MAX),
                        .total = {minus(job->ceiling.cycles, build->cost.cycles),
                                  minus(job->ceiling.bytes, build->cost.bytes)}};
    limits.growing = limits.total.cycles / price.cycles >= AMPLE_INTERVALS &&
                     limits.total.bytes / price.bytes >= AMPLE_INTERVALS;
    return limits;
}

/* Gives the planner what the intervals themselves will leave of the budget. */
static void set_budget(const Job *job, PlannerOptions *options) {
    const Chip *chip = job->build->chip;
    const BuildOptions *wanted = job->build->options;
    CutLimits limits = cut_limits(job);
    Cost price = interval_price(chip, &job->mode), left = limits.total;
    uint64_t per_pattern = pattern_cycles(chip, &job->mode);
    uint64_t phases = options->random && options->top_up != TOP_UP_NONE ? 2 : 1;
    uint64_t intervals = phases + (limits.growing ? GROWING_CUTS : 0), forced = 0;
    bool short_intervals = job->build->interval_cycles && (wanted->max_cycles || wanted->max_bytes);
    if (short_intervals) {
        /* The intervals that the bound forces leave half of the bytes to a top-up. */
        uint64_t share = options->top_up == TOP_UP_NONE ? left.bytes : left.bytes / 2;
        uint64_t affordable = MIN(share / price.bytes, LBIST_MAX_INTERVALS) + 1;
        left.cycles = MIN(left.cycles, affordable * limits.interval_cycles);
        forced = minus(left.cycles, 1) / limits.interval_cycles;
    }
    /* The random phase and the top-up pay for their own first seeds. */
    uint64_t cycles = minus(left.cycles + phases * prpg_path_bits(chip),
                            intervals * price.cycles + forced * (price.cycles + per_pattern / 2));
    uint64_t bytes =
        minus(left.bytes + phases * (prpg_seed_bits(chip) / 8), (intervals + forced) * price.bytes);
    /* One pattern is always asked for. The cut drops it if it does not fit after all. */
    if (wanted->max_cycles || short_intervals)
        options->max_cycles = MAX(cycles, prpg_path_bits(chip) + per_pattern);
    if (wanted->max_bytes)
        options->max_bits = MAX(8 * bytes, prpg_seed_bits(chip) + 8 * GROUP_BYTES);
}

/* Takes the bursts into the image, as far as they fit. */
static bool add_bursts(Job *job, Bursts *bursts, Error *error) {
    Build *build = job->build;
    uint32_t first = build->intervals.count;
    CutLimits limits = cut_limits(job);
    if (!intervals_cut(build->chip, &job->mode, &limits, bursts, &build->intervals, &job->dropped,
                       error))
        return false;
    if (build->thermal)
        thermal_plan_order(build->thermal, &build->intervals, first);
    golden_signatures(&job->golden, &build->intervals, first, job->status);
    uint64_t limit = build->options->planner.launch_limit;
    for (uint32_t i = first; i < build->intervals.count; i++) {
        const Interval *interval = &build->intervals.at[i];
        charge(build, interval);
        INVARIANT(interval->totals.cycles <= limits.interval_cycles);
        INVARIANT(build->cost.cycles <= job->ceiling.cycles &&
                  build->cost.bytes <= job->ceiling.bytes);
        if (interval->launch_peak > or_unlimited(limit))
            return FAIL(error,
                        "a pattern has a launch WSA of %" PRIu64 ", above --launch-limit %" PRIu64,
                        interval->launch_peak, limit);
    }
    return true;
}

/* Lets the aliasing check overrule the planner. A target that it took for detected and that changes
   no signature gets the status `unseen`. Gives how many faults do. */
static uint64_t settle_status(Job *job, TargetStatus unseen) {
    uint64_t count = 0;
    for (uint32_t target = 0; target < job->view->target_count; target++) {
        if (job->golden.detections[target].interval != NONE) {
            job->status[target] = TARGET_DETECTED;
        } else if (job->status[target] == TARGET_DETECTED) {
            job->status[target] = unseen;
            count += MAX(job->view->targets[target].size, 1);
        }
    }
    return count;
}

static Planned run_planner(Job *job, const PlannerOptions *options) {
    Planned planned =
        plan_patterns(job->view, job->build->chip, &job->mode, options, job->pool, job->status);
    free(job->status);
    job->status = planned.status;
    return planned;
}

static bool plan_round(Job *job, PlannerOptions options, Error *error) {
    set_budget(job, &options);
    if (job->build->thermal)
        thermal_plan_steer(job->build->thermal, job->view, &options);
    Planned planned = run_planner(job, &options);
    if (!planned.bursts.count && !options.salt && (options.max_cycles || options.max_bits)) {
        /* No whole burst fits, but the cut can keep a part of one. */
        options.max_cycles = options.max_bits = 0;
        bursts_free(&planned.bursts);
        planned = run_planner(job, &options);
    }
    job->build->stream_care_bits += planned.stream_care_bits;
    job->result->lost_by_two_pass += planned.lost_by_two_pass;
    return add_bursts(job, &planned.bursts, error);
}

/* Whether the round that began with `before` left a share of the budget that is worth another. */
static bool budget_is_left(const Job *job, Cost before) {
    const BuildOptions *options = job->build->options;
    Cost left = cut_limits(job).total, least = least_interval(job);
    return (options->max_cycles || options->max_bytes) && left.cycles < before.cycles &&
           left.cycles >= MAX(least.cycles, before.cycles / WORTHY_SHARE) &&
           left.bytes >= MAX(least.bytes, before.bytes / WORTHY_SHARE) &&
           faults_with_status(job->view, job->status, TARGET_OPEN);
}

/* While there is a top-up to do it, plans again for the faults whose errors cancel in the MISR, and
   with what the intervals did not need of the budget that was set aside for them. */
static bool plan_until_none_alias(Job *job, PlannerOptions options, Error *error) {
    for (uint32_t round = 0;; round++) {
        Cost budget = cut_limits(job).total;
        options.salt = round;
        if (!plan_round(job, options, error))
            return false;
        bool last = round == REPLANS || options.top_up == TOP_UP_NONE;
        bool gives_up = last && !job->dropped;
        uint64_t unseen = settle_status(job, gives_up ? TARGET_ABORTED : TARGET_OPEN);
        if (unseen && gives_up)
            warning("the errors of %" PRIu64 " faults cancel in every signature, so they count as "
                    "aborted; a wider --misr helps",
                    unseen);
        if (last || job->dropped || !(unseen || budget_is_left(job, budget)))
            return true;
        job->result->replanned += round ? 0 : unseen;
        options.random = 0;
    }
}

static bool deliver_cubes(Job *job, Error *error) {
    Build *build = job->build;
    PlannerOptions steering = {0};
    if (build->thermal)
        thermal_plan_steer(build->thermal, job->view, &steering);
    else if (build->options->planner.low_launch)
        steering = (PlannerOptions){.pattern_cost = launch_cost, .cost_context = job->golden.meter};
    StreamOptions options = {.one_seed = build->options->one_seed,
                             .pattern_cost = steering.pattern_cost,
                             .cost_context = steering.cost_context,
                             .view = job->view};
    Patterns cubes = cubes_for_chip(build->options->patterns, build->circuit, build->chip,
                                    job->view->clocking.launch);
    Bursts bursts = {0};
    stream_deliver(build->chip, &job->mode, &cubes, &options, job->pool, &bursts, NULL);
    job->dropped = 0;
    bool ok = add_bursts(job, &bursts, error);
    if (ok && job->dropped)
        warning("the budget leaves out the last %" PRIu64 " of the %u patterns", job->dropped,
                cubes.count);
    build->stream_care_bits += cubes_care_bits(&cubes, 0, cubes.count - (uint32_t)job->dropped);
    patterns_free(&cubes);
    return ok;
}

/* The random phase, if any, then the user's patterns, then the top-up, if any. */
static bool plan_around_cubes(Job *job, Error *error) {
    PlannerOptions random = job->build->options->planner, top_up = random;
    random.top_up = TOP_UP_NONE;
    top_up.random = 0;
    if ((random.random && !plan_round(job, random, error)) || !deliver_cubes(job, error))
        return false;
    settle_status(job, TARGET_OPEN);
    return top_up.top_up == TOP_UP_NONE || job->dropped ||
           plan_until_none_alias(job, top_up, error);
}

static void count_faults(Job *job) {
    job->result->counts = final_counts(job->view, job->status);
    for (uint32_t target = 0; target < job->view->target_count; target++) {
        bool is_listed = job->view->targets[target].size;
        job->result->collapsed += is_listed;
        job->result->collapsed_detected += is_listed && job->status[target] == TARGET_DETECTED;
    }
}

/* Such a test passes every chip, which nobody should learn from the figures alone. */
static void warn_if_futile(const Job *job) {
    const FaultCounts *counts = &job->result->counts;
    TestKind kind = view_test(job->view);
    if (counts->of[CLASS_DETECTED])
        return;
    bool held = kind == TEST_LOC && counts->of[CLASS_REDUNDANT] == counts->total;
    warning("the %s test detects no fault%s", test_name(kind),
            held ? ": it holds the inputs, so only flip-flops can launch; try --faults los" : "");
}

static Coverage coverage_of(const Job *job) {
    uint32_t count = aimed_fault_count(job->build->circuit);
    Coverage coverage = {view_test(job->view), job->mode.captures, NEW(uint8_t, count),
                         NEW(uint32_t, count), NULL};
    for (uint32_t fault = 0; fault < count; fault++) {
        uint32_t target = job->view->target_of[fault];
        coverage.classes[fault] = (uint8_t)final_class(job->status[target]);
        coverage.intervals[fault] = job->golden.detections[target].interval;
        INVARIANT((job->status[target] == TARGET_DETECTED) == (coverage.intervals[fault] != NONE));
    }
    return coverage;
}

static bool check_room(const Job *job, Error *error) {
    const Build *build = job->build;
    Cost least = least_interval(job);
    CutLimits limits = cut_limits(job);
    if (limits.interval_cycles < least.cycles)
        return FAIL(error,
                    "--interval-cycles %" PRIu64 " is too few: with its seed and its unload, "
                    "one pattern takes %" PRIu64 " cycles",
                    limits.interval_cycles, least.cycles);
    if (limits.total.cycles < least.cycles)
        return FAIL(error,
                    "--max-cycles %" PRIu64 " is too few: the chain test takes %u cycles, and "
                    "one pattern %" PRIu64 " more for each fault model",
                    build->options->max_cycles, build->chain_test.totals.cycles, least.cycles);
    if (limits.total.bytes < least.bytes)
        return FAIL(error,
                    "--max-bytes %" PRIu64 " is too few: this chip's image takes %u bytes, "
                    "and one seed %" PRIu64 " more for each fault model",
                    build->options->max_bytes, (uint32_t)build->fixed_bytes, least.bytes);
    return true;
}

/* `sharers` is the number of tests, this one included, that share what is left of the budget. */
static bool build_test(Build *build, TestKind kind, uint32_t sharers, Pool *pool, Error *error) {
    const BuildOptions *options = build->options;
    Cost before = build->cost;
    uint32_t first = build->intervals.count;
    Job job = {build, pool,
               mode_for(build, capture_of_launch(test_launch(kind)), options->captures[kind]),
               .result = &build->results[build->test_count]};
    job.ceiling =
        (Cost){before.cycles + minus(or_unlimited(options->max_cycles), before.cycles) / sharers,
               before.bytes + minus(or_unlimited(options->max_bytes), before.bytes) / sharers};
    if (!check_room(&job, error))
        return false;
    job.view = replay_view(build->circuit, build->chip, kind, job.mode.captures);
    job.golden = golden_run_new(build->chip, job.view, pool);
    job.status = NEW(TargetStatus, job.view->target_count);
    bool ok = options->patterns ? plan_around_cubes(&job, error)
                                : plan_until_none_alias(&job, options->planner, error);
    if (ok) {
        count_faults(&job);
        warn_if_futile(&job);
        job.result->curve = coverage_curve(&job.golden, &build->intervals, first, before);
        build->coverage[build->test_count++] = coverage_of(&job);
    }
    free(job.status);
    golden_run_free(&job.golden);
    view_free(job.view);
    return ok;
}

static bool assemble(Build *build, Error *error) {
    if (!build->intervals.count && build->options->planner.launch_limit)
        return FAIL(error, "no pattern that detects a fault stays within --launch-limit");
    if (!build->intervals.count && (build->options->max_cycles || build->options->max_bytes))
        return FAIL(error, "not one pattern fits within --max-cycles and --max-bytes");
    ImageInterval *intervals = NEW(ImageInterval, build->intervals.count);
    for (uint32_t i = 0; i < build->intervals.count; i++)
        intervals[i] = interval_for_image(&build->intervals.at[i]);
    ImageContents contents = {.revision = build->options->revision,
                              .drill = build->drill,
                              .chain_test = interval_for_image(&build->chain_test),
                              .intervals = intervals,
                              .interval_count = build->intervals.count};
    if (build->chip->feed)
        contents.serial_test = interval_for_image(&build->serial_test);
    if (build->thermal) {
        contents.thermal = &build->thermal->record;
        contents.warm_up = interval_for_image(&build->thermal->warm_up);
    }
    bool ok = image_assemble(build->chip, &contents, &build->image, error);
    INVARIANT(!ok || build->image.count == build->cost.bytes);
    free(intervals);
    return ok;
}

bool build_run(const Circuit *circuit, const Chip *chip, const BuildOptions *options, Pool *pool,
               Build *build, Error *error) {
    bool thermal = options->thermal.floorplan;
    *build = (Build){circuit, chip, options, .interval_cycles = options->interval_cycles,
                     .cost = {0, image_fixed_bytes(chip, thermal)}};
    if (thermal && !add_warm_up(build, pool, error))
        return false;
    add_chain_tests(build, pool);
    if (chip->guard)
        add_drill(build);
    build->fixed_bytes = build->cost.bytes;
    uint32_t tests_left = 0;
    for (TestKind kind = 0; kind < TEST_KINDS; kind++)
        tests_left += options->captures[kind] != 0;
    for (TestKind kind = 0; kind < TEST_KINDS; kind++)
        if (options->captures[kind] && !build_test(build, kind, tests_left--, pool, error))
            return false;
    classify_pins(circuit, chip, build->coverage, build->test_count, pool);
    return (!thermal || thermal_plan_finish(build->thermal, error)) && assemble(build, error);
}

void build_free(Build *build) {
    interval_free(&build->chain_test);
    interval_free(&build->serial_test);
    for (uint32_t i = 0; i < build->intervals.count; i++)
        interval_free(&build->intervals.at[i]);
    free(build->intervals.at);
    for (uint32_t i = 0; i < build->test_count; i++) {
        coverage_free(&build->coverage[i]);
        free(build->results[i].curve.at);
    }
    free(build->image.at);
    thermal_plan_free(build->thermal);
}
