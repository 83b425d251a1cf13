/* What unrolling a circuit hands on to fault collapsing. Private to the view. */
#ifndef LBIST_FAULT_UNROLL_H
#define LBIST_FAULT_UNROLL_H

#include "fault/view.h"

/* Every gate is an AND or an XOR with inversions, and one with a single fanin is a wire. */
typedef struct {
    bool is_xor, invert_in, invert_out;
} GateShape;

static inline GateShape gate_shape(GateKind kind) {
    return (GateShape){
        .is_xor = kind == GATE_XOR || kind == GATE_XNOR,
        .invert_in = kind == GATE_OR || kind == GATE_NOR,
        .invert_out = kind == GATE_ZERO || kind == GATE_NOT || kind == GATE_NAND ||
                      kind == GATE_OR || kind == GATE_XNOR,
    };
}

/* Who reads a circuit node in the frame that holds the faults. */
typedef struct {
    uint32_t count;
    Site last;        /* The last gate pin that does, unless `capture` is set. */
    uint32_t capture; /* The view node of a cell that captures it, or 0. */
} Readers;

/* Fills in the view's targets. A node with other than one reader must be the only user of the view
   node in `after`. */
void view_collapse(View *view, const Readers *readers);

#endif
