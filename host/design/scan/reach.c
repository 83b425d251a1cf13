/* What each net reaches in test mode, and which need an observer because that is too little. */
#include "design/scan/rules.h"

typedef struct {
    Rules *rules;
    Indices work;     /* Nets whose reach has grown. */
    uint8_t *through; /* For each logic cell, all that any of its outputs reaches. */
} Spreader;

static bool is_clock(const Rules *rules, uint32_t net) {
    net = wiring_net_origin(rules->wiring, net).net;
    return rules->reach[net] & IS_CLOCK_ROOT ||
           wiring_driver_of_kind(rules->wiring, net, TYPE_CLOCK_GATE) != NONE;
}

/* Version 1 puts a wrapper on each such pin. Later ones observe nets. */
static bool wraps_pin(const Rules *rules, const CellType *type, uint32_t net) {
    DriverKind driver = rules->wiring->drivers[net].kind;
    return rules->version == TEST_RULES_1 && (driver == DRIVER_CELL || driver == DRIVER_PORT) &&
           (type->kind != TYPE_BLACK_BOX || !is_clock(rules, net));
}

bool rules_pin_is_read(const Rules *rules, uint32_t instance, uint32_t index) {
    const CellType *type = instance_type(rules->netlist, instance);
    const Pin *pin = &type->pins.at[index];
    const InstanceMode *mode = &rules->modes[instance];
    uint32_t net = instance_nets(rules->netlist, instance)[index];
    if (pin->terminal.direction == DIRECTION_OUT || net == NONE || mode->role == ROLE_APART ||
        (rules->version > TEST_RULES_1 && mode_overrides(rules->mode, instance, index)))
        return false;
    if (mode->role == ROLE_TRANSPARENT)
        return true;
    bool is_scan = pin->use == USE_SCAN_IN || pin->use == USE_SCAN_ENABLE;
    return (pin->use == USE_DATA || (is_scan && mode->scan_is_data)) &&
           (mode->role != ROLE_X_BOUNDED || wraps_pin(rules, type, net));
}

bool rules_port_is_read(const Rules *rules, uint32_t index) {
    const Port *port = &rules->netlist->ports.at[index];
    DriverKind driver = rules->wiring->drivers[port->net].kind;
    if (port->terminal.direction == DIRECTION_IN || rules->version == RULES_IN_USE)
        return port->terminal.direction != DIRECTION_IN;
    /* It would capture nothing but a wrapper that is there for its sake. */
    if (rules->version > TEST_RULES_1 && driver == DRIVER_WEAK && !rules->wraps_weak_ports)
        return false;
    if (rules->spares_wrappers && wiring_level(rules->wiring, port->net) != NONE)
        return false;
    return port->terminal.direction == DIRECTION_OUT || driver >= DRIVER_CELL;
}

static void mark(Spreader *spreader, uint32_t net, uint8_t reach) {
    if (net == NONE || (spreader->rules->reach[net] & reach) == reach)
        return;
    spreader->rules->reach[net] |= reach;
    PUSH(spreader->work, net);
}

static ControlKind control_of(const Pin *pin, Steer steer, Role role) {
    static const ControlKind kinds[] = {[USE_DATA] = CONTROL_CLOCK, /* Of a tree or a black box. */
                                        [USE_CLOCK] = CONTROL_CLOCK,
                                        [USE_RESET] = CONTROL_RESET,
                                        [USE_SCAN_IN] = CONTROL_SCAN_IN,
                                        [USE_SCAN_ENABLE] = CONTROL_SCAN_ENABLE};
    if (role == ROLE_CONTROL_TREE)
        return steer.kind == STEER_DECODE ? CONTROL_RESET : CONTROL_SCAN_ENABLE;
    return kinds[pin->use];
}

static void mark_pins(Spreader *spreader, uint32_t instance) {
    Rules *rules = spreader->rules;
    const CellType *type = instance_type(rules->netlist, instance);
    const uint32_t *nets = instance_nets(rules->netlist, instance);
    const Steer *steers = instance_steers(rules->mode, instance);
    Role role = rules->modes[instance].role;
    for (uint32_t i = 0; i < type->pins.count; i++) {
        const Pin *pin = &type->pins.at[i];
        if (pin->terminal.direction == DIRECTION_OUT || nets[i] == NONE)
            continue;
        if (rules_pin_is_read(rules, instance, i))
            mark(spreader, nets[i], REACHES_DATA);
        else if (pin->use != USE_DATA || role == ROLE_CONTROL_TREE || is_clock(rules, nets[i]))
            mark(spreader, nets[i], (uint8_t)(1 << control_of(pin, steers[i], role)));
        else if (role == ROLE_APART) /* A lock-up latch. */
            mark(spreader, nets[i], 1 << CONTROL_SCAN_IN);
        else if (rules->version > TEST_RULES_1)
            rules->reach[nets[i]] |= FEEDS_X_BOUNDED;
    }
}

