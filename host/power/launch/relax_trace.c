#include "power/launch/relax_trace.h"

#include <float.h>

/* Dearer than most other ways round, yet finite, since some faults need such a bit. */
static const float AVOIDED_BIT_COST = 64;

struct Tracer {
    const View *view;
    uint64_t *care;
    uint8_t *good, *faulty;
    /* An estimate of the further bits that a node's good value needs; 0 once it is kept. */
    float *cost;
    float *reach;      /* Where the two circuits differ: likewise, to bring the fault there. */
    uint32_t *visited; /* The last `walk` that kept the node's faulty value. */
    uint32_t walk;
    uint64_t *pending;
    Indices differing, stack, faulty_stack;
    Target target;
};

Tracer *tracer_new(const View *view) {
    Tracer *tracer = NEW(Tracer, 1);
    *tracer = (Tracer){.view = view,
                       .good = NEW(uint8_t, view->node_count),
                       .faulty = NEW(uint8_t, view->node_count),
                       .cost = NEW(float, view->node_count),
                       .reach = NEW(float, view->node_count),
                       .visited = NEW(uint32_t, view->node_count),
                       .pending = NEW(uint64_t, WORDS_FOR(view->node_count))};
    return tracer;
}

void tracer_free(Tracer *tracer) {
    free(tracer->good);
    free(tracer->faulty);
    free(tracer->cost);
    free(tracer->reach);
    free(tracer->visited);
    free(tracer->pending);
    free(tracer->differing.at);
    free(tracer->stack.at);
    free(tracer->faulty_stack.at);
    free(tracer);
}

bool tracer_value(const Tracer *tracer, Literal literal) {
    return tracer->good[literal_node(literal)] ^ literal_is_inverted(literal);
}

void tracer_start(Tracer *tracer, const uint64_t *pattern, const uint64_t *avoid, uint64_t *care) {
    const View *view = tracer->view;
    uint8_t *good = tracer->good, *faulty = tracer->faulty;
    float *cost = tracer->cost;
    tracer->care = care;
    for (uint32_t i = 0; i < view->input_count; i++) {
        good[i + 1] = faulty[i + 1] = bit_get(pattern, i);
        cost[i + 1] = bit_get(care, i) ? 0 : avoid && bit_get(avoid, i) ? AVOIDED_BIT_COST : 1;
    }
    static const float unless_zero[2] = {0, FLT_MAX};
    const uint32_t *start = view->fanin_start, *fanins = view->fanins;
    for (uint32_t node = view->input_count + 1, end = view->node_count; node < end; node++) {
        uint32_t ones = 0;
        float costs[2] = {FLT_MAX, 0}; /* Of the cheapest 0, and of all fanins. */
        for (uint32_t pin = start[node]; pin < start[node + 1]; pin++) {
            uint32_t from = literal_node(fanins[pin]),
                     value = good[from] ^ literal_is_inverted(fanins[pin]);
            float as_zero = cost[from] + unless_zero[value];
            ones += value;
            costs[0] = MIN(costs[0], as_zero);
            costs[1] += cost[from];
        }
        bool is_xor = view->op[node] == OP_XOR;
        bool value = is_xor ? ones & 1 : ones == start[node + 1] - start[node];
        good[node] = faulty[node] = value;
        cost[node] = costs[value | is_xor];
    }
}

static uint32_t cheapest_zero(const Tracer *tracer, uint32_t node) {
    const View *view = tracer->view;
    uint32_t best = NONE;
    for (uint32_t pin = view->fanin_start[node]; pin < view->fanin_start[node + 1]; pin++) {
        uint32_t from = literal_node(view->fanins[pin]);
        if (!tracer_value(tracer, view->fanins[pin]) &&
            (best == NONE || tracer->cost[from] < tracer->cost[best]))
            best = from;
    }
    return best;
}

void tracer_keep_net(Tracer *tracer, Literal literal) {
    const View *view = tracer->view;
    PUSH(tracer->stack, literal_node(literal));
    while (tracer->stack.count) {
        uint32_t node = tracer->stack.at[--tracer->stack.count];
        if (tracer->cost[node] == 0)
            continue;
        tracer->cost[node] = 0;
        if (view->op[node] == OP_INPUT)
            bit_put(tracer->care, node - 1, true);
        else if (view->op[node] == OP_AND && !tracer->good[node])
            PUSH(tracer->stack, cheapest_zero(tracer, node));
        else
            for (uint32_t pin = view->fanin_start[node]; pin < view->fanin_start[node + 1]; pin++)
                PUSH(tracer->stack, literal_node(view->fanins[pin]));
    }
}

static bool is_stuck_pin(const Tracer *tracer, uint32_t node, uint32_t pin) {
    return node == tracer->target.node &&
           pin - tracer->view->fanin_start[node] == tracer->target.pin;
}

