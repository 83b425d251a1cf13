#include "design/scan/rules.h"

void rules_warn(Rules *rules, const char *what, NameList *list) {
    if (list->count)
        PUSH(rules->circuit->warnings,
             arena_format(&rules->netlist->arena, "%s: %s", what, list_text(list)));
}

/* An open data input floats, and a flip-flop's cell is named after a net: both need one. */
static void connect_open_pins(Netlist *netlist, uint32_t instance) {
    const CellType *type = instance_type(netlist, instance);
    uint32_t *nets = instance_nets(netlist, instance);
    bool needs_output = type->kind == TYPE_FLOP;
    for (uint32_t i = 0; needs_output && i < type->pins.count; i++)
        needs_output = nets[i] == NONE || !pin_shows_state(&type->pins.at[i]);
    for (uint32_t i = 0; i < type->pins.count && type->kind != TYPE_BLACK_BOX; i++) {
        const Pin *pin = &type->pins.at[i];
        if (nets[i] != NONE ||
            !(pin_is_input(pin) ? pin->use == USE_DATA : needs_output && pin_shows_state(pin)))
            continue;
        needs_output &= pin_is_input(pin);
        nets[i] = netlist_new_net(netlist, arena_format(&netlist->arena, "%s/%s.open",
                                                        netlist->instances.at[instance].name,
                                                        pin->terminal.name));
    }
}

/* Synthesis may use a scan flip-flop for its multiplexer. */
static bool scan_is_data(Rules *rules, uint32_t flop) {
    const CellType *type = instance_type(rules->netlist, flop);
    Origin enable = wiring_origin(&rules->wiring, flop, type->scan_enable);
    if (enable.net == NONE || wiring_origin(&rules->wiring, flop, type->scan_in).net == NONE)
        return false;
    if (enable.net < NET_FIRST)
        return (enable.net == NET_ONE) != enable.inverted;
    Driver driver = rules->wiring.drivers[enable.net];
    if (driver.kind != DRIVER_CELL)
        return false;
    Signal function = instance_type(rules->netlist, driver.instance)->pins.at[driver.pin].function;
    return function != enable.inverted; /* Unless a tie cell holds it off. */
}

static InstanceMode first_mode(Rules *rules, uint32_t instance) {
    const CellType *type = instance_type(rules->netlist, instance);
    if (type->kind == TYPE_FLOP)
        return (InstanceMode){ROLE_SCAN, scan_is_data(rules, instance), NONE};
    if (type->kind != TYPE_LOGIC)
        return (InstanceMode){ROLE_X_BOUNDED, false, NONE};
    for (uint32_t i = 0; i < type->pins.count; i++)
        if (!pin_is_input(&type->pins.at[i]))
            return (InstanceMode){ROLE_LOGIC, false, NONE};
    return (InstanceMode){ROLE_APART, false, NONE};
}

/* Links a flip-flop to the gates above it, and finds where its clock starts. */
static bool trace_clock(Rules *rules, uint32_t flop, Origin *root, Error *error) {
    const Netlist *netlist = rules->netlist;
    bool inverted = false;
    uint32_t at = flop;
    for (int depth = 0; depth <= NETLIST_MAX_NESTING; depth++) {
        Signal clock = instance_type(netlist, at)->clock;
        *root = wiring_origin(&rules->wiring, at, at == flop ? clock : clock & ~1u);
        root->inverted = inverted ^= root->inverted;
        if (root->net != NONE)
            rules->reach[root->net] |= IS_CLOCK_ROOT;
        at = rules->modes[at].clock_gate =
            wiring_driver_of_kind(&rules->wiring, root->net, TYPE_CLOCK_GATE);
        if (at == NONE)
            return true;
        rules->modes[at].role = ROLE_CLOCK_GATE;
    }
    return FAIL_AT(error, netlist->path, netlist->instances.at[at].line,
                   "clock gate %s clocks itself, or lies more than %d gates deep; drive it from a "
                   "clock",
                   netlist->instances.at[at].name, NETLIST_MAX_NESTING);
}

/* For each net, the kinds of control pin that it reaches directly, and their active levels. */
typedef struct {
    uint8_t direct, active;
} Levels;

static void note_level(Levels *levels, Origin origin, ControlKind kind) {
    if (origin.net == NONE || levels[origin.net].direct >> kind & 1)
        return;
    levels[origin.net].direct |= (uint8_t)(1 << kind);
    levels[origin.net].active |= (uint8_t)(!origin.inverted << kind);
}

/* With both a set and a reset, one's function may hold the other's priority, but their OR is plain.
 */
