/* Implications through the gates of the good and the faulty circuit, and along the error's path. */
#include "atpg/solver.h"

#define HOT static inline __attribute__((always_inline))

HOT Literal pin_literal(const Engine *engine, uint32_t pin, bool faulty) {
    Literal good = engine->view->fanins[pin];
    return faulty ? faulty_literal(engine, good) : good;
}

HOT Literal output_literal(const Engine *engine, uint32_t node, bool faulty) {
    return variable_literal(faulty ? faulty_variable(engine, node) : node);
}

HOT bool check_and(Engine *engine, uint32_t node, bool faulty) {
    uint32_t first = engine->view->fanin_start[node], end = engine->view->fanin_start[node + 1];
    Literal out = output_literal(engine, node, faulty), last_open = 0;
    uint32_t open = 0;
    for (uint32_t pin = first; pin < end; pin++) {
        Literal in = pin_literal(engine, pin, faulty);
        if (engine->value[in] < 0)
            return imply(engine, literal_not(out), BY_LITERAL, literal_not(in));
        if (!engine->value[in]) {
            open++;
            last_open = in;
        }
    }
    if (!open)
        return imply(engine, out, BY_GATE, variable_of(out));
    if (engine->value[out] < 0 && open == 1)
        return imply(engine, literal_not(last_open), BY_GATE, variable_of(out));
    if (engine->value[out] > 0)
        for (uint32_t pin = first; pin < end; pin++)
            if (!imply(engine, pin_literal(engine, pin, faulty), BY_LITERAL, out))
                return false;
    return true;
}

HOT bool check_xor(Engine *engine, uint32_t node, bool faulty) {
    uint32_t first = engine->view->fanin_start[node];
    Literal out = output_literal(engine, node, faulty);
    Literal a = pin_literal(engine, first, faulty), b = pin_literal(engine, first + 1, faulty);
    const int8_t *value = engine->value;
    if (value[a] && value[b])
        return imply(engine, out ^ (value[a] == value[b]), BY_GATE, variable_of(out));
    if (value[out] && value[a])
        return imply(engine, b ^ (value[a] == value[out]), BY_GATE, variable_of(out));
    if (value[out] && value[b])
        return imply(engine, a ^ (value[b] == value[out]), BY_GATE, variable_of(out));
    return true;
}

HOT bool check_gate(Engine *engine, uint32_t node, bool faulty) {
    uint8_t op = engine->view->op[node];
    if (op == OP_INPUT || (faulty && node == engine->site))
        return true;
    return op == OP_XOR ? check_xor(engine, node, faulty) : check_and(engine, node, faulty);
}

bool solver_check_faulty_gate(Engine *engine, uint32_t node) {
    return check_gate(engine, node, true);
}

/* The literal has become true, and this edge takes it into a gate. */
HOT bool check_edge(Engine *engine, uint32_t edge, Literal literal, bool faulty) {
    uint32_t node = edge >> EDGE_NODE_SHIFT;
    if (edge & EDGE_TO_XOR)
        return check_xor(engine, node, faulty);
    if ((edge ^ literal) & EDGE_INVERTS)
        return imply(engine, literal_not(output_literal(engine, node, faulty)), BY_LITERAL,
                     literal);
    return check_and(engine, node, faulty);
}

static bool check_differ(Engine *engine, uint32_t node) {
    const int8_t *value = engine->value;
    Literal good = variable_literal(node), faulty = output_literal(engine, node, true);
    Literal path = path_literal(engine, node);
    if (value[good] && value[faulty])
        return value[good] != value[faulty] || imply(engine, literal_not(path), BY_DIFFER, node);
    if (value[path] <= 0)
        return true;
    if (value[good])
        return imply(engine, faulty ^ (value[good] > 0), BY_DIFFER, node);
    return !value[faulty] || imply(engine, good ^ (value[faulty] > 0), BY_DIFFER, node);
}

