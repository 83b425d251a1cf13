#include "gates/in_use.h"

#include <string.h>

#include "gates/machine.h"

enum { SETTLING_CLOCKS = 3 };

static bool is_own_input(const GateNetlist *netlist, const GatePort *port, uint32_t bit) {
    return !strncmp(port->name, "lbist_", strlen("lbist_")) && port->bits.at[bit] > LITERAL_TRUE &&
           netlist->gates.at[literal_node(port->bits.at[bit])].op == GATES_FREE;
}

static Indices own_inputs(const GateNetlist *netlist) {
    Indices inputs = {0};
    for (const GatePort *port = netlist->ports.at; port < netlist->ports.at + netlist->ports.count;
         port++)
        for (uint32_t bit = 0; bit < port->bits.count; bit++)
            if (is_own_input(netlist, port, bit))
                PUSH(inputs, port->bits.at[bit]);
    return inputs;
}

static Literal port_bit(const GateNetlist *netlist, const char *name) {
    return gate_netlist_port(netlist, name)->bits.at[0];
}

uint8_t *gates_at_rest(const GateNetlist *netlist) {
    uint8_t *rest = NEW(uint8_t, netlist->gates.count);
    Literal clock = port_bit(netlist, "lbist_pclk"), reset = port_bit(netlist, "lbist_presetn");
    Indices inputs = own_inputs(netlist);
    Machine *machine = machine_new(netlist, NULL, 0);
    machine_power_on(machine, 0, NONE, 0);
    for (uint32_t i = 0; i < inputs.count; i++)
        machine_set_all(machine, inputs.at[i], false);
    for (uint32_t edge = 0; edge < 4 * SETTLING_CLOCKS; edge++) {
        machine_set_all(machine, clock, edge % 2);
        machine_set_all(machine, reset, edge >= 2 * SETTLING_CLOCKS);
        machine_settle(machine);
    }
    for (uint32_t i = 0; i < inputs.count; i++)
        rest[literal_node(inputs.at[i])] = inputs.at[i] == clock ? 0 : 1 + (inputs.at[i] == reset);
    for (uint32_t node = 0; node < netlist->gates.count; node++)
        if (gate_stores(&netlist->gates.at[node]) &&
            netlist->gates.at[node].part == PART_CONTROLLER)
            rest[node] = 1 + machine_get(machine, node_literal(node), 0);
    machine_free(machine);
    free(inputs.at);
    return rest;
}

typedef struct {
    bool pure;       /* All that drives it is the controller's. */
    bool wrapped;    /* It is an inserted flip-flop, or a wire from one. */
    bool test_clock; /* The controller's clock can get here, by no wrapper cell. */
    bool clocks;     /* It leads to the clock of one of the design's flip-flops. */
    bool shared;
    uint32_t mixer; /* For a pure one: a gate in which it meets the design's signals, or 0. */
} Trait;

static void trace_sources(const GateNetlist *netlist, const uint32_t *order, Trait *traits) {
    Indices inputs = own_inputs(netlist);
    traits[0].pure = traits[literal_node(port_bit(netlist, "lbist_pclk"))].test_clock = true;
    for (uint32_t i = 0; i < inputs.count; i++)
        traits[literal_node(inputs.at[i])].pure = true;
    free(inputs.at);
    for (const uint32_t *node = order; node < order + netlist->gates.count; node++) {
        const ChipGate *gate = &netlist->gates.at[*node];
        Trait *own = &traits[*node];
        if (gate->op == GATES_FREE)
            continue;
        if (gate_stores(gate)) {
            own->pure = gate->part == PART_CONTROLLER;
            own->wrapped = gate->part == PART_INSERTED;
            continue;
        }
        bool pure = true, wrapped = false, test_clock = false;
        for (int i = 0; i < GATE_INPUTS; i++) {
            const Trait *from = &traits[literal_node(gate->in[i])];
            pure &= from->pure;
            wrapped |= from->wrapped;
            test_clock |= from->test_clock;
        }
        *own = (Trait){pure, wrapped && (gate->op == GATES_WIRE || gate->op == GATES_PIN),
                       test_clock && !wrapped, .clocks = own->clocks};
    }
}

static void pass_back(Trait *from, const Trait *reader, uint32_t node) {
    from->clocks |= reader->clocks;
    uint32_t mixer = reader->pure ? reader->mixer : node;
    if (!from->pure || !mixer)
        return;
    from->shared |= reader->pure ? reader->shared : reader->test_clock && reader->clocks;
    from->shared |= from->mixer && from->mixer != mixer;
    from->mixer = mixer;
}

bool *shared_control_pins(const GateNetlist *netlist) {
    uint32_t count = netlist->gates.count, *order = gate_netlist_order(netlist);
    Trait *traits = NEW(Trait, count);
    for (const ChipGate *gate = netlist->gates.at; gate < netlist->gates.at + count; gate++)
        if (gate->op == GATES_FLOP && gate->part == PART_DESIGN)
            traits[literal_node(gate->in[0])].clocks = true;
    trace_sources(netlist, order, traits);
    for (uint32_t i = count; i--;) {
        const ChipGate *gate = &netlist->gates.at[order[i]];
        for (int k = 0; !gate_stores(gate) && k < GATE_INPUTS; k++)
            pass_back(&traits[literal_node(gate->in[k])], &traits[order[i]], order[i]);
        if (gate->op == GATES_LATCH && gate->part == PART_INSERTED)
            pass_back(&traits[literal_node(gate->in[0])], &(Trait){0}, order[i]);
    }
    bool *shared = NEW(bool, netlist->pins.count);
    for (uint32_t pin = 0; pin < netlist->pins.count; pin++)
        shared[pin] = traits[netlist->pins.at[pin].node].shared;
    free(traits);
    free(order);
    return shared;
}
