#include "atpg/prover.h"

#include <ccadical.h>

enum { SATISFIABLE = 10, UNSATISFIABLE = 20 };

struct Prover {
    const View *view;
    uint32_t target;
    CCaDiCaL *sat;
    int variables;
    int *good, *faulty; /* For each node, its SAT variable or 0. */
    int first_choice;
    Indices inputs;
};

static void add_clause(Prover *prover, int a, int b, int c) {
    int literals[] = {a, b, c};
    for (size_t i = 0; i < COUNT_OF(literals) && literals[i]; i++)
        ccadical_add(prover->sat, literals[i]);
    ccadical_add(prover->sat, 0);
}

static void add_xor(Prover *prover, int out, int a, int b) {
    add_clause(prover, -out, a, b);
    add_clause(prover, -out, -a, -b);
    add_clause(prover, out, -a, b);
    add_clause(prover, out, a, -b);
}

static int sat_literal(Prover *prover, Literal literal, bool faulty) {
    uint32_t node = literal_node(literal);
    if (!prover->good[node])
        prover->good[node] = ++prover->variables;
    int variable = faulty && prover->faulty[node] ? prover->faulty[node] : prover->good[node];
    return literal_is_inverted(literal) ? -variable : variable;
}

static void add_gate(Prover *prover, uint32_t node, bool faulty) {
    const View *view = prover->view;
    const Literal *in = view->fanins + view->fanin_start[node];
    uint32_t count = view->fanin_start[node + 1] - view->fanin_start[node];
    int out = sat_literal(prover, node_literal(node), faulty);
    if (view->op[node] == OP_XOR) {
        int a = sat_literal(prover, in[0], faulty);
        add_xor(prover, out, a, sat_literal(prover, in[1], faulty));
        return;
    }
    for (uint32_t i = 0; i < count; i++)
        add_clause(prover, -out, sat_literal(prover, in[i], faulty), 0);
    for (uint32_t i = 0; i < count; i++)
        ccadical_add(prover->sat, -sat_literal(prover, in[i], faulty));
    add_clause(prover, out, 0, 0);
}

static void add_excitation(Prover *prover, const Target *target) {
    const View *view = prover->view;
    add_clause(prover, sat_literal(prover, target->launch, false), 0, 0);
    if (target->pin == PIN_OUTPUT) {
        add_clause(prover, sat_literal(prover, target_excited(view, target), false), 0, 0);
        return;
    }
    uint32_t first = view->fanin_start[target->node];
    for (uint32_t pin = first; pin < view->fanin_start[target->node + 1]; pin++) {
        bool is_faulty = pin == first + target->pin;
        if (is_faulty || view->op[target->node] == OP_AND)
            add_clause(prover,
                       sat_literal(prover, view->fanins[pin] ^ (is_faulty && target->stuck), false),
                       0, 0);
    }
}

/* The variable after a node's faulty one says that the error's path runs through the node. */
static void add_cone(Prover *prover, uint32_t site) {
    const View *view = prover->view;
    int *faulty = prover->faulty;
    faulty[site] = prover->variables + 1;
    prover->variables += 2;
    add_clause(prover, faulty[site] + 1, 0, 0);
    for (uint32_t node = site; node < view->node_count; node++) {
        if (!faulty[node])
            continue;
        int good = sat_literal(prover, node_literal(node), false), path = faulty[node] + 1;
        add_clause(prover, -path, good, faulty[node]);
        add_clause(prover, -path, -good, -faulty[node]);
        if (node != site)
            add_gate(prover, node, true);
        if (node >= view_first_output(view))
            continue;
        for (uint32_t i = view->fanout_start[node]; i < view->fanout_start[node + 1]; i++) {
            if (!faulty[view->fanouts[i]]) {
                faulty[view->fanouts[i]] = prover->variables + 1;
                prover->variables += 2;
            }
            ccadical_add(prover->sat, faulty[view->fanouts[i]] + 1);
        }
        add_clause(prover, -path, 0, 0);
    }
}

Prover *prover_new(const View *view, uint32_t target) {
    Prover *prover = NEW(Prover, 1);
    *prover = (Prover){.view = view,
                       .target = target,
                       .sat = ccadical_init(),
                       .good = NEW(int, view->node_count),
                       .faulty = NEW(int, view->node_count)};
    ccadical_set_option(prover->sat, "quiet", 1);
    add_clause(prover, sat_literal(prover, LITERAL_TRUE, false), 0, 0);
    add_excitation(prover, &view->targets[target]);
    add_cone(prover, view->targets[target].node);
    for (uint32_t node = view->node_count - 1; node > view->input_count; node--)
        if (prover->good[node])
            add_gate(prover, node, false);
    return prover;
}

void prover_free(Prover *prover) {
    ccadical_release(prover->sat);
    free(prover->good);
    free(prover->faulty);
    free(prover->inputs.at);
    free(prover);
}

/* A SAT literal that is true when an odd number of the bits are. */
static int add_parity(Prover *prover, const Indices *bits) {
    int sum = sat_literal(prover, bits->at[0], false);
    for (uint32_t i = 1; i < bits->count; i++) {
        int next = ++prover->variables;
        add_xor(prover, next, sum, sat_literal(prover, bits->at[i], false));
        sum = next;
    }
    return sum;
}

void prover_require_parity(Prover *prover, const Indices *bits, bool odd) {
    int sum = add_parity(prover, bits);
    add_clause(prover, odd ? sum : -sum, 0, 0);
}

void prover_require_parity_by_case(Prover *prover, const Indices *bits, const uint64_t *table,
                                   uint32_t choice_bits) {
    int sum = add_parity(prover, bits);
    if (!prover->first_choice) {
        prover->first_choice = prover->variables + 1;
        prover->variables += (int)choice_bits;
    }
    for (uint32_t choice = 0; choice < 1u << choice_bits; choice++) {
        for (uint32_t bit = 0; bit < choice_bits; bit++)
            ccadical_add(prover->sat,
                         (choice >> bit & 1 ? -1 : 1) * (prover->first_choice + (int)bit));
        add_clause(prover, bit_get(table, choice) ? sum : -sum, 0, 0);
    }
}

Answer prover_solve(Prover *prover, uint32_t conflicts, Engine *engine, Cube *cube) {
    ccadical_limit(prover->sat, "conflicts", (int)conflicts);
    int status = ccadical_solve(prover->sat);
    if (status != SATISFIABLE)
        return status == UNSATISFIABLE ? ANSWER_NONE : ANSWER_UNDECIDED;
    prover->inputs.count = 0;
    for (uint32_t node = 1; node <= prover->view->input_count; node++)
        if (prover->good[node])
            PUSH(prover->inputs,
                 node_literal(node) + (ccadical_val(prover->sat, prover->good[node]) < 0));
    return engine_explain(engine, prover->target, &prover->inputs, cube);
}
