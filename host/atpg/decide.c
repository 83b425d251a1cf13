/* Choices by structure: first a path to an output, then a cause for each value on the trail. */
#include "atpg/solver.h"

#include "base/random.h"

/* A variation scales each cost by a factor in this range. The ends are 13 to 1: enough to reorder
   choices of like cost, while one that is far dearer still comes last. */
enum { LEAST_SHAKE = 16, SHAKE_RANGE = 192 };

static float shaken(const Engine *engine, float cost, uint32_t key) {
    if (!engine->variation)
        return cost;
    return (cost + 1) * (float)(LEAST_SHAKE + hash_add(engine->variation, key) % SHAKE_RANGE);
}

static float cost_to_pass(const Engine *engine, uint32_t node) {
    const View *view = engine->view;
    float cost = engine->testability->observe[node];
    for (uint32_t pin = view->fanin_start[node]; pin < view->fanin_start[node + 1]; pin++) {
        Literal side = view->fanins[pin];
        if (!engine->value[side] && variable_of(side) != engine->path_end)
            cost += engine->testability->control[side];
    }
    return shaken(engine, cost, node);
}

/* The path literal of the fanout that the path has taken, or else of the most promising one. */
static Literal next_on_path(const Engine *engine) {
    const View *view = engine->view;
    uint32_t node = engine->path_end;
    Literal best = NONE;
    float least = 0;
    for (uint32_t i = view->fanout_start[node]; i < view->fanout_start[node + 1]; i++) {
        Literal path = path_literal(engine, view->fanouts[i]);
        if (!engine->in_cone[view->fanouts[i]] || engine->value[path] < 0)
            continue;
        if (engine->value[path] > 0)
            return path;
        float cost = cost_to_pass(engine, view->fanouts[i]);
        if (best == NONE || cost < least) {
            best = path;
            least = cost;
        }
    }
    return best;
}

static Literal extend_path(Engine *engine) {
    while (engine->path_end < view_first_output(engine->view)) {
        Literal next = next_on_path(engine);
        uint32_t node = path_node(engine, variable_of(next));
        if (engine->focus)
            engine->focus = testability_region(engine->testability, node);
        if (!engine->value[next])
            return next;
        engine->path_end = node;
    }
    return NONE;
}

static Literal justify_xor(const Engine *engine, uint32_t node, Literal output, bool faulty) {
    const Literal *in = engine->view->fanins + engine->view->fanin_start[node];
    Literal first = faulty ? faulty_literal(engine, in[0]) : in[0];
    if (engine->value[first])
        return NONE;
    const float *control = engine->testability->control;
    Literal second = in[1] ^ !literal_is_inverted(output); /* What goes with a true first input. */
    return first ^ (shaken(engine, control[in[0]] + control[second], in[0]) >
                    shaken(engine, control[literal_not(in[0])] + control[literal_not(second)],
                           literal_not(in[0])));
}

static Literal justify_and(const Engine *engine, uint32_t node, bool faulty) {
    const View *view = engine->view;
    Literal best = NONE;
    float least = 0;
    for (uint32_t pin = view->fanin_start[node]; pin < view->fanin_start[node + 1]; pin++) {
        Literal good = view->fanins[pin], in = faulty ? faulty_literal(engine, good) : good;
        if (engine->value[in] < 0)
            return NONE;
        if (engine->value[in] > 0)
            continue;
        float cost = shaken(engine, engine->testability->control[literal_not(good)], good);
        if (best == NONE || cost < least) {
            best = literal_not(in);
            least = cost;
        }
    }
    return best;
}

/* What to try so that the literal follows from its gate's inputs; NONE if it does already. */
static Literal justify(const Engine *engine, Literal literal) {
    uint32_t variable = variable_of(literal), nodes = engine->nodes;
    if (variable >= 2 * nodes) {
        /* The path may pass an XOR whose value nothing has settled yet. */
        Literal good = variable_literal(path_node(engine, variable));
        if (literal_is_inverted(literal) || engine->value[good])
            return NONE;
        return good ^ (engine->testability->control[good] >
                       engine->testability->control[literal_not(good)]);
    }
    bool faulty = variable >= nodes;
    uint32_t node = faulty ? variable - nodes : variable;
    uint8_t op = engine->view->op[node];
    if (op == OP_INPUT || (faulty && node == engine->site))
        return NONE;
    if (op == OP_XOR)
        return justify_xor(engine, node, literal, faulty);
    return literal_is_inverted(literal) ? justify_and(engine, node, faulty) : NONE;
}

Literal solver_decide(Engine *engine) {
    Literal choice = engine->site == NONE ? NONE : extend_path(engine);
    while (choice == NONE && engine->justified < engine->assigned) {
        Literal literal = engine->trail[engine->justified];
        engine->inputs_set += variable_of(literal) <= engine->view->input_count;
        choice = justify(engine, literal);
        engine->justified += choice == NONE;
    }
    return choice;
}
