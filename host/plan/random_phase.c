#include "base/progress.h"
#include "plan/planning.h"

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
    uint64_t period =
        low_bits(MIN(generator_free_bits(planning->chip) / planning->chip->units, 32));
    uint64_t distinct =
        period / common_divisor(period, pattern_steps(planning->chip, planning->mode));
    return (uint32_t)MAX(distinct, MIN_PATTERNS_PER_SEED);
}

static int lower_first(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* Without a limit of the user's, low launch keeps to the quietest quarter of random patterns. */
static void settle_launch_limit(Planning *planning) {
    uint64_t wsa[LANE_COUNT];
    Seed seed = random_running_seed(planning->chip, &planning->random);
    GeneratorState state = generator_from_seed(planning->chip, &seed);
    while (planning->expander->count < LANE_COUNT)
        expander_queue(planning->expander, &state);
    expander_expand(planning->expander);
    launch_wsa(planning->meter, planning->expander->inputs, LANE_COUNT, wsa);
    qsort(wsa, LANE_COUNT, sizeof *wsa, lower_first);
    planning->launch_limit = wsa[LANE_COUNT / 4];
}

/* Settles what the quiet lanes detect, and returns those that are some target's first. */
static Lanes drop_quiet_lanes(Planning *planning, uint32_t count) {
    Backlog *backlog = planning->backlog;
    uint64_t wsa[LANE_COUNT];
    Lanes quiet = {0}, useful = {0}, *detects = NEW(Lanes, backlog->open.count);
    launch_wsa(planning->meter, planning->expander->inputs, count, wsa);
    for (uint32_t lane = 0; lane < count; lane++)
        bit_put(quiet.word, lane, wsa[lane] <= planning->launch_limit);
    simulator_load(backlog->simulator, planning->expander->inputs, NULL, count);
    simulator_detect(backlog->simulator, backlog->open.at, backlog->open.count, detects);
    for (uint32_t i = 0; i < backlog->open.count; i++)
        for (int w = 0; w < LANE_WORDS; w++) {
            uint64_t lanes = detects[i].word[w] & quiet.word[w];
            useful.word[w] |= lanes & -lanes;
            if (lanes)
                break;
        }
    backlog_drop_lanes(backlog, detects, &useful);
    free(detects);
    return useful;
}

/* Under a launch limit the block passes over all but the quiet patterns that detect something. */
static Block random_block(Planning *planning, uint32_t patterns, Progress *progress) {
    Expander *expander = planning->expander;
    Block block = {BLOCK_SEED, patterns, random_running_seed(planning->chip, &planning->random),
                   .random = true};
    GeneratorState state = generator_from_seed(planning->chip, &block.seed);
    Indices gaps = {0};
    for (uint32_t done = 0, gap = 0; done < patterns && planning->backlog->open.count;) {
        progress_update(progress, done, patterns);
        while (expander->count < MIN(patterns - done, LANE_COUNT))
            expander_queue(expander, &state);
        uint32_t count = expander_expand(expander);
        done += count;
        if (!planning->meter) {
            backlog_drop(planning->backlog, expander->inputs, NULL, count);
            continue;
        }
        Lanes useful = drop_quiet_lanes(planning, count);
        for (uint32_t lane = 0; lane < count; lane++) {
            if (bit_get(useful.word, lane))
                PUSH(gaps, gap);
            gap = bit_get(useful.word, lane) ? 0 : gap + 1;
        }
    }
    if (planning->meter) {
        block.patterns = gaps.count;
        block.passed_over = gaps.at;
    }
    return block;
}

void plan_random_phase(Planning *planning, Blocks *blocks) {
    if (planning->meter && !planning->launch_limit)
        settle_launch_limit(planning);
    Progress progress = {.label = "random patterns"};
    for (uint32_t left = planning->options.random; left;) {
        uint32_t patterns = MIN(left, patterns_per_seed(planning));
        Block block = random_block(planning, patterns, &progress);
        if (block.patterns)
            PUSH(*blocks, block);
        left -= patterns;
    }
    progress_end(&progress);
}
