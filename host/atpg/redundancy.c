#include "atpg/redundancy.h"

#include "atpg/fault_list.h"
#include "base/random.h"

/* Each round of random patterns costs less than a few searches, but later ones find little. */
enum { RANDOM_ROUNDS = 4 };

static void drop_easy_targets(FaultList *fault_list) {
    Random random = {0};
    Lanes *values = NEW(Lanes, fault_list->view->input_count);
    for (int round = 0; round < RANDOM_ROUNDS; round++) {
        for (uint32_t input = 0; input < fault_list->view->input_count; input++)
            for (int w = 0; w < LANE_WORDS; w++)
                values[input].word[w] = random_next(&random);
        fault_list_drop(fault_list, values, NULL, LANE_COUNT);
    }
    free(values);
}

TargetStatus *decide_redundancy(const Circuit *circuit, const Indices *faults, Pool *pool) {
    TargetStatus *answers = NEW(TargetStatus, faults->count);
    if (!faults->count)
        return answers;
    View *view = view_new(circuit, &(ViewOptions){.model = FAULT_STUCK_AT});
    TargetStatus *known = NEW(TargetStatus, view->target_count);
    for (uint32_t target = 0; target < view->target_count; target++)
        known[target] = TARGET_DETECTED;
    for (uint32_t i = 0; i < faults->count; i++)
        known[view->target_of[faults->at[i]]] = TARGET_OPEN;
    FaultList *fault_list = fault_list_new(view, pool, known);
    drop_easy_targets(fault_list);
    fault_list_find_cubes(fault_list, SEARCH_QUICK, 1);
    fault_list_find_cubes(fault_list, SEARCH_THOROUGH, 1);
    for (uint32_t i = 0; i < faults->count; i++) {
        TargetStatus status = fault_list->status[view->target_of[faults->at[i]]];
        answers[i] = status == TARGET_OPEN ? TARGET_DETECTED : status;
    }
    fault_list_free(fault_list);
    free(known);
    view_free(view);
    return answers;
}
