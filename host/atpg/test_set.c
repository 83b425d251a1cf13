#include "atpg/test_set.h"

#include <string.h>

#include "atpg/compactor.h"
#include "atpg/cover.h"
#include "base/progress.h"
#include "base/random.h"

enum {
    GROWTH_ROUNDS = 6,
    GROWTH_PASSES = 3,
    FILLS = 64,
};

typedef struct {
    const View *view;
    Fill fill;
    Backlog *backlog;
    Random random;
    Lanes *value, *care, *detects;
    Patterns patterns;
} Generation;

void add_cube_pattern(const View *view, const Indices *bits, Patterns *patterns) {
    uint32_t pattern = patterns_add(patterns);
    for (uint32_t i = 0; i < bits->count; i++) {
        ViewInput input = view->inputs[bits->at[i] / 2 - 1];
        patterns_set(patterns, pattern, input.word, input.cell,
                     bits->at[i] & 1 ? LOGIC_0 : LOGIC_1);
    }
}

void copy_view_pattern(const View *view, const Patterns *from, uint32_t pattern, Patterns *to) {
    uint32_t copy = patterns_add(to);
    for (const ViewInput *in = view->inputs; in < view->inputs + view->input_count; in++)
        patterns_set(to, copy, in->word, in->cell, patterns_get(from, pattern, in->word, in->cell));
}

/* Takes turns between targets that share bits with the pattern and any that merely fit. */
static void grow_pattern(Compactor *compactor) {
    Growth growth = {.percent_new = 200, .rounds = GROWTH_ROUNDS};
    compactor_start_pattern(compactor);
    for (uint32_t pass = 0; pass <= GROWTH_PASSES; pass++) {
        uint32_t wanted = pass < GROWTH_PASSES ? 1u << 3 * pass : NONE, cursor = 0;
        for (uint32_t target;
             wanted && (target = compactor_next(compactor, NONE, &cursor)) != NONE;)
            wanted -= compactor_take(compactor, target);
        compactor_grow(compactor, &growth);
    }
}

static uint32_t best_lane(const Generation *generation) {
    const Backlog *backlog = generation->backlog;
    uint64_t scores[FILLS] = {0};
    for (uint32_t i = 0; i < backlog->open.count; i++)
        for (uint64_t lanes = generation->detects[i].word[0]; lanes; lanes &= lanes - 1)
            scores[lowest_one(lanes)] += backlog_worth(backlog, backlog->open.at[i]);
    uint32_t best = 0;
    for (uint32_t lane = 1; lane < FILLS; lane++)
        best = scores[lane] > scores[best] ? lane : best;
    return best;
}

/* Of several random fills, keeps the one that detects most. */
static void add_filled_pattern(Generation *generation, const Indices *bits) {
    const View *view = generation->view;
    Backlog *backlog = generation->backlog;
    for (uint32_t input = 0; input < view->input_count; input++)
        generation->value[input].word[0] = random_next(&generation->random);
    for (uint32_t i = 0; i < bits->count; i++)
        generation->value[bits->at[i] / 2 - 1].word[0] = bits->at[i] & 1 ? 0 : UINT64_MAX;
    simulator_load(backlog->simulator, generation->value, NULL, FILLS);
    simulator_detect(backlog->simulator, backlog->open.at, backlog->open.count,
                     generation->detects);
    uint32_t lane = best_lane(generation), pattern = patterns_add(&generation->patterns);
    backlog_drop_lanes(backlog, generation->detects, &(Lanes){{(uint64_t)1 << lane}});
    for (uint32_t input = 0; input < view->input_count; input++)
        patterns_set(&generation->patterns, pattern, view->inputs[input].word,
                     view->inputs[input].cell, bit_get(generation->value[input].word, lane));
}

static void drop_detected(Generation *generation, uint32_t first) {
    for (; first < generation->patterns.count; first += LANE_COUNT) {
        uint32_t count = MIN(generation->patterns.count - first, LANE_COUNT);
        view_gather(generation->view, &generation->patterns, first, count, generation->value,
                    generation->care);
        backlog_drop(generation->backlog, generation->value, generation->care, count);
    }
}