static bool check_path(Engine *engine, uint32_t node) {
    const View *view = engine->view;
    Literal here = path_literal(engine, node), only = NONE;
    if (engine->value[here] < 0 || node >= view_first_output(view))
        return true;
    for (uint32_t i = view->fanout_start[node]; i < view->fanout_start[node + 1]; i++) {
        Literal next = path_literal(engine, view->fanouts[i]);
        if (!engine->in_cone[view->fanouts[i]] || engine->value[next] < 0 || next == only)
            continue;
        if (engine->value[next] > 0 || only != NONE || !engine->value[here])
            return true;
        only = next;
    }
    return imply(engine, only == NONE ? literal_not(here) : only, BY_PATH, node);
}

HOT bool propagate_value(Engine *engine, Literal literal, uint32_t node, bool faulty) {
    if (!check_gate(engine, node, faulty))
        return false;
    bool in_cone = engine->in_cone[node];
    bool feeds_faulty = faulty || (!in_cone && engine->cone.count);
    const uint64_t *focus = engine->focus;
    const uint32_t *edges = engine->testability->edges, *start = engine->view->fanout_start;
    for (uint32_t i = start[node], end = start[node + 1]; i < end; i++) {
        uint32_t fanout = edges[i] >> EDGE_NODE_SHIFT;
        bool in_focus = !focus || bit_get(focus, fanout);
        if (!faulty && (in_focus || engine->value[variable_literal(fanout)]) &&
            !check_edge(engine, edges[i], literal, false))
            return false;
        if (feeds_faulty && engine->in_cone[fanout] && fanout != engine->site &&
            (in_focus || engine->value[output_literal(engine, fanout, true)]) &&
            !check_edge(engine, edges[i], literal, true))
            return false;
    }
    return !in_cone || check_differ(engine, node);
}

static bool propagate_path(Engine *engine, Literal literal, uint32_t node) {
    const View *view = engine->view;
    bool on_path = !literal_is_inverted(literal), needs_sides = on_path && view->op[node] == OP_AND;
    if (on_path && !(check_differ(engine, node) && check_path(engine, node)))
        return false;
    if (node == engine->site)
        return true;
    for (uint32_t pin = view->fanin_start[node]; pin < view->fanin_start[node + 1]; pin++) {
        Literal in = view->fanins[pin];
        if (engine->in_cone[variable_of(in)]
                ? !on_path && !check_path(engine, variable_of(in))
                : needs_sides && !imply(engine, in, BY_LITERAL, literal))
            return false;
    }
    return true;
}

bool solver_propagate(Engine *engine) {
    while (engine->propagated < engine->assigned) {
        Literal literal = engine->trail[engine->propagated++];
        INVARIANT(engine->value[literal] > 0);
        engine->work++;
        uint32_t variable = variable_of(literal), nodes = engine->nodes;
        bool ok = variable < nodes ? propagate_value(engine, literal, variable, false)
                  : variable < 2 * nodes
                      ? propagate_value(engine, literal, variable - nodes, true)
                      : propagate_path(engine, literal, path_node(engine, variable));
        if (!ok ||
            (engine->learning.clauses.count && !learning_propagate(engine, literal_not(literal))))
            return false;
    }
    return true;
}

void solver_open_level(Engine *engine) {
    PUSH(engine->levels,
         (Level){engine->assigned, engine->justified, engine->path_end, engine->inputs_set});
}

void solver_backtrack(Engine *engine, uint32_t level) {
    if (engine->levels.count <= level)
        return;
    Level undone = engine->levels.at[level];
    INVARIANT(undone.justified <= undone.trail && undone.trail <= engine->assigned);
    bool learning = engine->learning.active.count;
    for (uint32_t i = undone.trail; i < engine->assigned; i++) {
        Literal literal = engine->trail[i];
        engine->value[literal] = engine->value[literal_not(literal)] = 0;
        if (learning && engine->learning.activity[variable_of(literal)] > 0)
            learning_release(engine, literal);
    }
    engine->assigned = engine->propagated = undone.trail;
    engine->justified = undone.justified;
    engine->path_end = undone.path_end;
    engine->inputs_set = undone.inputs_set;
    engine->levels.count = level;
}
