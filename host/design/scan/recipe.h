/* A cell type as primitive gates, worked out once and copied for each instance. */
#ifndef LBIST_DESIGN_SCAN_RECIPE_H
#define LBIST_DESIGN_SCAN_RECIPE_H

#include "design/netlist/cell.h"
#include "design/scan/circuit.h"

typedef struct {
    GateKind kind;
    uint32_t first, count; /* Into Recipe.operands. */
} Step;

typedef struct {
    ARRAY(Step) steps;
    Indices operands; /* Uninverted pins, the state, and earlier steps as term_signal(step). */
    /* For each pin, its fault site with a step for the node. An input that is not read exactly once
       has the step NONE, and needs a buffer to carry its faults. */
    Site *sites;
    bool reads_state;
} Recipe;

/* For a flip-flop or clock gate, `next` in the last step, with `held` false. For any other cell its
   outputs: a latch's while it is open, and a tri-state driver's while it is on. */
Recipe *recipe_new(const CellType *type, Signal held);
void recipe_free(Recipe *recipe);

#endif
