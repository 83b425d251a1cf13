/* Poses a question to the solver, and searches. */
#include "atpg/solver.h"

enum {
    CONFLICTS_IN_FOCUS = 5,          /* After these, foresight is worth its cost. */
    CONFLICTS_BEFORE_ACTIVITY = 100, /* Until then structure decides, which gives smaller cubes. */
    /* Restarts undo a bad choice of path, and cost little, since learned clauses stay. The gaps
       grow by one part in RESTART_GROWTH of all conflicts, so that a long proof can end. */
    RESTART_CONFLICTS = 24,
    RESTART_GROWTH = 16,
};

Engine *engine_new(const Testability *testability) {
    uint32_t nodes = testability->view->node_count;
    size_t variables = 3 * (size_t)nodes;
    Engine *engine = NEW(Engine, 1);
    *engine = (Engine){
        .testability = testability,
        .view = testability->view,
        .nodes = nodes,
        .value = NEW(int8_t, 2 * variables),
        .level = NEW(uint32_t, variables),
        .reason = NEW(Reason, variables),
        .trail = NEW(Literal, variables),
        .site = NONE,
        .in_cone = NEW(uint8_t, nodes),
        .pending = NEW(uint64_t, WORDS_FOR(nodes)),
        .learning = {.watches = NEW(uint32_t, 2 * variables),
                     .activity = NEW(float, variables),
                     .heap_slot = NEW(uint32_t, variables),
                     .was_false = NEW(uint8_t, variables),
                     .bump = 1},
        .seen = NEW(uint8_t, variables),
    };
    engine_unfix_all(engine);
    return engine;
}

void engine_free(Engine *engine) {
    Learning *learning = &engine->learning;
    void *owned[] = {engine->value,
                     engine->level,
                     engine->reason,
                     engine->trail,
                     engine->levels.at,
                     engine->in_cone,
                     engine->cone.at,
                     engine->pending,
                     engine->seen,
                     engine->marked.at,
                     engine->needs.at,
                     engine->bits.at,
                     learning->clauses.at,
                     learning->watches,
                     learning->activity,
                     learning->heap_slot,
                     learning->was_false,
                     learning->heap.at,
                     learning->active.at,
                     learning->learned.at,
                     learning->causes.at,
                     learning->facts.at,
                     engine};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
}

void engine_fix(Engine *engine, const Literal *bits, uint32_t count) {
    INVARIANT(engine->levels.count == LEVEL_FIXED && !engine->learning.remembers);
    bool consistent = true;
    for (uint32_t i = 0; i < count; i++)
        consistent &= imply(engine, bits[i], BY_CHOICE, 0);
    bool settled = solver_propagate(engine);
    INVARIANT(consistent && settled);
    engine->justified = engine->assigned;
}

void engine_unfix_all(Engine *engine) {
    for (uint32_t i = 0; i < engine->assigned; i++)
        engine->value[engine->trail[i]] = engine->value[literal_not(engine->trail[i])] = 0;
    engine->assigned = engine->propagated = 0;
    engine_fix(engine, &(Literal){LITERAL_TRUE}, 1);
}

void engine_remember(Engine *engine, bool on) {
    engine->learning.remembers = on;
    learning_forget(engine);
}

uint64_t engine_work(const Engine *engine) {
    return engine->work;
}

Logic engine_value(const Engine *engine, Literal literal) {
    return !engine->value[literal] ? LOGIC_X : engine->value[literal] > 0 ? LOGIC_1 : LOGIC_0;
}

static bool demand(Engine *engine, Literal literal) {
    PUSH(engine->needs, variable_of(literal));
    return imply(engine, literal, BY_CHOICE, 0);
}

/* Demands of the good circuit all that makes the target's node flip. */
static bool excite(Engine *engine, const Target *target) {
    const View *view = engine->view;
    if (!demand(engine, target->launch))
        return false;
    if (target->pin == PIN_OUTPUT)
        return demand(engine, target_excited(view, target));
    uint32_t first = view->fanin_start[target->node], faulty_pin = first + target->pin;
    if (view->op[target->node] == OP_AND)
        for (uint32_t pin = first; pin < view->fanin_start[target->node + 1]; pin++)
            if (pin != faulty_pin && !demand(engine, view->fanins[pin]))
                return false;
    return demand(engine, target_excited(view, target));
}

static bool is_blocked_by_fixed_bits(const Engine *engine, uint32_t node) {
    const View *view = engine->view;
    if (engine->value[variable_literal(node)] >= 0 || view->op[node] != OP_AND)
        return false;
    for (uint32_t pin = view->fanin_start[node]; pin < view->fanin_start[node + 1]; pin++) {
        Literal in = view->fanins[pin];
        if (engine->value[in] < 0 && engine->level[variable_of(in)] == LEVEL_FIXED &&
            !engine->in_cone[variable_of(in)])
            return true;
    }
    return false;
}

/* Lists, in order, the nodes that the error can reach; false if no output is among them. */
static bool find_cone(Engine *engine) {
    const View *view = engine->view;
    uint64_t *pending = engine->pending;
    uint32_t last = engine->site;
    bit_flip(pending, last);
    for (uint32_t word = last / 64; word <= last / 64; word++)
        while (pending[word]) {
            uint32_t node = word * 64 + lowest_one(pending[word]);
            pending[word] &= pending[word] - 1;
            if (node != engine->site && is_blocked_by_fixed_bits(engine, node))
                continue;
            engine->in_cone[node] = 1;
            PUSH(engine->cone, node);
            for (uint32_t i = view->fanout_start[node]; i < view->fanout_start[node + 1]; i++) {
                pending[view->fanouts[i] / 64] |= (uint64_t)1 << view->fanouts[i] % 64;
                last = MAX(last, view->fanouts[i]);
            }
        }
    return engine->cone.at[engine->cone.count - 1] >= view_first_output(view);
}

