#include "atpg/test_set.h"

#include <string.h>

#include "atpg/compaction.h"
#include "atpg/cover.h"
#include "base/progress.h"
#include "base/random.h"

enum {
    /* Of trials, in each pass. Later rounds find less, since the best targets go first. */
    GROWTH_ROUNDS = 6,
    /* The passes start from 1, 8 and 64 cubes, and a last one takes all that fit. Few at first
       leave the engine the freedom to share bits. */
    GROWTH_PASSES = 3,
    /* Only the number of patterns counts here, so a target may take twice the bits of its cube. */
    PERCENT_NEW = 200,
    /* One word of lanes, which the narrow kernel simulates at the cost of one pattern. */
    FILLS = 64,
};

typedef struct {
    const View *view;
    Fill fill;
    FaultList *fault_list;
    Random random;
    Lanes *value, *care, *detects;
    Patterns patterns;
} Generation;

void add_cube_pattern(const View *view, const Indices *bits, Patterns *patterns) {
    uint32_t pattern = patterns_add(patterns);
    for (uint32_t i = 0; i < bits->count; i++) {
        ViewInput input = view->inputs[literal_input(bits->at[i])];
        patterns_set(patterns, pattern, input.word, input.cell, literal_value(bits->at[i]));
    }
}

void copy_view_pattern(const View *view, const Patterns *from, uint32_t pattern, Patterns *to) {
    uint32_t copy = patterns_add(to);
    for (const ViewInput *in = view->inputs; in < view->inputs + view->input_count; in++)
        patterns_set(to, copy, in->word, in->cell, patterns_get(from, pattern, in->word, in->cell));
}

/* Takes turns between targets that share bits with the pattern and any that merely fit. */
static void grow_pattern(Compaction *compaction) {
    Growth growth = {.percent_new = PERCENT_NEW, .rounds = GROWTH_ROUNDS};
    compaction_start_pattern(compaction);
    for (uint32_t pass = 0; pass <= GROWTH_PASSES; pass++) {
        uint32_t wanted = pass < GROWTH_PASSES ? 1u << 3 * pass : NONE, cursor = 0;
        for (uint32_t target;
             wanted && (target = compaction_next(compaction, NONE, &cursor)) != NONE;)
            wanted -= compaction_take(compaction, target);
        compaction_grow(compaction, &growth);
    }
}

static uint32_t best_lane(const Generation *generation) {
    const FaultList *fault_list = generation->fault_list;
    uint64_t scores[FILLS] = {0};
    for (uint32_t i = 0; i < fault_list->open.count; i++)
        for (uint64_t lanes = generation->detects[i].word[0]; lanes; lanes &= lanes - 1)
            scores[lowest_one(lanes)] += fault_list_worth(fault_list, fault_list->open.at[i]);
    uint32_t best = 0;
    for (uint32_t lane = 1; lane < FILLS; lane++)
        best = scores[lane] > scores[best] ? lane : best;
    return best;
}

/* Of several random fills, keeps the one that detects most. */
static void add_filled_pattern(Generation *generation, const Indices *bits) {
    const View *view = generation->view;
    FaultList *fault_list = generation->fault_list;
    for (uint32_t input = 0; input < view->input_count; input++)
        generation->value[input].word[0] = random_next(&generation->random);
    for (uint32_t i = 0; i < bits->count; i++)
        generation->value[literal_input(bits->at[i])].word[0] =
            -(uint64_t)literal_value(bits->at[i]);
    simulator_load(fault_list->simulator, generation->value, NULL, FILLS);
    simulator_detect(fault_list->simulator, fault_list->open.at, fault_list->open.count,
                     generation->detects);
    uint32_t lane = best_lane(generation), pattern = patterns_add(&generation->patterns);
    fault_list_drop_lanes(fault_list, generation->detects, &(Lanes){{(uint64_t)1 << lane}});
    for (uint32_t input = 0; input < view->input_count; input++)
        patterns_set(&generation->patterns, pattern, view->inputs[input].word,
                     view->inputs[input].cell, bit_get(generation->value[input].word, lane));
}

static void drop_detected(Generation *generation, uint32_t first) {
    for (; first < generation->patterns.count; first += LANE_COUNT) {
        uint32_t count = MIN(generation->patterns.count - first, LANE_COUNT);
        view_gather(generation->view, &generation->patterns, first, count, generation->value,
                    generation->care);
        fault_list_drop(generation->fault_list, generation->value, generation->care, count);
    }
}

static void cover_waiting_targets(void *context) {
    Generation *generation = context;
    FaultList *fault_list = generation->fault_list;
    Compaction *compaction = compaction_new(fault_list);
    Progress progress = {.label = "generating tests"};
    uint32_t total = fault_list->open.count;
    while (compaction_next(compaction, NONE, &(uint32_t){0}) != NONE) {
        progress_update(&progress, total - fault_list->open.count, total);
        grow_pattern(compaction);
        if (generation->fill == FILL_RANDOM) {
            add_filled_pattern(generation, compaction_bits(compaction));
        } else {
            add_cube_pattern(generation->view, compaction_bits(compaction), &generation->patterns);
            drop_detected(generation, generation->patterns.count - 1);
        }
    }
    progress_end(&progress);
    compaction_free(compaction);
}

static void cover_open_targets(Generation *generation) {
    fault_list_work_off(generation->fault_list, generation->fill == FILL_RANDOM,
                        cover_waiting_targets, generation);
}

/* Random fill will detect the easy targets on the way, so the hard ones go first. */
static void cover_hard_targets(Generation *generation) {
    const View *view = generation->view;
    FaultList *fault_list = generation->fault_list;
    for (uint32_t input = 0; input < view->input_count; input++)
        generation->value[input].word[0] = random_next(&generation->random);
    fault_list_drop(fault_list, generation->value, NULL, FILLS);
    TargetStatus *probed = fault_list_snapshot(fault_list);
    cover_open_targets(generation);
    for (uint32_t target = 0; target < view->target_count; target++)
        if (probed[target] == TARGET_DETECTED)
            fault_list_reopen(fault_list, target);
    free(probed);
    fault_list_refresh(fault_list);
    drop_detected(generation, 0);
}

static Patterns needed_patterns(Generation *generation) {
    const View *view = generation->view;
    Indices detected = {0}, all = {0};
    for (uint32_t target = 0; target < view->target_count; target++)
        if (generation->fault_list->status[target] == TARGET_DETECTED)
            PUSH(detected, target);
    while (all.count < generation->patterns.count)
        PUSH(all, all.count);
    Cover cover = cover_new(view, &detected);
    Simulator *simulator = generation->fault_list->simulator;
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

Patterns generate_test_set(const View *view, Fill fill, Pool *pool, TargetStatus *status) {
    Generation generation = {.view = view,
                             .fill = fill,
                             .fault_list = fault_list_new(view, pool, NULL),
                             .value = NEW(Lanes, view->input_count),
                             .care = fill == FILL_X ? NEW(Lanes, view->input_count) : NULL,
                             .detects = NEW(Lanes, view->target_count),
                             .patterns = patterns_new(view->circuit->cells.count)};
    if (fill == FILL_RANDOM)
        cover_hard_targets(&generation);
    cover_open_targets(&generation);
    Patterns needed = needed_patterns(&generation);
    memcpy(status, generation.fault_list->status, view->target_count * sizeof *status);
    INVARIANT(faults_with_status(view, status, TARGET_OPEN) == 0);
    patterns_free(&generation.patterns);
    fault_list_free(generation.fault_list);
    free(generation.value);
    free(generation.care);
    free(generation.detects);
    return needed;
}
