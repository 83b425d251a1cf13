#include "atpg/testability.h"

/* Reconvergence makes the sums grow without bound; this keeps them finite. */
static const float HARDEST = 1e30f;
/* Of two equal choices, the one through fewer gates has fewer ways to fail. */
static const float GATE_COST = 0.02f;

static void measure_control(Testability *testability, uint32_t node) {
    const View *view = testability->view;
    const Literal *fanin = view->fanins + view->fanin_start[node];
    uint32_t count = view->fanin_start[node + 1] - view->fanin_start[node];
    float *control = testability->control, one = 0, zero = HARDEST;
    if (view->op[node] == OP_XOR) {
        Literal a = fanin[0], b = fanin[1];
        one = MIN(control[a] + control[literal_not(b)], control[literal_not(a)] + control[b]);
        zero = MIN(control[a] + control[b], control[literal_not(a)] + control[literal_not(b)]);
    } else {
        for (uint32_t i = 0; i < count; i++) {
            one += control[fanin[i]];
            zero = MIN(zero, control[literal_not(fanin[i])]);
        }
    }
    control[node_literal(node)] = MIN(one + GATE_COST, HARDEST);
    control[literal_not(node_literal(node))] = MIN(zero + GATE_COST, HARDEST);
}

static double side_cost(const Testability *testability, uint32_t node, Literal side) {
    const float *control = testability->control;
    return testability->view->op[node] == OP_XOR ? MIN(control[side], control[literal_not(side)])
                                                 : control[side];
}

static void measure_observe(Testability *testability, uint32_t node) {
    const View *view = testability->view;
    double sides = 0;
    for (uint32_t i = view->fanin_start[node]; i < view->fanin_start[node + 1]; i++)
        sides += side_cost(testability, node, view->fanins[i]);
    for (uint32_t i = view->fanin_start[node]; i < view->fanin_start[node + 1]; i++) {
        float *observe = &testability->observe[literal_node(view->fanins[i])];
        float others = (float)(sides - side_cost(testability, node, view->fanins[i]));
        if (testability->observe[node] + others + GATE_COST < *observe) {
            *observe = testability->observe[node] + others + GATE_COST;
            testability->exit_group[literal_node(view->fanins[i])] = testability->exit_group[node];
        }
    }
}

static void list_edges(Testability *testability) {
    const View *view = testability->view;
    uint32_t *next = duplicate(view->fanout_start, view->node_count, sizeof *next);
    for (uint32_t node = 0; node < view->node_count; node++)
        for (uint32_t i = view->fanin_start[node]; i < view->fanin_start[node + 1]; i++)
            testability->edges[next[literal_node(view->fanins[i])]++] =
                node << EDGE_NODE_SHIFT | (view->op[node] == OP_XOR ? EDGE_TO_XOR : 0) |
                (view->fanins[i] & EDGE_INVERTS);
    free(next);
}

static void spread_to_fanins(const View *view, Lanes *groups) {
    for (uint32_t node = view->node_count; node-- > 0;)
        for (uint32_t i = view->fanin_start[node]; i < view->fanin_start[node + 1]; i++)
            lanes_or(&groups[literal_node(view->fanins[i])], &groups[node]);
}

static void find_regions(Testability *testability) {
    const View *view = testability->view;
    size_t words = WORDS_FOR(view->node_count);
    Lanes *groups = NEW(Lanes, 64 * words);
    for (uint32_t output = 0; output < view->output_count; output++) {
        uint32_t node = view_first_output(view) + output;
        testability->exit_group[node] =
            (uint16_t)((uint64_t)output * LANE_COUNT / view->output_count);
        bit_flip(groups[node].word, testability->exit_group[node]);
    }
    spread_to_fanins(view, groups);
    /* A transition needs the line's value before the launch as well. */
    for (uint32_t node = 0; node < view->circuit->nodes.count; node++)
        lanes_or(&groups[literal_node(view->before[node])],
                 &groups[literal_node(view->after[node])]);
    spread_to_fanins(view, groups);
    testability->regions = NEW(uint64_t, LANE_COUNT * words);
    for (size_t word = 0; word < words; word++)
        for (size_t part = 0; part < LANE_WORDS; part++) {
            uint64_t square[64];
            for (size_t i = 0; i < 64; i++)
                square[i] = groups[64 * word + i].word[part];
            bits_transpose(square);
            for (size_t i = 0; i < 64; i++)
                testability->regions[(64 * part + i) * words + word] = square[i];
        }
    free(groups);
}

Testability *testability_new(const View *view) {
    Testability *testability = NEW(Testability, 1);
    *testability = (Testability){.view = view,
                                 .edges = NEW(uint32_t, view->fanout_start[view->node_count]),
                                 .control = NEW(float, 2 * view->node_count),
                                 .observe = NEW(float, view->node_count),
                                 .exit_group = NEW(uint16_t, view->node_count)};
    find_regions(testability);
    list_edges(testability);
    testability->control[LITERAL_FALSE] = HARDEST;
    for (uint32_t node = 1; node < view->node_count; node++) {
        if (node <= view->input_count)
            testability->control[node_literal(node)] =
                testability->control[literal_not(node_literal(node))] = 1;
        else
            measure_control(testability, node);
    }
    for (uint32_t node = 0; node < view_first_output(view); node++)
        testability->observe[node] = HARDEST;
    for (uint32_t node = view->node_count; node-- > 0;)
        measure_observe(testability, node);
    return testability;
}

void testability_free(Testability *testability) {
    free(testability->edges);
    free(testability->control);
    free(testability->observe);
    free(testability->regions);
    free(testability->exit_group);
    free(testability);
}