/* Spreads what the work's nets reach back through logic. A cell acts as one. */
static void spread(Spreader *spreader) {
    Rules *rules = spreader->rules;
    while (spreader->work.count) {
        uint32_t net = spreader->work.at[--spreader->work.count];
        uint32_t instance = rules->wiring->drivers[net].instance;
        uint8_t reach = rules->reach[net] & (REACHES_CONTROL | REACHES_DATA);
        if (mode_driver_role(rules->mode, net) != ROLE_LOGIC ||
            (spreader->through[instance] & reach) == reach)
            continue;
        spreader->through[instance] |= reach;
        const CellType *type = instance_type(rules->netlist, instance);
        for (uint32_t i = 0; i < type->pins.count; i++)
            if (pin_is_input(&type->pins.at[i]))
                mark(spreader, instance_nets(rules->netlist, instance)[i], reach);
    }
}

static bool is_computed(const Rules *rules, uint32_t net) {
    Role role = mode_driver_role(rules->mode, net);
    return (role == ROLE_LOGIC || role == ROLE_TRANSPARENT || role == ROLE_BUS_DRIVER) &&
           wiring_level(rules->wiring, net) == NONE;
}

/* The net to observe for a pin through which the test sees little or nothing, or NONE. Buffers that
   also feed data are tested there. Those of a scan path, or of a clock that the test does not use,
   are not worth a cell. */
static uint32_t net_to_observe(const Rules *rules, uint32_t instance, uint32_t index) {
    const Pin *pin = &instance_type(rules->netlist, instance)->pins.at[index];
    uint32_t net = instance_nets(rules->netlist, instance)[index];
    Role role = rules->modes[instance].role;
    if (pin->terminal.direction == DIRECTION_OUT || net == NONE ||
        mode_tree_feeds(rules->mode, instance, index))
        return NONE;
    if (role != ROLE_X_BOUNDED && role != ROLE_CLOCK_GATE &&
        !mode_overrides(rules->mode, instance, index))
        return NONE;
    bool skips_buffers = rules->reach[net] & REACHES_DATA || pin->use == USE_SCAN_IN ||
                         (role == ROLE_X_BOUNDED && is_clock(rules, net));
    net = skips_buffers ? wiring_net_origin(rules->wiring, net).net : net;
    return is_computed(rules, net) ? net : NONE;
}

static void add_observers(Spreader *spreader) {
    Rules *rules = spreader->rules;
    for (uint32_t i = 0; i < rules->netlist->instances.count; i++) {
        for (uint32_t pin = 0; pin < instance_type(rules->netlist, i)->pins.count; pin++) {
            uint32_t net = net_to_observe(rules, i, pin);
            if (net == NONE || rules->reach[net] & IS_OBSERVED)
                continue;
            rules->reach[net] |= IS_OBSERVED;
            PUSH(rules->observers, net);
        }
    }
    for (uint32_t i = 0; i < rules->observers.count; i++)
        mark(spreader, rules->observers.at[i], REACHES_DATA);
    spread(spreader);
}

void reach_find(Rules *rules) {
    const Netlist *netlist = rules->netlist;
    Spreader spreader = {rules, .through = NEW(uint8_t, netlist->instances.count)};
    for (uint32_t i = 0; i < netlist->ports.count; i++)
        if (rules_port_is_read(rules, i))
            mark(&spreader, netlist->ports.at[i].net, REACHES_DATA | IS_OBSERVED);
    for (uint32_t i = 0; i < netlist->instances.count; i++)
        if (rules->modes[i].role != ROLE_LOGIC && !cell_is_physical(instance_type(netlist, i)))
            mark_pins(&spreader, i);
    spread(&spreader);
    if (rules->version > TEST_RULES_1)
        add_observers(&spreader);
    for (uint32_t i = 0; i < netlist->instances.count; i++)
        if (spreader.through[i] && !(spreader.through[i] & REACHES_DATA))
            rules->modes[i].role = ROLE_APART;
    free(spreader.through);
    free(spreader.work.at);
}
