#include "atpg/guide.h"

/* Reconvergence makes the sums grow without bound; this keeps them finite. */
static const float HARDEST = 1e30f;
/* Of two equal choices, the one through fewer gates has fewer ways to fail. */
static const float GATE_COST = 0.02f;

static void measure_control(Guide *guide, uint32_t node) {
    const View *view = guide->view;
    const Literal *fanin = view->fanins + view->fanin_start[node];
    uint32_t count = view->fanin_start[node + 1] - view->fanin_start[node];
    float *control = guide->control, one = 0, zero = HARDEST;
    if (view->op[node] == OP_XOR) {
        Literal a = fanin[0], b = fanin[1];
        one = MIN(control[a] + control[b ^ 1], control[a ^ 1] + control[b]);
        zero = MIN(control[a] + control[b], control[a ^ 1] + control[b ^ 1]);
    } else {
        for (uint32_t i = 0; i < count; i++) {
            one += control[fanin[i]];
            zero = MIN(zero, control[fanin[i] ^ 1]);
        }
    }
    control[2 * node] = MIN(one + GATE_COST, HARDEST);
    control[2 * node + 1] = MIN(zero + GATE_COST, HARDEST);
}

static double side_cost(const Guide *guide, uint32_t node, Literal side) {
    const float *control = guide->control;
    return guide->view->op[node] == OP_XOR ? MIN(control[side], control[side ^ 1]) : control[side];
}

static void measure_observe(Guide *guide, uint32_t node) {
    const View *view = guide->view;
    double sides = 0;
    for (uint32_t i = view->fanin_start[node]; i < view->fanin_start[node + 1]; i++)
        sides += side_cost(guide, node, view->fanins[i]);
    for (uint32_t i = view->fanin_start[node]; i < view->fanin_start[node + 1]; i++) {
        float *observe = &guide->observe[view->fanins[i] / 2];
        float others = (float)(sides - side_cost(guide, node, view->fanins[i]));
        *observe = MIN(*observe, guide->observe[node] + others + GATE_COST);
    }
}

static void list_edges(Guide *guide) {
    const View *view = guide->view;
    uint32_t *next = duplicate(view->fanout_start, view->node_count, sizeof *next);
    for (uint32_t node = 0; node < view->node_count; node++)
        for (uint32_t i = view->fanin_start[node]; i < view->fanin_start[node + 1]; i++)
            guide->edges[next[view->fanins[i] / 2]++] =
                node << EDGE_NODE_SHIFT | (view->op[node] == OP_XOR ? EDGE_TO_XOR : 0) |
                (view->fanins[i] & EDGE_INVERTS);
    free(next);
}

Guide *guide_new(const View *view) {
    Guide *guide = NEW(Guide, 1);
    *guide = (Guide){view, NEW(uint32_t, view->fanout_start[view->node_count]),
                     NEW(float, 2 * view->node_count), NEW(float, view->node_count)};
    list_edges(guide);
    guide->control[LITERAL_FALSE] = HARDEST;
    for (uint32_t node = 1; node < view->node_count; node++) {
        if (node <= view->input_count)
            guide->control[2 * node] = guide->control[2 * node + 1] = 1;
        else
            measure_control(guide, node);
    }
    for (uint32_t node = 0; node < view_first_output(view); node++)
        guide->observe[node] = HARDEST;
    for (uint32_t node = view->node_count; node-- > 0;)
        measure_observe(guide, node);
    return guide;
}

void guide_free(Guide *guide) {
    free(guide->edges);
    free(guide->control);
    free(guide->observe);
    free(guide);
}
