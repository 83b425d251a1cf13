/* Orders the top-up so that coverage rises early, and foresees where the caller will cut it. */
#include "plan/reseed/mix.h"

/* Under a budget a burst costs its share of that. */
static double *burst_costs(const Planning *planning) {
    Cost budget = planning->options.budget;
    double *costs = NEW(double, planning->top_up.count);
    for (uint32_t i = 0; i < planning->top_up.count; i++) {
        const Burst *burst = &planning->top_up.at[i].burst;
        double cycles = (double)burst_cycles(planning->chip, planning->mode, burst);
        double bits = (double)burst_bits(planning->chip, planning->mode, burst);
        costs[i] = !budget.bytes ? cycles
                                 : bits / 8 / (double)budget.bytes +
                                       (budget.cycles ? cycles / (double)budget.cycles : 0);
    }
    return costs;
}

/* Bursts so far, without their intervals. */
typedef struct {
    uint64_t cycles, bits;
} Sum;

static Sum plus(const Planning *planning, Sum sum, const Burst *burst) {
    return (Sum){sum.cycles + burst_cycles(planning->chip, planning->mode, burst),
                 sum.bits + burst_bits(planning->chip, planning->mode, burst)};
}

static uint64_t share_beyond(uint64_t first, uint64_t whole, uint64_t part, uint64_t all) {
    first = part ? MIN(first, whole) : 0;
    return first + (uint64_t)((double)(whole - first) * (double)part / (double)MAX(all, 1));
}

/* Any part pays for one interval, and each burst bears its share of what the others add. */
static Cost share_of_whole(const Planning *planning, Sum part, Sum all, Cost whole) {
    Cost price = interval_price(planning->chip, planning->mode, planning->seed_kind);
    return (Cost){share_beyond(price.cycles, whole.cycles, part.cycles, all.cycles),
                  share_beyond(price.bytes, whole.bytes, part.bits, all.bits)};
}

/* Puts the fed seeds of the range before the other bursts, or after them, and keeps each kind's
   order. */
static void group(const Planning *planning, uint32_t *tests, uint32_t count, bool fed_first) {
    uint32_t *old = duplicate(tests, count, sizeof *tests);
    for (uint32_t pass = 0; pass < 2; pass++)
        for (uint32_t i = 0; i < count; i++)
            if ((planning->top_up.at[old[i]].burst.kind == BURST_FED) == (fed_first == !pass))
                *tests++ = old[i];
    free(old);
}

/* An interval holds either fed seeds or none, so the two kinds take turns only at the cut. */
static void keep_kinds_together(const Planning *planning, Indices *tests, uint32_t cut) {
    if (!tests->count)
        return;
    group(planning, tests->at, cut, true);
    bool ends_fed = planning->top_up.at[tests->at[cut ? cut - 1 : 0]].burst.kind == BURST_FED;
    group(planning, tests->at + cut, tests->count - cut, ends_fed);
}

void order_top_up(const Planning *planning, Indices *tests) {
    double *costs = burst_costs(planning);
    cover_order(&planning->cover, tests, costs);
    free(costs);
}

void list_top_up(const Planning *planning, const Indices *tests, uint32_t cut, Planned *planned) {
    Indices grouped = {duplicate(tests->at, tests->count, sizeof *tests->at), tests->count, 0};
    keep_kinds_together(planning, &grouped, cut);
    while (planned->bursts.count && !planned->bursts.at[planned->bursts.count - 1].random)
        planned->bursts.count--;
    uint64_t patterns = bursts_patterns(&planned->bursts);
    planned->streams.count = 0;
    for (uint32_t i = 0; i < grouped.count; i++) {
        const TopUpBurst *made = &planning->top_up.at[grouped.at[i]];
        PUSH(planned->bursts, made->burst);
        if (made->care_bits)
            PUSH(planned->streams, (StreamBits){patterns, made->burst.patterns, made->care_bits});
        patterns += made->burst.patterns;
    }
    free(grouped.at);
}

/* The random phase alone, up to the goal or the end of the budget. The probe stands in for it. */
static Outcome cut_random_phase(const Planning *planning, Cost cost, uint64_t detected,
                                uint64_t goal) {
    uint32_t all = planning->mix.random;
    double share = budget_share(planning, cost);
    uint32_t patterns = share > 1 ? (uint32_t)(all / share) : all;
    patterns = MIN(patterns, probe_patterns_for(planning, goal));
    if (patterns == all)
        return (Outcome){cost, detected, .bursts = 0};
    cost.cycles = (uint64_t)((double)cost.cycles * patterns / all);
    return (Outcome){cost, MIN(detected, probe_faults(planning, patterns)), .bursts = 0};
}

Outcome foresee_cut(const Planning *planning, const Indices *tests, const Planned *planned,
                    Cost whole, uint64_t by_random) {
    const PlannerOptions *options = &planning->options;
    uint64_t goal = options->goal > 0 ? goal_faults(planning->view, planned->status, options->goal)
                                      : UINT64_MAX;
    Sum all = {0}, sum = {0};
    for (uint32_t i = 0; i < planned->bursts.count; i++) {
        all = plus(planning, all, &planned->bursts.at[i]);
        sum = planned->bursts.at[i].random ? all : sum;
    }
    Outcome outcome = {share_of_whole(planning, sum, all, whole), by_random, .bursts = 0};
    if (by_random >= goal || budget_share(planning, outcome.cost) > 1) {
        outcome = cut_random_phase(planning, outcome.cost, by_random, goal);
    } else {
        uint64_t *gains = cover_gains(&planning->cover, tests);
        uint64_t detected = by_random;
        for (uint32_t i = 0; i < tests->count && detected < goal; i++) {
            sum = plus(planning, sum, &planning->top_up.at[tests->at[i]].burst);
            detected += gains[i];
            Cost cost = share_of_whole(planning, sum, all, whole);
            if (budget_share(planning, cost) <= 1)
                outcome = (Outcome){cost, detected, .bursts = i + 1};
            outcome.uncut_bytes = cost.bytes;
        }
        free(gains);
    }
    outcome.detected = MIN(outcome.detected, goal);
    return outcome;
}
