/* Runs the stages, and under a budget tries several ways to spend it. */
#include "plan/reseed/planning.h"

enum {
    /* Each care bit saved is a seed bit for another cube, and each try costs a search. */
    CUBE_PATIENCE = 3,
    /* Patterns from each seed. More give cubes more places to fit and detect more by luck, which
       saves seeds; each costs a load of the chains. */
    DEFAULT_EXPAND = 32,
    THRIFTY_EXPAND = 256, /* For a budget of bytes, where cycles are free. */
    HASTY_EXPAND = 8,     /* For a budget of cycles: between the default and 1. */
    /* A random phase over budget shrinks by one part in so many. Each step simulates it again. */
    SHRINK_SHARE = 8,
};

typedef struct {
    uint32_t random, expand;
} Mix;

typedef struct {
    Planned planned;
    uint64_t detected, cycles, bits;
    bool was_cut;
} Attempt;

static void free_attempt(Attempt *attempt) {
    bursts_free(&attempt->planned.bursts);
    free(attempt->planned.status);
}

/* Charges the burst to the attempt, unless it would break the budget. */
static bool afford(const Planning *planning, Attempt *attempt, const Burst *burst) {
    const PlannerOptions *options = &planning->options;
    uint64_t cycles = attempt->cycles + burst_cycles(planning->chip, planning->mode, burst);
    uint64_t bits = attempt->bits + burst_bits(planning->chip, planning->mode, burst);
    if ((options->max_cycles && cycles > options->max_cycles) ||
        (options->max_bits && bits > options->max_bits)) {
        attempt->was_cut = true;
        return false;
    }
    attempt->cycles = cycles;
    attempt->bits = bits;
    return true;
}

/* Cycles decide the order, but for the share that a burst takes of a budget of bytes. */
static double *burst_costs(const Planning *planning) {
    const PlannerOptions *options = &planning->options;
    double *costs = NEW(double, planning->top_up.count);
    for (uint32_t i = 0; i < planning->top_up.count; i++) {
        const Burst *burst = &planning->top_up.at[i].burst;
        double cycles = (double)burst_cycles(planning->chip, planning->mode, burst);
        double bits = (double)burst_bits(planning->chip, planning->mode, burst);
        costs[i] = !options->max_bits
                       ? cycles
                       : bits / (double)options->max_bits +
                             (options->max_cycles ? cycles / (double)options->max_cycles : 0);
    }
    return costs;
}

/* Says why the targets that seeds alone leave are left. */
static void classify_unseeded(const Planning *planning, Attempt *attempt) {
    const View *view = planning->view;
    for (uint32_t target = 0; target < view->target_count; target++) {
        if (attempt->planned.status[target] != TARGET_OPEN)
            continue;
        if (planning->reach[target] == REACH_NEVER)
            attempt->planned.status[target] = TARGET_UNREACHABLE;
        else if (planning->reach[target] == REACH_UNDECIDED)
            attempt->planned.status[target] = TARGET_ABORTED;
        else if (planning->reach[target] == REACH_LOST)
            attempt->planned.lost_by_two_pass += view->targets[target].size;
    }
}

static void add_top_up(Planning *planning, Attempt *attempt) {
    /* Seeds hold cubes only in patterns that choose_seeds() looks at. */
    planning->network = network_new(planning->view, planning->chip, planning->mode,
                                    planning->seed_kind, MIN(planning->options.expand, LANE_COUNT));
    Indices chosen = plan_top_up(planning), kept = {0};
    double *costs = burst_costs(planning);
    cover_order(&planning->cover, &chosen, costs);
    for (uint32_t i = 0; i < chosen.count; i++) {
        TopUpBurst *made = &planning->top_up.at[chosen.at[i]];
        if (!afford(planning, attempt, &made->burst))
            continue;
        PUSH(kept, chosen.at[i]);
        PUSH(attempt->planned.bursts, made->burst);
        attempt->planned.stream_care_bits += made->care_bits;
        made->burst = (Burst){0};
    }
    settle_covered(planning, &kept);
    while (planning->top_up.count)
        burst_free(&planning->top_up.at[--planning->top_up.count].burst);
    cover_free(&planning->cover);
    network_free(&planning->network);
    free(costs);
    free(chosen.at);
    free(kept.at);
}

/* Proofs and cubes carry over from one attempt to the next. */
static void restart(Planning *planning, const TargetStatus *initial, Mix mix) {
    fault_list_undo_detections(planning->fault_list, initial);
    planning->options.random = mix.random;
    planning->options.expand = mix.expand;
    /* Only a serial seed passes over patterns, or has first patterns that stand for all others, as
       a proof that no seed works needs. */
    bool is_serial = !planning->chip->feed || (planning->meter && mix.expand > 1) ||
                     planning->options.top_up == TOP_UP_SEEDS;
    planning->seed_kind = is_serial ? BURST_SEED : BURST_FED;
    planning->random = (Random){planning->options.salt};
}