static void note_resets(Rules *rules, Levels *levels, uint32_t flop) {
    const CellType *type = instance_type(rules->netlist, flop);
    note_level(levels, wiring_origin(&rules->wiring, flop, type->clear), CONTROL_RESET);
    note_level(levels, wiring_origin(&rules->wiring, flop, type->preset), CONTROL_RESET);
    if (signal_term(type->clear) == NONE && signal_term(type->preset) == NONE)
        return;
    LogicNetwork logic = logic_duplicate(&type->logic);
    Signal any = logic_simplify(&logic, logic_or(&logic, type->clear, type->preset));
    note_level(levels, wiring_origin(&rules->wiring, flop, any), CONTROL_RESET);
    const Term *term =
        signal_term(any) != NONE && any & 1 ? &logic.terms.at[signal_term(any)] : NULL;
    for (uint32_t i = 0; term && !term->is_xor && i < term->count; i++)
        note_level(levels,
                   wiring_origin(&rules->wiring, flop, logic.operands.at[term->first + i] ^ 1),
                   CONTROL_RESET);
    logic_free(&logic);
}

static bool trace_controls(Rules *rules, Levels *levels, Error *error) {
    const Netlist *netlist = rules->netlist;
    Wiring *wiring = &rules->wiring;
    NameList derived = {0};
    for (uint32_t i = 0; i < netlist->instances.count; i++) {
        if (rules->modes[i].role != ROLE_SCAN)
            continue;
        const CellType *type = instance_type(netlist, i);
        Origin clock;
        if (!trace_clock(rules, i, &clock, error))
            return false;
        if (type->clock && !wiring_is_port(wiring, clock.net))
            list_add(&derived, netlist->instances.at[i].name);
        note_level(levels, clock, CONTROL_CLOCK);
        note_resets(rules, levels, i);
        note_level(levels, wiring_origin(wiring, i, type->scan_enable), CONTROL_SCAN_ENABLE);
        note_level(levels, wiring_origin(wiring, i, type->scan_in), CONTROL_SCAN_IN);
    }
    rules_warn(rules, "the test clock replaces a clock that comes from no input", &derived);
    return true;
}

static bool is_clock(Rules *rules, uint32_t net) {
    net = wiring_net_origin(&rules->wiring, net).net;
    return rules->reach[net] & IS_CLOCK_ROOT ||
           wiring_driver_of_kind(&rules->wiring, net, TYPE_CLOCK_GATE) != NONE;
}

bool rules_pin_is_read(Rules *rules, uint32_t instance, uint32_t index) {
    const CellType *type = instance_type(rules->netlist, instance);
    const Pin *pin = &type->pins.at[index];
    const InstanceMode *mode = &rules->modes[instance];
    uint32_t net = instance_nets(rules->netlist, instance)[index];
    bool is_scan = pin->use == USE_SCAN_IN || pin->use == USE_SCAN_ENABLE;
    if (pin->terminal.direction == DIRECTION_OUT || net == NONE || mode->role == ROLE_APART ||
        !(pin->use == USE_DATA || (is_scan && mode->scan_is_data)))
        return false;
    if (mode->role != ROLE_X_BOUNDED)
        return true;
    DriverKind driver = rules->wiring.drivers[net].kind;
    if (driver != DRIVER_CELL && driver != DRIVER_PORT)
        return false;
    return type->kind != TYPE_BLACK_BOX || !is_clock(rules, net);
}

bool rules_port_is_read(const Rules *rules, uint32_t index) {
    const Port *port = &rules->netlist->ports.at[index];
    return port->terminal.direction == DIRECTION_OUT ||
           (port->terminal.direction == DIRECTION_INOUT &&
            rules->wiring.drivers[port->net].kind >= DRIVER_CELL);
}

static void mark(Rules *rules, Indices *work, uint32_t net, uint8_t reach) {
    if (net == NONE || (rules->reach[net] & reach) == reach)
        return;
    rules->reach[net] |= reach;
    PUSH(*work, net);
}

static void mark_pins(Rules *rules, Indices *work, uint32_t instance) {
    static const ControlKind kinds[] = {[USE_DATA] = CONTROL_CLOCK, /* A black box's clock. */
                                        [USE_CLOCK] = CONTROL_CLOCK,
                                        [USE_RESET] = CONTROL_RESET,
                                        [USE_SCAN_IN] = CONTROL_SCAN_IN,
                                        [USE_SCAN_ENABLE] = CONTROL_SCAN_ENABLE};
    const CellType *type = instance_type(rules->netlist, instance);
    const uint32_t *nets = instance_nets(rules->netlist, instance);
    for (uint32_t i = 0; i < type->pins.count; i++) {
        const Pin *pin = &type->pins.at[i];
        if (pin->terminal.direction == DIRECTION_OUT || nets[i] == NONE)
            continue;
        if (rules_pin_is_read(rules, instance, i))
            mark(rules, work, nets[i], REACHES_DATA);
        else if (pin->use != USE_DATA || is_clock(rules, nets[i]))
            mark(rules, work, nets[i], (uint8_t)(1 << kinds[pin->use]));
        else if (rules->modes[instance].role == ROLE_APART) /* A lock-up latch. */
            mark(rules, work, nets[i], 1 << CONTROL_SCAN_IN);
    }
}

