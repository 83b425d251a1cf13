/* From a netlist to its circuit. Cells come in the order inputs, X-bounded unknowns, flip-flops,
   outputs, observed pins. Stored images depend on that order and on the order of nodes. */
#include <string.h>

#include "design/scan/builder.h"

static void add_cell(Builder *builder, ScanCell cell, CellPlace place) {
    PUSH(builder->circuit->cells, cell);
    PUSH(builder->mode->cells, place);
}

static void add_input(Builder *builder, uint32_t net) {
    Driver driver = builder->rules.wiring.drivers[net];
    uint32_t node = add_node(builder, GATE_SOURCE, driver.instance, NULL, 0);
    drive_net(builder, node, net);
    bool at_pin = driver.instance != NONE;
    add_cell(
        builder,
        (ScanCell){CELL_INPUT, builder->netlist->nets.at[net], node, NONE, driver.instance, NONE},
        (CellPlace){net, at_pin ? NONE : driver.pin, at_pin ? driver.pin : NONE, false});
}

static bool is_unknown(const Builder *builder, uint32_t net) {
    Driver driver = builder->rules.wiring.drivers[net];
    if (driver.kind != DRIVER_CELL)
        return driver.kind < DRIVER_CELL;
    const CellType *type = instance_type(builder->netlist, driver.instance);
    if (builder->rules.modes[driver.instance].role == ROLE_SCAN)
        return !pin_shows_state(&type->pins.at[driver.pin]);
    return type->kind != TYPE_LOGIC;
}

static uint32_t line_of_reader(const Netlist *netlist, uint32_t net) {
    for (uint32_t i = 0; i < netlist->instances.count; i++)
        for (uint32_t pin = 0; pin < instance_type(netlist, i)->pins.count; pin++)
            if (instance_nets(netlist, i)[pin] == net)
                return netlist->instances.at[i].line;
    return 0;
}

static bool add_inputs(Builder *builder, Error *error) {
    const Netlist *netlist = builder->netlist;
    Rules *rules = &builder->rules;
    for (uint32_t i = 0; i < netlist->ports.count; i++) {
        const Port *port = &netlist->ports.at[i];
        if (port->terminal.direction == DIRECTION_IN && !only_control(rules, port->net))
            add_input(builder, port->net);
    }
    NameList floating = {0};
    for (uint32_t net = NET_FIRST; net < netlist->nets.count; net++) {
        if (!(rules->reach[net] & REACHES_DATA) || !is_unknown(builder, net))
            continue;
        if (rules->wiring.drivers[net].kind == DRIVER_NONE) {
            if (!netlist->may_float)
                return FAIL_AT(error, netlist->path, line_of_reader(netlist, net),
                               "net %s is used, but nothing drives it", netlist->nets.at[net]);
            list_add(&floating, netlist->nets.at[net]);
        }
        add_input(builder, net);
    }
    rules_warn(rules, "undriven nets are X-bounded like inputs", &floating);
    return true;
}

/* The cell itself drives the net only if a fault there could disturb nothing else. */
static void add_flop(Builder *builder, uint32_t flop) {
    const CellType *type = instance_type(builder->netlist, flop);
    const uint32_t *nets = instance_nets(builder->netlist, flop);
    uint32_t first = NONE, outputs = 0;
    for (uint32_t pin = 0; pin < type->pins.count; pin++)
        if (nets[pin] != NONE && pin_shows_state(&type->pins.at[pin]) &&
            (!outputs++ || type->pins.at[pin].function < type->pins.at[first].function))
            first = pin;
    Signal shown = type->pins.at[first].function;
    bool alone = outputs == 1 && builder->rules.modes[flop].clock_gate == NONE &&
                 !recipe_of(builder, flop)->reads_state;
    uint32_t q = add_node(builder, GATE_SOURCE, flop, NULL, 0);
    for (uint32_t pin = 0; pin < type->pins.count; pin++) {
        if (nets[pin] == NONE || !pin_shows_state(&type->pins.at[pin]))
            continue;
        GateKind kind = type->pins.at[pin].function == shown ? GATE_BUF : GATE_NOT;
        drive_net(builder, alone ? q : add_node(builder, kind, flop, &q, 1), nets[pin]);
    }
    add_cell(builder,
             (ScanCell){CELL_FLOP, builder->netlist->nets.at[nets[first]], q, NONE, flop, NONE},
             (CellPlace){nets[first], NONE, first, shown & 1});
}

static void add_output(Builder *builder, const char *name, uint32_t instance, CellPlace place) {
    uint32_t from = net_node(builder, place.net);
    uint32_t node = add_node(builder, GATE_BUF, instance, &from, 1);
    add_input_site(builder, node, 0, instance == NONE ? place.port : place.pin);
    add_cell(builder, (ScanCell){CELL_OUTPUT, name, NONE, node, instance, NONE}, place);
}

static void add_outputs(Builder *builder) {
    Netlist *netlist = builder->netlist;
    for (uint32_t i = 0; i < netlist->ports.count; i++)
        if (rules_port_is_read(&builder->rules, i))
            add_output(builder, netlist->ports.at[i].terminal.name, NONE,
                       (CellPlace){netlist->ports.at[i].net, i, NONE, false});
    for (uint32_t i = 0; i < netlist->instances.count; i++) {
        const CellType *type = instance_type(netlist, i);
        for (uint32_t pin = 0;
             builder->rules.modes[i].role == ROLE_X_BOUNDED && pin < type->pins.count; pin++)
            if (rules_pin_is_read(&builder->rules, i, pin))
                add_output(builder,
                           arena_format(&netlist->arena, "%s/%s", netlist->instances.at[i].name,
                                        type->pins.at[pin].terminal.name),
                           i, (CellPlace){instance_nets(netlist, i)[pin], NONE, pin, false});
    }
}

