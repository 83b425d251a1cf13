/* A gate netlist, made ready to run for some faults. Wires and sound pins are gone, and every other
   gate is a multiplexer of three literals, so that none needs a branch. Private to the machine. */
#ifndef LBIST_GATES_PROGRAM_H
#define LBIST_GATES_PROGRAM_H

#include "gates/gates.h"

/* A run of slots that is evaluated as one, whenever a block that it reads has changed. */
typedef struct {
    uint32_t first, count;
    uint32_t first_reader, reader_count; /* Into GateProgram.readers. */
} GateBlock;

/* Values are kept in slots. Slot 0 is the constant 0, and literals here are of slots. The blocks of
   multiplexers come first, in the order of evaluation. Those of flip-flops follow, each with one
   clock, clear and set. The rest are free values, which never run. */
typedef struct {
    Literal *literals; /* For each node of the netlist. */
    /* For each slot. A breakable pin chooses between two free values: b is 0 where it is stuck at
       0, and c is 1 where it is stuck at 1. */
    ARRAY(ChipGate) gates;
    uint32_t *block_of;
    ARRAY(GateBlock) blocks;
    uint32_t first_flops, first_free; /* Blocks. */
    Indices readers;
    Indices stores;      /* The netlist's nodes that hold a value of their own. */
    uint32_t back_edges; /* Readers that do not come after what they read. */
} GateProgram;

GateProgram gate_program_new(const GateNetlist *netlist, const uint32_t *faults, uint32_t count);
void gate_program_free(GateProgram *program);

static inline Literal program_literal(const GateProgram *program, Literal literal) {
    return program->literals[literal_node(literal)] ^ literal_is_inverted(literal);
}

#endif