/* Spreads what the work's nets reach back through logic. A cell acts as one: all that any of its
   outputs reaches is in `through`. */
static void spread(Rules *rules, Indices *work, uint8_t *through) {
    while (work->count) {
        uint32_t net = work->at[--work->count];
        uint32_t instance = wiring_driver_of_kind(&rules->wiring, net, TYPE_LOGIC);
        uint8_t reach = rules->reach[net] & (REACHES_CONTROL | REACHES_DATA);
        if (instance == NONE || (through[instance] & reach) == reach)
            continue;
        through[instance] |= reach;
        const CellType *type = instance_type(rules->netlist, instance);
        for (uint32_t i = 0; i < type->pins.count; i++)
            if (pin_is_input(&type->pins.at[i]))
                mark(rules, work, instance_nets(rules->netlist, instance)[i], reach);
    }
}

static void find_reach(Rules *rules) {
    const Netlist *netlist = rules->netlist;
    Indices work = {0};
    uint8_t *through = NEW(uint8_t, netlist->instances.count);
    for (uint32_t i = 0; i < netlist->ports.count; i++)
        if (rules_port_is_read(rules, i))
            mark(rules, &work, netlist->ports.at[i].net, REACHES_DATA);
    for (uint32_t i = 0; i < netlist->instances.count; i++)
        if (instance_type(netlist, i)->kind != TYPE_LOGIC)
            mark_pins(rules, &work, i);
    spread(rules, &work, through);
    for (uint32_t i = 0; i < netlist->instances.count; i++)
        if (through[i] && !(through[i] & REACHES_DATA))
            rules->modes[i].role = ROLE_APART;
    free(through);
    free(work.at);
}

static void list_control_ports(Rules *rules, const Levels *levels) {
    for (uint32_t i = 0; i < rules->netlist->ports.count; i++) {
        const Port *port = &rules->netlist->ports.at[i];
        Levels level = levels[port->net];
        for (ControlKind kind = CONTROL_CLOCK; kind <= CONTROL_SCAN_IN; kind++) {
            /* Data that also goes into the making of a reset or a clock is no control. */
            bool direct = level.direct >> kind & 1;
            if (rules_port_is_read(rules, i) || !(rules->reach[port->net] >> kind & 1) ||
                !(direct || only_control(rules, port->net)))
                continue;
            PUSH(rules->circuit->control_ports,
                 (ControlPort){port->terminal.name, kind, direct, level.active >> kind & 1});
        }
    }
}

static void warn_of_x_bounded(Rules *rules) {
    NameList lists[TYPE_BLACK_BOX + 1] = {0};
    for (uint32_t i = 0; i < rules->netlist->instances.count; i++)
        if (rules->modes[i].role == ROLE_X_BOUNDED)
            list_add(&lists[instance_type(rules->netlist, i)->kind],
                     rules->netlist->instances.at[i].name);
    rules_warn(rules, "flip-flops outside the scan chains are X-bounded, not tested",
               &lists[TYPE_FLOP]);
    rules_warn(rules, "latches are X-bounded, not tested", &lists[TYPE_LATCH]);
    rules_warn(rules, "tri-state drivers are X-bounded, not tested", &lists[TYPE_TRISTATE]);
}

bool rules_apply(Rules *rules, Circuit *circuit, Error *error) {
    Netlist *netlist = circuit->netlist;
    for (uint32_t i = 0; i < netlist->instances.count; i++)
        connect_open_pins(netlist, i);
    *rules =
        (Rules){.circuit = circuit, .netlist = netlist, .reach = NEW(uint8_t, netlist->nets.count)};
    rules->modes = circuit->mode->instances = NEW(InstanceMode, netlist->instances.count);
    if (!wiring_find(&rules->wiring, netlist, error))
        return false;
    for (uint32_t i = 0; i < netlist->instances.count; i++)
        rules->modes[i] = first_mode(rules, i);
    chains_find(rules);
    Levels *levels = NEW(Levels, netlist->nets.count);
    bool ok = trace_controls(rules, levels, error);
    if (ok) {
        find_reach(rules);
        list_control_ports(rules, levels);
        warn_of_x_bounded(rules);
    }
    free(levels);
    return ok;
}

void rules_free(Rules *rules) {
    wiring_free(&rules->wiring);
    free(rules->reach);
}