static void weigh_reader(Builder *builder, uint32_t net) {
    if (net != NONE && net >= NET_FIRST && builder->mode->net_nodes[net] != NONE)
        builder->circuit->nodes.at[builder->mode->net_nodes[net]].weight++;
}

/* Weighs the nets, and counts the pins that have no site. */
static void count_pins(Builder *builder) {
    const Netlist *netlist = builder->netlist;
    uint32_t pins = netlist->ports.count;
    for (uint32_t net = NET_FIRST; net < netlist->nets.count; net++)
        weigh_reader(builder, net);
    for (uint32_t i = 0; i < netlist->ports.count; i++)
        if (rules_port_is_read(&builder->rules, i))
            weigh_reader(builder, netlist->ports.at[i].net);
    for (uint32_t i = 0; i < netlist->instances.count; i++) {
        const CellType *type = instance_type(netlist, i);
        const uint32_t *nets = instance_nets(netlist, i);
        for (uint32_t pin = 0; pin < type->pins.count; pin++) {
            pins += nets[pin] != NONE;
            if (pin_is_input(&type->pins.at[pin]))
                weigh_reader(builder, nets[pin]);
        }
    }
    for (uint32_t i = 0; i < builder->mode->cells.count; i++) /* Sites that are no pin. */
        pins += builder->mode->cells.at[i].port == NONE && builder->mode->cells.at[i].pin == NONE;
    builder->circuit->pins_apart = pins - builder->circuit->sites.count;
}

static void number_chain_cells(Builder *builder) {
    Circuit *circuit = builder->circuit;
    uint32_t *cell_of = NEW(uint32_t, builder->netlist->instances.count);
    for (uint32_t i = 0; i < circuit->cells.count; i++)
        if (circuit->cells.at[i].kind == CELL_FLOP)
            cell_of[circuit->cells.at[i].instance] = i;
    for (uint32_t i = 0; i < circuit->existing_chains.count; i++) {
        ExistingChain *chain = &circuit->existing_chains.at[i];
        for (uint32_t k = 0; k < chain->cells.count; k++) {
            chain->cells.at[k] = cell_of[chain->cells.at[k]];
            chain->inverted.at[k] ^= builder->mode->cells.at[chain->cells.at[k]].inverted;
        }
    }
    free(cell_of);
}

static bool check_testable(const Builder *builder, Error *error) {
    bool drives = false, captures = false;
    for (uint32_t i = 0; i < builder->circuit->cells.count; i++) {
        drives |= builder->circuit->cells.at[i].q != NONE;
        captures |= builder->circuit->cells.at[i].d != NONE;
    }
    return (drives && captures) || FAIL_AT(error, builder->netlist->path, 0,
                                           "nothing to test: the design has no %s and no flip-flop",
                                           captures ? "input" : "output");
}

static void make_room(Builder *builder) {
    const Netlist *netlist = builder->netlist;
    Circuit *circuit = builder->circuit;
    size_t pins = (size_t)netlist->pins.count + netlist->ports.count;
    builder->mode->net_nodes = NEW(uint32_t, netlist->nets.count);
    memset(builder->mode->net_nodes, 0xff, netlist->nets.count * sizeof(uint32_t));
    builder->recipes = NEW(Recipe *, 2 * netlist->types.count);
    RESERVE(circuit->instances, netlist->instances.count);
    RESERVE(circuit->nodes, netlist->nets.count + pins / 8);
    RESERVE(circuit->fanins, pins);
    RESERVE(circuit->sites, pins);
    RESERVE(builder->mode->site_pins, pins);
    RESERVE(builder->mode->site_nets, pins);
}

static bool build(Builder *builder, Error *error) {
    const Netlist *netlist = builder->netlist;
    make_room(builder);
    if (!add_inputs(builder, error))
        return false;
    for (uint32_t i = 0; i < netlist->instances.count; i++) {
        PUSH(builder->circuit->instances, netlist->instances.at[i].name);
        if (builder->rules.modes[i].role == ROLE_SCAN)
            add_flop(builder, i);
    }
    if (!build_logic(builder, error))
        return false;
    build_captures(builder);
    add_outputs(builder);
    count_pins(builder);
    number_chain_cells(builder);
    rules_warn(&builder->rules, "undriven nets feed only dangling logic", &builder->dead_ends);
    return check_testable(builder, error);
}

Circuit *elaborate(Netlist *netlist, uint32_t rules, Error *error) {
    Circuit *circuit = NEW(Circuit, 1);
    *circuit = (Circuit){
        .name = netlist->name, .rules = rules, .netlist = netlist, .mode = NEW(TestMode, 1)};
    Builder builder = {.circuit = circuit, .netlist = netlist, .mode = circuit->mode};
    bool ok = rules_apply(&builder.rules, circuit, error) && build(&builder, error);
    for (uint32_t i = 0; builder.recipes && i < 2 * netlist->types.count; i++)
        recipe_free(builder.recipes[i]);
    free(builder.recipes);
    free(builder.pin_nodes.at);
    rules_free(&builder.rules);
    if (ok)
        return circuit;
    circuit_free(circuit);
    return NULL;
}
