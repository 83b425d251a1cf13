/* The inputs that a factory tester would have to drive as clocks, resets and scan controls. */
#include "design/scan/rules.h"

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
    note_level(levels, wiring_origin(rules->wiring, flop, type->clear), CONTROL_RESET);
    note_level(levels, wiring_origin(rules->wiring, flop, type->preset), CONTROL_RESET);
    if (signal_term(type->clear) == NONE && signal_term(type->preset) == NONE)
        return;
    LogicNetwork logic = logic_duplicate(&type->logic);
    Signal any = logic_simplify(&logic, logic_or(&logic, type->clear, type->preset));
    note_level(levels, wiring_origin(rules->wiring, flop, any), CONTROL_RESET);
    const Term *term =
        signal_term(any) != NONE && any & 1 ? &logic.terms.at[signal_term(any)] : NULL;
    for (uint32_t i = 0; term && !term->is_xor && i < term->count; i++)
        note_level(levels,
                   wiring_origin(rules->wiring, flop, logic.operands.at[term->first + i] ^ 1),
                   CONTROL_RESET);
    logic_free(&logic);
}

static Levels *find_levels(Rules *rules) {
    Levels *levels = NEW(Levels, rules->netlist->nets.count);
    for (uint32_t i = 0; i < rules->netlist->instances.count; i++) {
        if (rules->modes[i].role != ROLE_SCAN)
            continue;
        const CellType *type = instance_type(rules->netlist, i);
        note_level(levels, clock_source(rules->mode, i), CONTROL_CLOCK);
        note_resets(rules, levels, i);
        note_level(levels, wiring_origin(rules->wiring, i, type->scan_enable), CONTROL_SCAN_ENABLE);
        note_level(levels, wiring_origin(rules->wiring, i, type->scan_in), CONTROL_SCAN_IN);
    }
    return levels;
}

void control_ports_list(Rules *rules) {
    Levels *levels = find_levels(rules);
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
    free(levels);
}
