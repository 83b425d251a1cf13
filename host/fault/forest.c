#include "fault/forest.h"

/* In place of a dominator. Both compare above every node. */
#define IS_ROOT (NONE - 1)
#define UNOBSERVED NONE

static uint32_t common_dominator(const uint32_t *dominators, uint32_t a, uint32_t b) {
    while (a != b && MAX(a, b) != IS_ROOT) {
        if (a < b)
            a = dominators[a];
        else
            b = dominators[b];
    }
    return MAX(a, b);
}

static uint32_t *find_dominators(const View *view) {
    uint32_t *dominators = NEW(uint32_t, view->node_count);
    for (uint32_t n = view->node_count; n-- > 1;) {
        uint32_t found = n >= view_first_output(view) ? IS_ROOT : UNOBSERVED;
        for (uint32_t i = view->fanout_start[n]; i < view->fanout_start[n + 1]; i++) {
            uint32_t reader = view->fanouts[i];
            if (dominators[reader] != UNOBSERVED)
                found = found == UNOBSERVED ? reader : common_dominator(dominators, found, reader);
        }
        dominators[n] = found;
    }
    dominators[0] = IS_ROOT;
    return dominators;
}

/* For each node, a key that its tree shares. An output comes right after its fanin, so that
   propagation learns early which lanes are done. Unobserved nodes come last. */
static uint32_t *tree_keys(const View *view, const uint32_t *dominators) {
    uint32_t *keys = NEW(uint32_t, view->node_count);
    for (uint32_t n = view->node_count; n-- > 0;) {
        if (dominators[n] == UNOBSERVED)
            keys[n] = 2 * view->node_count;
        else if (n >= view_first_output(view))
            keys[n] = view->fanins[view->fanin_start[n]] | 1;
        else
            keys[n] = dominators[n] == IS_ROOT ? 2 * n : keys[dominators[n]];
    }
    return keys;
}

static void renumber(Forest *forest, const uint32_t *dominators) {
    const View *view = forest->view;
    uint32_t *keys = tree_keys(view, dominators);
    uint32_t *start = NEW(uint32_t, 2 * (size_t)view->node_count + 2);
    for (uint32_t n = 0; n < view->node_count; n++)
        start[keys[n] + 1]++;
    for (uint32_t key = 0; key < 2 * view->node_count; key++)
        start[key + 1] += start[key];
    for (uint32_t n = 0; n < view->node_count; n++) {
        forest->node_of[n] = start[keys[n]]++;
        forest->view_node[forest->node_of[n]] = n;
    }
    free(keys);
    free(start);
}

static void fill_gate(Forest *forest, Gate *gate, uint32_t n) {
    const View *view = forest->view;
    uint32_t count = view->fanin_start[n + 1] - view->fanin_start[n];
    const Literal *fanins = view->fanins + view->fanin_start[n];
    if (view->op[n] == OP_INPUT)
        *gate = (Gate){.form = FORM_INPUT, .index = n - 1};
    else if (n >= view_first_output(view))
        *gate = (Gate){.form = FORM_OUTPUT, .index = n - view_first_output(view)};
    else
        *gate =
            (Gate){.form = view->op[n] == OP_XOR ? FORM_XOR : FORM_AND, .index = forest->far.count};
    for (uint32_t i = 0; i < NEAR_FANINS; i++)
        gate->near[i] = i < count ? forest_literal(forest, fanins[i]) : LITERAL_TRUE;
    for (uint32_t i = NEAR_FANINS; i < count; i++, gate->far_count++)
        PUSH(forest->far, forest_literal(forest, fanins[i]));
}

/* Lists each node's observed readers in ascending order, and sets the pin of its link. */
static uint32_t *list_readers(Forest *forest, uint32_t observed, uint32_t *counts) {
    const View *view = forest->view;
    uint32_t *readers = NEW(uint32_t, view->fanin_start[view->node_count]);
    for (uint32_t node = 0; node < observed; node++) {
        uint32_t n = forest->view_node[node];
        for (uint32_t i = view->fanin_start[n]; i < view->fanin_start[n + 1]; i++) {
            uint32_t source = literal_node(view->fanins[i]);
            TreeLink *link = &forest->links[forest->node_of[source]];
            link->pin = counts[source] ? NONE : i - view->fanin_start[n];
            readers[view->fanout_start[source] + counts[source]++] = node;
        }
    }
    return readers;
}

