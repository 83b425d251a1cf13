/* Adds nodes and fault sites to a circuit while a netlist is elaborated. */
#ifndef LBIST_DESIGN_SCAN_BUILDER_H
#define LBIST_DESIGN_SCAN_BUILDER_H

#include "design/scan/recipe.h"
#include "design/scan/rules.h"

typedef struct {
    Rules rules;
    Circuit *circuit;
    Netlist *netlist;
    TestMode *mode;
    Recipe **recipes;   /* Two for each type: without and with scan_is_data. */
    Indices pin_nodes;  /* Scratch. */
    NameList dead_ends; /* Undriven nets that only dangling logic reads. */
} Builder;

uint32_t add_node(Builder *builder, GateKind kind, uint32_t instance, const uint32_t *fanins,
                  uint32_t count);
void add_input_site(Builder *builder, uint32_t node, uint32_t fanin, uint32_t pin);
/* Makes the node the net's driver, with a fault site unless the net serves test control alone. */
void drive_net(Builder *builder, uint32_t node, uint32_t net);
/* The node of a net that has been built, is constant, or is unknown and never observed. */
uint32_t net_node(Builder *builder, uint32_t net);
const Recipe *recipe_of(Builder *builder, uint32_t instance);
/* Builds the instance's recipe, whose inputs must exist, and gives its last node. */
uint32_t add_instance(Builder *builder, uint32_t instance, uint32_t state);

/* Builds all ROLE_LOGIC instances, each after those that feed it. Refuses a loop. */
bool build_logic(Builder *builder, Error *error);
/* Builds what each flip-flop's cell captures, and the clock gates. */
void build_captures(Builder *builder);

#endif
