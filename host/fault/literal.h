/* A node of a view or its inverse, as SAT solvers number them: 2 * node, plus 1 if inverted.
   Node 0 is the constant 0, and the inputs follow it. */
#ifndef LBIST_FAULT_LITERAL_H
#define LBIST_FAULT_LITERAL_H

#include <stdbool.h>
#include <stdint.h>

#include "base/invariant.h"

typedef uint32_t Literal;
enum { LITERAL_FALSE, LITERAL_TRUE };

static inline Literal node_literal(uint32_t node) {
    INVARIANT(node < UINT32_MAX / 2);
    return 2 * node;
}

static inline uint32_t literal_node(Literal literal) {
    INVARIANT(literal != UINT32_MAX);
    return literal / 2;
}

static inline bool literal_is_inverted(Literal literal) {
    return literal & 1;
}

static inline Literal literal_not(Literal literal) {
    return literal ^ 1;
}

/* True where that input of the view has the value. */
static inline Literal input_literal(uint32_t input, bool value) {
    return node_literal(input + 1) + !value;
}

static inline uint32_t literal_input(Literal literal) {
    INVARIANT(literal > LITERAL_TRUE);
    return literal_node(literal) - 1;
}

/* What its node must be for the literal to be true. */
static inline bool literal_value(Literal literal) {
    return !literal_is_inverted(literal);
}

#endif