static void pack_fanouts(Forest *forest, uint32_t observed) {
    const View *view = forest->view;
    uint32_t *counts = NEW(uint32_t, view->node_count);
    uint32_t *readers = list_readers(forest, observed, counts);
    for (uint32_t node = 0; node < observed; node++) {
        uint32_t n = forest->view_node[node];
        const uint32_t *own = readers + view->fanout_start[n];
        forest->gates[node].first_fanout = forest->fanouts.count;
        uint64_t bits = 0;
        for (uint32_t i = 0; i < counts[n]; i++) {
            bool is_last = i + 1 == counts[n];
            bits |= (uint64_t)1 << own[i] % 64;
            if (is_last || own[i] / 64 != own[i + 1] / 64) {
                PUSH(forest->fanouts, (Fanouts){bits, own[i] / 64, is_last});
                bits = 0;
            }
        }
    }
    free(readers);
    free(counts);
}

/* Returns the tree of each node. */
static uint32_t *link_trees(Forest *forest, const uint32_t *dominators) {
    uint32_t *tree_of = NEW(uint32_t, forest->view->node_count);
    PUSH(forest->tree_start, 0);
    for (uint32_t node = 0; node < forest->view->node_count; node++) {
        uint32_t dominator = dominators[forest->view_node[node]];
        uint32_t tree = forest->tree_start.count - 1;
        tree_of[node] = dominator == UNOBSERVED ? NONE : tree;
        forest->links[node].dominator = dominator < IS_ROOT ? forest->node_of[dominator] : NONE;
        if (dominator == IS_ROOT) {
            forest->largest_tree =
                MAX(forest->largest_tree, node + 1 - forest->tree_start.at[tree]);
            PUSH(forest->tree_start, node + 1);
        }
    }
    return tree_of;
}

static Probe make_probe(const Forest *forest, const uint32_t *tree_of, const Target *target) {
    const View *view = forest->view;
    uint32_t node = forest->node_of[target->node];
    return (Probe){tree_of[node], node, target->pin,
                   forest_literal(forest, target_excited(view, target)),
                   forest_literal(forest, target->launch)};
}

/* The kernels evaluate in one ascending pass, and carry a flip upwards within its tree. */
static bool is_in_order(const Forest *forest, const uint32_t *tree_of) {
    for (uint32_t node = 1; node < forest->view->node_count; node++) {
        uint32_t dominator = forest->links[node].dominator;
        if (dominator != NONE && (dominator <= node || tree_of[dominator] != tree_of[node]))
            return false;
        for (uint32_t i = 0; i < NEAR_FANINS; i++)
            if (literal_node(forest->gates[node].near[i]) >= node)
                return false;
    }
    return true;
}

Forest forest_new(const View *view) {
    Forest forest = {.view = view,
                     .node_of = NEW(uint32_t, view->node_count),
                     .view_node = NEW(uint32_t, view->node_count),
                     .gates = allocate_aligned(view->node_count, sizeof(Gate)),
                     .links = NEW(TreeLink, view->node_count),
                     .probes = NEW(Probe, view->target_count)};
    uint32_t *dominators = find_dominators(view);
    RESERVE(forest.far, 1);
    renumber(&forest, dominators);
    for (uint32_t node = 0; node < view->node_count; node++)
        fill_gate(&forest, &forest.gates[node], forest.view_node[node]);
    uint32_t *tree_of = link_trees(&forest, dominators);
    INVARIANT(is_in_order(&forest, tree_of));
    pack_fanouts(&forest, forest.tree_start.at[forest.tree_start.count - 1]);
    for (uint32_t t = 0; t < view->target_count; t++)
        forest.probes[t] = make_probe(&forest, tree_of, &view->targets[t]);
    free(tree_of);
    free(dominators);
    return forest;
}

void forest_free(Forest *forest) {
    free(forest->node_of);
    free(forest->view_node);
    free(forest->gates);
    free(forest->far.at);
    free(forest->links);
    free(forest->fanouts.at);
    free(forest->tree_start.at);
    free(forest->probes);
}
