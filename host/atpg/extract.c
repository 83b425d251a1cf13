/* Traces a justified assignment back to the few inputs that it rests on. */
#include "atpg/solver.h"

static bool is_given(const Engine *engine, uint32_t variable) {
    return engine->seen[variable] || engine->level[variable] == LEVEL_FIXED;
}

static void need(Engine *engine, uint32_t variable) {
    if (is_given(engine, variable))
        return;
    INVARIANT(engine->value[variable_literal(variable)] != 0);
    engine->seen[variable] = 1;
    PUSH(engine->marked, variable);
    PUSH(engine->needs, variable);
}

/* Any one false input explains a false AND: best one that is needed anyway. */
static void need_one_false_input(Engine *engine, uint32_t node, bool faulty) {
    const View *view = engine->view;
    uint32_t best = NONE;
    float least = 0;
    for (uint32_t pin = view->fanin_start[node]; pin < view->fanin_start[node + 1]; pin++) {
        Literal good = view->fanins[pin], in = faulty ? faulty_literal(engine, good) : good;
        if (engine->value[in] >= 0)
            continue;
        if (is_given(engine, variable_of(in)))
            return;
        float cost = engine->level[variable_of(in)] == LEVEL_QUESTION
                         ? 0
                         : engine->testability->control[literal_not(good)];
        if (best == NONE || cost < least) {
            best = variable_of(in);
            least = cost;
        }
    }
    INVARIANT(best != NONE);
    need(engine, best);
}

/* Follows a variable that leaves no choice, and puts off a false AND. */
static void trace(Engine *engine, uint32_t variable, Indices *choices) {
    const View *view = engine->view;
    bool faulty = variable >= engine->nodes;
    uint32_t node = faulty ? variable - engine->nodes : variable;
    if (faulty && node == engine->site)
        need(engine, node);
    else if (view->op[node] == OP_AND && engine->value[variable_literal(variable)] < 0)
        PUSH(*choices, variable);
    else
        for (uint32_t pin = view->fanin_start[node]; pin < view->fanin_start[node + 1]; pin++)
            need(engine, variable_of(faulty ? faulty_literal(engine, view->fanins[pin])
                                            : view->fanins[pin]));
}

static void collect_inputs(Engine *engine, bool forced) {
    for (uint32_t i = 0; i < engine->marked.count; i++) {
        uint32_t variable = engine->marked.at[i];
        if (variable <= engine->view->input_count &&
            (engine->level[variable] == LEVEL_QUESTION) == forced)
            PUSH(engine->bits, true_literal(engine, variable));
    }
}

Cube solver_extract(Engine *engine) {
    Indices *choices = &engine->learning.causes;
    uint32_t roots = engine->needs.count;
    choices->count = engine->needs.count = engine->bits.count = 0;
    for (uint32_t i = 0; i < roots; i++)
        need(engine, engine->needs.at[i]);
    for (uint32_t chosen = 0;; chosen++) {
        while (engine->needs.count)
            trace(engine, engine->needs.at[--engine->needs.count], choices);
        if (chosen == choices->count)
            break;
        bool faulty = choices->at[chosen] >= engine->nodes;
        need_one_false_input(engine, choices->at[chosen] - (faulty ? engine->nodes : 0), faulty);
    }
    collect_inputs(engine, true);
    uint32_t forced = engine->bits.count;
    collect_inputs(engine, false);
    while (engine->marked.count)
        engine->seen[engine->marked.at[--engine->marked.count]] = 0;
    return (Cube){engine->bits.at, engine->bits.count, forced};
}
