#include "base/progress.h"
#include "plan/reseed/planning.h"

/* Keeps a PRPG with tiny units from filling the image with seeds for random patterns. */
enum { MIN_PATTERNS_PER_SEED = 256 };

static uint64_t common_divisor(uint64_t a, uint64_t b) {
    while (b) {
        uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* Patterns repeat with the period of one unit, so short units need a new seed now and then. */
static uint32_t patterns_per_seed(const Planning *planning) {
    uint64_t period = low_bits(MIN(prpg_free_bits(planning->chip) / planning->chip->units, 32));
    uint64_t distinct =
        period / common_divisor(period, pattern_steps(planning->chip, planning->mode));
    return (uint32_t)MAX(distinct, MIN_PATTERNS_PER_SEED);
}

/* Without a limit of the user's, low launch keeps to the quarter of random patterns with the lowest
 * WSA. */
static void settle_launch_limit(Planning *planning) {
    uint64_t wsa[LANE_COUNT];
    Seed seed = random_running_seed(planning->chip, &planning->random);
    PrpgState state = prpg_from_seed(planning->chip, &seed);
    while (planning->expander->count < LANE_COUNT)
        expander_queue(planning->expander, &state);
    expander_expand(planning->expander);
    launch_wsa(planning->meter, planning->expander->inputs, LANE_COUNT, wsa);
    sort_words(wsa, LANE_COUNT);
    planning->launch_limit = wsa[LANE_COUNT / 4];
}

/* Settles what the lanes within the limit detect, and returns those that are some target's first.
 */
static Lanes drop_low_wsa_lanes(Planning *planning, uint32_t count) {
    FaultList *fault_list = planning->fault_list;
    uint64_t wsa[LANE_COUNT];
    Lanes low_wsa = {0}, useful = {0}, *detects = NEW(Lanes, fault_list->open.count);
    launch_wsa(planning->meter, planning->expander->inputs, count, wsa);
    for (uint32_t lane = 0; lane < count; lane++)
        bit_put(low_wsa.word, lane, wsa[lane] <= planning->launch_limit);
    simulator_load(fault_list->simulator, planning->expander->inputs, NULL, count);
    simulator_detect(fault_list->simulator, fault_list->open.at, fault_list->open.count, detects);
    for (uint32_t i = 0; i < fault_list->open.count; i++)
        for (int w = 0; w < LANE_WORDS; w++) {
            uint64_t lanes = detects[i].word[w] & low_wsa.word[w];
            useful.word[w] |= lanes & -lanes;
            if (lanes)
                break;
        }
    fault_list_drop_lanes(fault_list, detects, &useful);
    free(detects);
    return useful;
}

/* Under a launch limit the burst passes over all but the patterns within it that detect something.
 */
static Burst random_burst(Planning *planning, uint32_t patterns, Progress *progress) {
    Expander *expander = planning->expander;
    Burst burst = {BURST_SEED, patterns, random_running_seed(planning->chip, &planning->random),
                   .random = true};
    PrpgState state = prpg_from_seed(planning->chip, &burst.seed);
    Indices gaps = {0};
    for (uint32_t done = 0, gap = 0; done < patterns && planning->fault_list->open.count;) {
        progress_update(progress, done, patterns);
        while (expander->count < MIN(patterns - done, LANE_COUNT))
            expander_queue(expander, &state);
        uint32_t count = expander_expand(expander);
        done += count;
        if (!planning->meter) {
            fault_list_drop(planning->fault_list, expander->inputs, NULL, count);
            continue;
        }
        Lanes useful = drop_low_wsa_lanes(planning, count);
        for (uint32_t lane = 0; lane < count; lane++) {
            if (bit_get(useful.word, lane))
                PUSH(gaps, gap);
            gap = bit_get(useful.word, lane) ? 0 : gap + 1;
        }
    }
    if (planning->meter) {
        burst.patterns = gaps.count;
        burst.passed_over = gaps.at;
    }
    return burst;
}

void plan_random_phase(Planning *planning, Bursts *bursts) {
    if (planning->meter && !planning->launch_limit)
        settle_launch_limit(planning);
    Progress progress = {.label = "random patterns"};
    for (uint32_t left = planning->options.random; left;) {
        uint32_t patterns = MIN(left, patterns_per_seed(planning));
        Burst burst = random_burst(planning, patterns, &progress);
        if (burst.patterns)
            PUSH(*bursts, burst);
        left -= patterns;
    }
    progress_end(&progress);
}
