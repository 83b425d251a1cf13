/* Compacts the cubes that no seed takes, and has them delivered as streams or vectors. */
#include "atpg/test_set.h"
#include "base/progress.h"
#include "plan/reseed/planning.h"
#include "plan/stream/cubes.h"
#include "plan/stream/stream.h"

enum {
    /* Each batch costs a seed, and spares the later ones whatever its free bits detect. */
    MIN_BATCH = 16,
    MAX_BATCH = 128,
    BATCH_GROWTH = 4, /* Grows by one part in so many of all cubes, as luck detects ever fewer. */
    /* Of trials for each cube. Later rounds find little that shares enough bits. */
    GROWTH_ROUNDS = 4,
    /* A stream pays for each care bit, so only targets that share bits are worth merging. */
    PERCENT_NEW = 60,
};

static Patterns compact_batch(Planning *planning, Compaction *compaction, uint32_t most) {
    Patterns cubes = patterns_new(planning->view->circuit->cells.count);
    Growth growth = {.percent_new = PERCENT_NEW, .rounds = GROWTH_ROUNDS};
    for (uint32_t target, cursor = 0;
         cubes.count < most && (target = compaction_next(compaction, NONE, &cursor)) != NONE;) {
        compaction_start_pattern(compaction);
        compaction_take(compaction, target);
        compaction_grow(compaction, &growth);
        close_clock_gates(planning, compaction, &growth);
        add_cube_pattern(planning->view, compaction_bits(compaction), &cubes);
    }
    return cubes;
}

/* Gives the cube the lowest WSA of many fills; false if even that breaks the user's limit. */
static bool fill_for_low_wsa(Planning *planning, Patterns *cubes, uint32_t cube) {
    const View *view = planning->view;
    Lanes *inputs = planning->expander->inputs;
    for (uint32_t input = 0; input < view->input_count; input++) {
        Logic bit = patterns_get(cubes, cube, view->inputs[input].word, view->inputs[input].cell);
        for (int w = 0; w < LANE_WORDS; w++)
            inputs[input].word[w] =
                bit == LOGIC_X ? random_next(&planning->random) : -(uint64_t)bit;
    }
    uint64_t wsa[LANE_COUNT];
    launch_wsa(planning->meter, inputs, LANE_COUNT, wsa);
    uint32_t best = 0;
    for (uint32_t lane = 1; lane < LANE_COUNT; lane++)
        best = wsa[lane] < wsa[best] ? lane : best;
    for (uint32_t input = 0; input < view->input_count; input++)
        patterns_set(cubes, cube, view->inputs[input].word, view->inputs[input].cell,
                     bit_get(inputs[input].word, best));
    return wsa[best] <= planning->options.launch_limit;
}

/* Only a pattern that is stated in full is sure to keep a launch limit. */
static Patterns low_wsa_vectors(Planning *planning, Patterns *cubes) {
    Patterns vectors = patterns_new(cubes->cell_count);
    for (uint32_t cube = 0; cube < cubes->count; cube++)
        if (fill_for_low_wsa(planning, cubes, cube))
            copy_view_pattern(planning->view, cubes, cube, &vectors);
    patterns_free(cubes);
    return vectors;
}

static void deliver_batch(Planning *planning, const Patterns *cubes) {
    FaultList *fault_list = planning->fault_list;
    Bursts bursts = {0};
    Patterns delivered = patterns_new(cubes->cell_count);
    StreamOptions options = {.pattern_cost = planning->options.pattern_cost,
                             .cost_context = planning->options.cost_context,
                             .view = planning->view};
    stream_deliver(planning->chip, planning->mode, cubes, &options, fault_list->pool, &bursts,
                   &delivered);
    uint32_t owners[MAX_BATCH], cube = 0;
    for (uint32_t i = 0; i < bursts.count; i++) {
        TopUpBurst made = {bursts.at[i], .care_bits = 0};
        for (uint32_t end = cube + made.burst.patterns; cube < end; cube++) {
            owners[cube] = planning->top_up.count;
            made.care_bits += made.burst.kind == BURST_STREAM ? cubes_care_bits(cubes, cube, 1) : 0;
        }
        PUSH(planning->top_up, made);
    }
    INVARIANT(cube == cubes->count && cube == delivered.count);
    Lanes *inputs = planning->expander->inputs;
    view_gather(planning->view, &delivered, 0, cube, inputs, NULL);
    simulator_load(fault_list->simulator, inputs, NULL, cube);
    cover_record(&planning->cover, fault_list->simulator, owners, cube);
    fault_list_drop(fault_list, inputs, NULL, cube);
    patterns_free(&delivered);
    free(bursts.at);
}

void plan_deliveries(Planning *planning) {
    Compaction *compaction = compaction_new(planning->fault_list);
    Progress progress = {.label = "faults given a stream"};
    uint32_t total = planning->fault_list->open.count;
    for (uint32_t made = 0; compaction_next(compaction, NONE, &(uint32_t){0}) != NONE;) {
        progress_update(&progress, total - planning->fault_list->open.count, total);
        Patterns cubes =
            compact_batch(planning, compaction, MIN(MIN_BATCH + made / BATCH_GROWTH, MAX_BATCH));
        made += cubes.count;
        if (planning->options.launch_limit)
            cubes = low_wsa_vectors(planning, &cubes);
        if (cubes.count)
            deliver_batch(planning, &cubes);
        patterns_free(&cubes);
    }
    progress_end(&progress);
    compaction_free(compaction);
}