static void cover_waiting_targets(Generation *generation) {
    Backlog *backlog = generation->backlog;
    Compactor *compactor = compactor_new(backlog);
    Progress progress = {.label = "generating tests"};
    uint32_t total = backlog->open.count;
    while (compactor_next(compactor, NONE, &(uint32_t){0}) != NONE) {
        progress_update(&progress, total - backlog->open.count, total);
        grow_pattern(compactor);
        if (generation->fill == FILL_RANDOM) {
            add_filled_pattern(generation, compactor_bits(compactor));
        } else {
            add_cube_pattern(generation->view, compactor_bits(compactor), &generation->patterns);
            drop_detected(generation, generation->patterns.count - 1);
        }
    }
    progress_end(&progress);
    compactor_free(compactor);
}

static void cover_open_targets(Generation *generation) {
    Backlog *backlog = generation->backlog;
    for (uint32_t stride = NONE; stride > 1;) {
        stride = generation->fill == FILL_X ? 1 : backlog_next_stride(backlog, stride);
        backlog_find_cubes(backlog, SEARCH_QUICK, stride);
        cover_waiting_targets(generation);
    }
    backlog_find_cubes(backlog, SEARCH_THOROUGH, 1);
    cover_waiting_targets(generation);
}

/* Random fill will detect the easy targets on the way, so the hard ones go first. */
static void cover_hard_targets(Generation *generation) {
    const View *view = generation->view;
    Backlog *backlog = generation->backlog;
    for (uint32_t input = 0; input < view->input_count; input++)
        generation->value[input].word[0] = random_next(&generation->random);
    backlog_drop(backlog, generation->value, NULL, FILLS);
    uint8_t *probed = duplicate(backlog->classes, view->target_count, 1);
    cover_open_targets(generation);
    for (uint32_t target = 0; target < view->target_count; target++)
        if (probed[target] == CLASS_DETECTED)
            backlog->classes[target] = CLASS_SKIPPED;
    free(probed);
    backlog_refresh(backlog);
    drop_detected(generation, 0);
}

static Patterns needed_patterns(Generation *generation) {
    const View *view = generation->view;
    Indices detected = {0}, all = {0};
    for (uint32_t target = 0; target < view->target_count; target++)
        if (generation->backlog->classes[target] == CLASS_DETECTED)
            PUSH(detected, target);
    while (all.count < generation->patterns.count)
        PUSH(all, all.count);
    Cover cover = cover_new(view, &detected);
    Simulator *simulator = generation->backlog->simulator;
    for (uint32_t first = 0; first < all.count; first += LANE_COUNT) {
        uint32_t count = MIN(all.count - first, LANE_COUNT);
        view_gather(view, &generation->patterns, first, count, generation->value, generation->care);
        simulator_load(simulator, generation->value, generation->care, count);
        cover_record(&cover, simulator, all.at + first, count);
    }
    Indices chosen = cover_choose(&cover, &all);
    cover_order(&cover, &chosen, NULL);
    Patterns needed = patterns_new(generation->patterns.cell_count);
    for (uint32_t i = 0; i < chosen.count; i++)
        copy_view_pattern(view, &generation->patterns, chosen.at[i], &needed);
    cover_free(&cover);
    free(chosen.at);
    free(detected.at);
    free(all.at);
    return needed;
}

Patterns generate_test_set(const View *view, Fill fill, Pool *pool, uint8_t *classes) {
    memset(classes, CLASS_SKIPPED, view->target_count);
    Generation generation = {.view = view,
                             .fill = fill,
                             .backlog = backlog_new(view, pool, classes),
                             .value = NEW(Lanes, view->input_count),
                             .care = fill == FILL_X ? NEW(Lanes, view->input_count) : NULL,
                             .detects = NEW(Lanes, view->target_count),
                             .patterns = patterns_new(view->circuit->cells.count)};
    if (fill == FILL_RANDOM)
        cover_hard_targets(&generation);
    cover_open_targets(&generation);
    Patterns needed = needed_patterns(&generation);
    patterns_free(&generation.patterns);
    backlog_free(generation.backlog);
    free(generation.value);
    free(generation.care);
    free(generation.detects);
    return needed;
}