/* Nodes from which no output can be reached need no faulty copy. */
static void trim_cone(Engine *engine) {
    const View *view = engine->view;
    for (uint32_t i = engine->cone.count; i-- > 0;) {
        uint32_t node = engine->cone.at[i];
        bool leads_out = node >= view_first_output(view);
        for (uint32_t f = view->fanout_start[node]; !leads_out && f < view->fanout_start[node + 1];
             f++)
            leads_out = engine->in_cone[view->fanouts[f]];
        engine->in_cone[node] = leads_out;
    }
}

static bool pose_target(Engine *engine, const Target *target) {
    if (!excite(engine, target) || !solver_propagate(engine))
        return false;
    engine->site = engine->path_end = target->node;
    if (!find_cone(engine))
        return false;
    trim_cone(engine);
    for (uint32_t i = 0; i < engine->cone.count; i++) {
        uint32_t node = engine->cone.at[i];
        if (engine->in_cone[node] && engine->value[variable_literal(node)] &&
            !solver_check_faulty_gate(engine, node))
            return false;
    }
    return imply(engine, path_literal(engine, engine->site), BY_CHOICE, 0) &&
           solver_propagate(engine);
}

static Answer search(Engine *engine, Effort effort) {
    uint32_t conflicts = 0, restart_at = RESTART_CONFLICTS;
    for (;;) {
        if (!solver_propagate(engine)) {
            if (engine->levels.count == LEVEL_QUESTION)
                return ANSWER_NONE;
            if (conflicts++ == effort.conflicts)
                return ANSWER_UNDECIDED;
            learn_clause(engine);
            continue;
        }
        if (engine->focus && conflicts >= CONFLICTS_IN_FOCUS) {
            solver_backtrack(engine, LEVEL_QUESTION);
            engine->propagated = engine->levels.at[0].trail;
            engine->focus = NULL;
            continue;
        }
        if (conflicts >= restart_at) {
            restart_at = conflicts + RESTART_CONFLICTS + conflicts / RESTART_GROWTH;
            solver_backtrack(engine, LEVEL_QUESTION);
        }
        Literal choice = conflicts >= CONFLICTS_BEFORE_ACTIVITY ? learning_suggest(engine) : NONE;
        if (choice == NONE)
            choice = solver_decide(engine);
        if (choice == NONE)
            return ANSWER_FOUND;
        if (effort.inputs && engine->inputs_set > effort.inputs)
            return ANSWER_UNDECIDED;
        INVARIANT(!engine->value[choice]);
        solver_open_level(engine);
        imply(engine, choice, BY_CHOICE, 0);
    }
}

static void begin(Engine *engine, uint32_t variation) {
    INVARIANT(engine->levels.count == LEVEL_FIXED && engine->site == NONE && !engine->cone.count);
    engine->variation = variation;
    engine->needs.count = 0;
    solver_open_level(engine);
    for (uint32_t i = 0; i < engine->learning.facts.count; i++)
        imply(engine, engine->learning.facts.at[i], BY_CHOICE, 0);
}

static bool error_is_at(const Engine *engine, uint32_t node) {
    Literal good = node_literal(node);
    return engine->value[good] * engine->value[faulty_literal(engine, good)] < 0;
}

static Answer finish(Engine *engine, Answer answer, Cube *cube) {
    if (answer == ANSWER_FOUND && engine->site != NONE) {
        INVARIANT(engine->path_end >= view_first_output(engine->view));
        INVARIANT(error_is_at(engine, engine->path_end));
        PUSH(engine->needs, engine->path_end);
        PUSH(engine->needs, faulty_variable(engine, engine->path_end));
    }
    *cube = answer == ANSWER_FOUND ? solver_extract(engine) : (Cube){0};
    learning_forget(engine);
    solver_backtrack(engine, LEVEL_FIXED);
    while (engine->cone.count)
        engine->in_cone[engine->cone.at[--engine->cone.count]] = 0;
    engine->site = NONE;
    engine->focus = NULL;
    return answer;
}

Answer engine_test(Engine *engine, uint32_t target, Effort effort, Cube *cube) {
    begin(engine, effort.variation);
    engine->focus = testability_region(engine->testability, engine->view->targets[target].node);
    bool possible = pose_target(engine, &engine->view->targets[target]);
    return finish(engine, possible ? search(engine, effort) : ANSWER_NONE, cube);
}

Answer engine_justify(Engine *engine, Literal literal, Effort effort, Cube *cube) {
    begin(engine, effort.variation);
    bool possible = demand(engine, literal);
    return finish(engine, possible ? search(engine, effort) : ANSWER_NONE, cube);
}

Answer engine_explain(Engine *engine, uint32_t target, const Indices *inputs, Cube *cube) {
    begin(engine, 0);
    bool possible = pose_target(engine, &engine->view->targets[target]);
    solver_open_level(engine);
    for (uint32_t i = 0; possible && i < inputs->count; i++)
        possible = imply(engine, inputs->at[i], BY_CHOICE, 0);
    return finish(engine, possible ? search(engine, (Effort){0}) : ANSWER_UNDECIDED, cube);
}
