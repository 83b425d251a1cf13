/* The gate netlist in the form that the test generator takes. */
#include <string.h>

#include "gates/gates.h"

typedef struct {
    Circuit *circuit;
    uint32_t *nodes; /* For each gate, what its readers get; NONE until there is one. */
} Converter;

static uint32_t add_node(Circuit *circuit, GateKind kind, uint32_t count, uint32_t a, uint32_t b) {
    PUSH(circuit->nodes, (Node){kind, circuit->fanins.count, count, 0, NONE});
    for (uint32_t i = 0; i < count; i++)
        PUSH(circuit->fanins, i ? b : a);
    return circuit->nodes.count - 1;
}

static uint32_t add_free(Circuit *circuit) {
    uint32_t q = add_node(circuit, GATE_SOURCE, 0, 0, 0);
    PUSH(circuit->cells, (ScanCell){CELL_INPUT, "", q, NONE, NONE, NONE});
    return q;
}

static void watch(Circuit *circuit, uint32_t node) {
    uint32_t d = add_node(circuit, GATE_BUF, 1, node, 0);
    PUSH(circuit->cells, (ScanCell){CELL_OUTPUT, "", NONE, d, NONE, NONE});
}

/* A gate that is read before its turn closes a loop, which is cut there. */
static uint32_t node_of(Converter *converter, Literal literal) {
    uint32_t *node = &converter->nodes[literal_node(literal)];
    if (*node == NONE)
        *node = add_free(converter->circuit);
    return literal_is_inverted(literal) ? add_node(converter->circuit, GATE_NOT, 1, *node, 0)
                                        : *node;
}

static uint32_t convert(Converter *converter, const ChipGate *gate) {
    Circuit *circuit = converter->circuit;
    if (gate->op == GATES_FREE || gate_stores(gate))
        return add_free(circuit);
    uint32_t a = node_of(converter, gate->in[0]);
    if (gate->op == GATES_WIRE || gate->op == GATES_PIN)
        return add_node(circuit, GATE_BUF, 1, a, 0);
    uint32_t b = node_of(converter, gate->in[1]);
    if (gate->op != GATES_MUX)
        return add_node(circuit, gate->op == GATES_AND ? GATE_AND : GATE_XOR, 2, a, b);
    uint32_t chosen = add_node(circuit, GATE_AND, 2, a, b);
    uint32_t not_a = add_node(circuit, GATE_NOT, 1, a, 0), c = node_of(converter, gate->in[2]);
    return add_node(circuit, GATE_OR, 2, chosen, add_node(circuit, GATE_AND, 2, not_a, c));
}

/* The inserted latches lie between the design and its black boxes. */
static bool design_sees(const ChipGate *gate) {
    return gate->part == PART_DESIGN || (gate->part == PART_INSERTED && gate->op == GATES_LATCH);
}

static void watch_ends(Converter *converter, const GateNetlist *netlist, bool all) {
    for (const ChipGate *gate = netlist->gates.at; gate < netlist->gates.at + netlist->gates.count;
         gate++)
        for (int i = 0; gate_stores(gate) && (all || design_sees(gate)) && i < GATE_INPUTS; i++)
            if (gate->in[i] > LITERAL_TRUE)
                watch(converter->circuit, node_of(converter, gate->in[i]));
    for (uint32_t i = 0; i < netlist->sinks.count; i++)
        watch(converter->circuit, node_of(converter, netlist->sinks.at[i]));
    for (uint32_t i = 0; all && i < netlist->own_sinks.count; i++)
        watch(converter->circuit, node_of(converter, netlist->own_sinks.at[i]));
}

Circuit *gate_netlist_circuit(const GateNetlist *netlist, const uint8_t *rest) {
    uint32_t count = netlist->gates.count, *order = gate_netlist_order(netlist);
    uint32_t *own = NEW(uint32_t, count);
    Circuit *circuit = NEW(Circuit, 1);
    circuit->slow_node = NONE;
    Converter converter = {circuit, memset(NEW(uint32_t, count), 0xff, count * sizeof(uint32_t))};
    converter.nodes[0] = add_node(circuit, GATE_ZERO, 0, 0, 0);
    for (uint32_t gate = 1; rest && gate < count; gate++)
        if (rest[gate])
            converter.nodes[gate] =
                add_node(circuit, rest[gate] > 1 ? GATE_ONE : GATE_ZERO, 0, 0, 0);
    for (const uint32_t *gate = order + 1; gate < order + count; gate++) {
        if (rest && rest[*gate])
            continue;
        own[*gate] = convert(&converter, &netlist->gates.at[*gate]);
        if (converter.nodes[*gate] != NONE)
            watch(circuit, own[*gate]);
        else
            converter.nodes[*gate] = own[*gate];
    }
    watch_ends(&converter, netlist, !rest);
    for (uint32_t i = 0; i < netlist->pins.count; i++)
        PUSH(circuit->sites, (Site){own[netlist->pins.at[i].node], PIN_OUTPUT});
    free(converter.nodes);
    free(own);
    free(order);
    return circuit;
}