static Attempt attempt_mix(Planning *planning, const TargetStatus *initial, Mix mix) {
    Attempt attempt = {0};
    for (bool fits = false; !fits; mix.random -= DIVIDE_UP(mix.random, SHRINK_SHARE)) {
        bursts_free(&attempt.planned.bursts);
        attempt = (Attempt){.was_cut = attempt.was_cut};
        restart(planning, initial, mix);
        plan_random_phase(planning, &attempt.planned.bursts);
        fits = true;
        for (uint32_t i = 0; i < attempt.planned.bursts.count; i++)
            fits &= afford(planning, &attempt, &attempt.planned.bursts.at[i]);
    }
    if (planning->options.top_up != TOP_UP_NONE)
        add_top_up(planning, &attempt);
    attempt.planned.status = fault_list_snapshot(planning->fault_list);
    if (planning->options.top_up == TOP_UP_SEEDS)
        classify_unseeded(planning, &attempt);
    attempt.detected = faults_with_status(planning->view, attempt.planned.status, TARGET_DETECTED);
    return attempt;
}

/* How many random patterns fit so many cycles. */
static uint32_t random_within(const Planning *planning, uint64_t cycles, uint32_t most) {
    uint64_t patterns = (cycles - MIN(cycles, prpg_path_bits(planning->chip))) /
                        pattern_cycles(planning->chip, planning->mode);
    return planning->options.max_cycles ? (uint32_t)MIN(patterns, most) : most;
}

/* Replaces the best attempt if the mix detects more. True once nothing had to be cut. */
static bool try_mix(Planning *planning, const TargetStatus *initial, Mix mix, Attempt *best) {
    Attempt attempt = attempt_mix(planning, initial, mix);
    if (attempt.detected > best->detected) {
        free_attempt(best);
        *best = attempt;
    } else {
        free_attempt(&attempt);
    }
    return !best->was_cut;
}

/* A budget of bytes wants many patterns from each seed. One of cycles wants few, and only as many
   random patterns as the seeds leave time for. */
static void try_other_mixes(Planning *planning, const PlannerOptions *options,
                            const TargetStatus *initial, Attempt *best) {
    static const uint32_t expands[] = {THRIFTY_EXPAND, HASTY_EXPAND, 1};
    /* Of the cycles. Each mix is a whole plan, so there are few, and far apart. */
    static const uint32_t random_percents[] = {50, 15, 0};
    uint32_t tried = planning->options.expand;
    for (size_t e = 0; e < COUNT_OF(expands); e++) {
        uint32_t expand = options->expand || planning->meter ? tried : expands[e];
        bool is_thrifty = expands[e] == THRIFTY_EXPAND;
        if ((expand == tried && e + 1 < COUNT_OF(expands)) ||
            (is_thrifty ? !options->max_bits : !options->max_cycles))
            continue;
        for (size_t r = 0, last = NONE; r < COUNT_OF(random_percents); r++) {
            uint64_t cycles = options->max_cycles / 100 * random_percents[r];
            Mix mix = {random_within(planning, cycles, options->random), expand};
            if (mix.random != last && try_mix(planning, initial, mix, best))
                return;
            last = mix.random;
        }
    }
}

Planned plan_patterns(const View *view, const Chip *chip, const Mode *mode,
                      const PlannerOptions *options, Pool *pool, const TargetStatus *known) {
    bool low_wsa =
        view->clocking.launch != LAUNCH_NONE && (options->low_launch || options->launch_limit);
    Planning planning = {.view = view,
                         .chip = chip,
                         .mode = mode,
                         .options = *options,
                         .fault_list = fault_list_new(view, pool, known),
                         .expander = expander_new(view, chip, mode),
                         .meter = low_wsa ? launch_meter_new(view) : NULL,
                         .launch_limit = options->launch_limit,
                         .reach = NEW(uint8_t, view->target_count)};
    if (low_wsa) {
        planning.options.pattern_cost = launch_cost;
        planning.options.cost_context = planning.meter;
    }
    planning.fault_list->patience = CUBE_PATIENCE;
    planning.options.launch_limit = low_wsa ? options->launch_limit : 0;
    TargetStatus *initial = fault_list_snapshot(planning.fault_list);
    Mix mix = {random_within(&planning, options->max_cycles, options->random),
               options->expand ? options->expand
               : low_wsa       ? 1
                               : DEFAULT_EXPAND};
    Attempt best = attempt_mix(&planning, initial, mix);
    if (best.was_cut && options->top_up != TOP_UP_NONE)
        try_other_mixes(&planning, options, initial, &best);
    /* A later attempt may have proved more than the best one. */
    for (uint32_t target = 0; target < view->target_count; target++)
        if (planning.fault_list->status[target] == TARGET_REDUNDANT)
            best.planned.status[target] = TARGET_REDUNDANT;
    INVARIANT(!options->max_cycles || best.cycles <= options->max_cycles);
    INVARIANT(!options->max_bits || best.bits <= options->max_bits);
    if (planning.meter)
        launch_meter_free(planning.meter);
    fault_list_free(planning.fault_list);
    expander_free(planning.expander);
    free(planning.reach);
    free(planning.top_up.at);
    free(initial);
    return best.planned;
}
