/* A view laid out for fault simulation. Private to the simulator.

   A node's dominator is the first node on all its paths to the outputs. These links form trees,
   of which fan-out-free regions are the simplest parts. A fault inside a tree leaves it only by
   flipping the root, so the logic beyond is simulated once for the whole tree. Nodes are renumbered
   so that each tree is one run that ends in its root, and still follow the nodes that feed them. */
#ifndef LBIST_FAULT_FOREST_H
#define LBIST_FAULT_FOREST_H

#include "fault/view.h"

/* Few cells have more inputs, and a Gate then fills half a cache line. */
enum { NEAR_FANINS = 4 };

typedef enum { FORM_AND, FORM_XOR, FORM_INPUT, FORM_OUTPUT /* An AND as well. */ } GateForm;

typedef struct {
    /* Padded with LITERAL_TRUE, so that most gates are evaluated without a branch. */
    Literal near[NEAR_FANINS];
    uint32_t far_count; /* Further fanins. */
    uint32_t index;     /* Where those start; or which input or output of the view it is. */
    uint32_t first_fanout;
    GateForm form;
} Gate;

/* Up to 64 fanouts at once, as they lie in a bit vector of the nodes. */
typedef struct {
    uint64_t bits;
    uint32_t word;
    bool is_last;
} Fanouts;

typedef struct {
    uint32_t dominator; /* NONE for a root. */
    uint32_t pin;       /* Of the dominator, if that is the node's only fanout; else NONE. */
} TreeLink;

/* A target, renumbered. */
typedef struct {
    uint32_t tree; /* NONE if it reaches no output. */
    uint32_t node, pin;
    Literal excited, launch;
} Probe;

typedef struct {
    const View *view;
    uint32_t *node_of;   /* For each node of the view. The constant stays node 0. */
    uint32_t *view_node; /* The reverse. */
    Gate *gates;
    Indices far;
    TreeLink *links;
    ARRAY(Fanouts) fanouts; /* Without those that reach no output. */
    Indices tree_start;     /* One more than there are trees. */
    uint32_t largest_tree;
    Probe *probes;
} Forest;

Forest forest_new(const View *view);
void forest_free(Forest *forest);

static inline Literal forest_literal(const Forest *forest, Literal literal) {
    return node_literal(forest->node_of[literal_node(literal)]) + literal_is_inverted(literal);
}

static inline const Literal *far_fanins(const Forest *forest, const Gate *gate) {
    return forest->far.at + (gate->far_count ? gate->index : 0);
}

#endif