static bool faulty_pin(const Tracer *tracer, uint32_t node, uint32_t pin) {
    Literal literal = tracer->view->fanins[pin];
    return is_stuck_pin(tracer, node, pin)
               ? tracer->target.stuck
               : tracer->faulty[literal_node(literal)] ^ literal_is_inverted(literal);
}

static bool differs(const Tracer *tracer, uint32_t node) {
    return tracer->good[node] != tracer->faulty[node];
}

static void evaluate_faulty(Tracer *tracer, uint32_t node) {
    const View *view = tracer->view;
    uint32_t first = view->fanin_start[node], end = view->fanin_start[node + 1], ones = 0;
    float path = FLT_MAX, sides = 0;
    for (uint32_t pin = first; pin < end; pin++) {
        uint32_t from = literal_node(view->fanins[pin]);
        ones += faulty_pin(tracer, node, pin);
        if (differs(tracer, from))
            path = MIN(path, tracer->reach[from]);
        else
            sides += tracer->cost[from];
    }
    bool is_site = node == tracer->target.node;
    bool value = view->op[node] == OP_XOR ? ones & 1 : ones == end - first;
    tracer->faulty[node] =
        is_site && tracer->target.pin == PIN_OUTPUT ? tracer->target.stuck : value;
    tracer->reach[node] = is_site ? 0 : path + sides;
}

/* Returns the output that shows the fault most cheaply, or NONE. */
static uint32_t propagate(Tracer *tracer) {
    const View *view = tracer->view;
    uint32_t best = NONE, node = tracer->target.node;
    for (; node != NONE; node = bits_next(tracer->pending, WORDS_FOR(view->node_count), node)) {
        bit_put(tracer->pending, node, false);
        evaluate_faulty(tracer, node);
        if (!differs(tracer, node))
            continue;
        PUSH(tracer->differing, node);
        for (uint32_t i = view->fanout_start[node]; i < view->fanout_start[node + 1]; i++)
            bit_put(tracer->pending, view->fanouts[i], true);
        if (node >= view_first_output(view) &&
            (best == NONE || tracer->reach[node] < tracer->reach[best]))
            best = node;
    }
    return best;
}

/* The pin whose 0 in the faulty circuit is cheapest to keep. */
static uint32_t cheapest_faulty_zero(const Tracer *tracer, uint32_t node) {
    const View *view = tracer->view;
    uint32_t best = NONE;
    float least = 0;
    for (uint32_t pin = view->fanin_start[node]; pin < view->fanin_start[node + 1]; pin++) {
        uint32_t from = literal_node(view->fanins[pin]);
        if (faulty_pin(tracer, node, pin))
            continue;
        bool free_pin = is_stuck_pin(tracer, node, pin) || tracer->visited[from] == tracer->walk;
        float cost = free_pin                ? 0
                     : differs(tracer, from) ? tracer->reach[from]
                                             : tracer->cost[from];
        if (best == NONE || cost < least) {
            best = pin;
            least = cost;
        }
    }
    return best;
}

/* A node above the fault can have its good value for a reason that the fault takes away, so the
   faulty circuit needs a walk of its own. */
static void keep_faulty(Tracer *tracer, uint32_t output) {
    const View *view = tracer->view;
    Indices *stack = &tracer->faulty_stack;
    tracer->walk++;
    PUSH(*stack, output);
    while (stack->count) {
        uint32_t node = stack->at[--stack->count];
        if (tracer->visited[node] == tracer->walk ||
            (node == tracer->target.node && tracer->target.pin == PIN_OUTPUT))
            continue;
        tracer->visited[node] = tracer->walk;
        if (node < tracer->target.node || view->op[node] == OP_INPUT) {
            tracer_keep_net(tracer, node_literal(node));
            continue;
        }
        bool one_will_do = view->op[node] == OP_AND && !tracer->faulty[node];
        uint32_t pin = one_will_do ? cheapest_faulty_zero(tracer, node) : view->fanin_start[node];
        for (uint32_t end = one_will_do ? pin + 1 : view->fanin_start[node + 1]; pin < end; pin++)
            if (!is_stuck_pin(tracer, node, pin))
                PUSH(*stack, literal_node(view->fanins[pin]));
    }
}

void tracer_keep_target(Tracer *tracer, uint32_t target) {
    tracer->target = tracer->view->targets[target];
    tracer_keep_net(tracer, tracer->target.launch);
    uint32_t output = propagate(tracer);
    if (output != NONE) {
        tracer_keep_net(tracer, node_literal(output));
        keep_faulty(tracer, output);
    }
    for (uint32_t i = 0; i < tracer->differing.count; i++)
        tracer->faulty[tracer->differing.at[i]] ^= 1;
    tracer->differing.count = 0;
}
