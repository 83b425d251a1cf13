#include "plan/classes/in_use.h"

#include "atpg/redundancy.h"
#include "design/check/outlook.h"
#include "design/scan/elaborate.h"
#include "design/scan/rules.h"

/* Whether test mode ties values together that are free in use, or lets a flip-flop see its clock
   gate's enable at another time than in use. */
static bool is_narrowed(const Circuit *circuit, uint32_t instance) {
    const TestMode *mode = circuit->mode;
    const CellType *type = instance_type(circuit->netlist, instance);
    Role role = mode->instances[instance].role;
    for (uint32_t pin = 0; role == ROLE_SCAN && pin < type->pins.count; pin++)
        if (type->pins.at[pin].use == USE_DATA && mode_overrides(mode, instance, pin))
            return true;
    uint32_t gate = mode->instances[instance].clock_gate;
    if (gate != NONE) {
        const CellType *above = instance_type(circuit->netlist, gate);
        Origin clock = wiring_origin(&mode->wiring, instance, type->clock);
        Signal output = above->pins.at[mode->wiring.drivers[clock.net].pin].function;
        return clock.inverted !=
               steering_value(above, instance_steers(mode, gate), output, NONE, true);
    }
    return role == ROLE_TRANSPARENT || role == ROLE_BUS_DRIVER;
}

/* A net leaks if it reaches, by no observed net, a pin that the circuit does not model in full. */
typedef struct {
    const Circuit *circuit;
    bool *observed, *leaks;
    Indices work;
} Leaks;

static void leak(Leaks *leaks, uint32_t net) {
    if (net == NONE || leaks->observed[net] || leaks->leaks[net])
        return;
    leaks->leaks[net] = true;
    PUSH(leaks->work, net);
}

static bool is_modelled(const Circuit *circuit, uint32_t instance, uint32_t pin) {
    Role role = circuit->mode->instances[instance].role;
    const CellType *type = instance_type(circuit->netlist, instance);
    return role == ROLE_LOGIC || (role == ROLE_SCAN && type->pins.at[pin].use == USE_DATA);
}

static void spread_back(Leaks *leaks) {
    const Netlist *netlist = leaks->circuit->netlist;
    while (leaks->work.count) {
        uint32_t net = leaks->work.at[--leaks->work.count];
        uint32_t driver = wiring_driver_of_kind(&leaks->circuit->mode->wiring, net, TYPE_LOGIC);
        for (uint32_t pin = 0; driver != NONE && pin < instance_type(netlist, driver)->pins.count;
             pin++)
            if (pin_is_input(&instance_type(netlist, driver)->pins.at[pin]))
                leak(leaks, instance_nets(netlist, driver)[pin]);
    }
}

static void leaks_free(Leaks *leaks) {
    free(leaks->observed);
    free(leaks->leaks);
    free(leaks->work.at);
}

static void find_leaks(Leaks *leaks) {
    const Circuit *circuit = leaks->circuit;
    const Netlist *netlist = circuit->netlist;
    for (uint32_t i = 0; i < circuit->cells.count; i++)
        if (circuit->cells.at[i].kind == CELL_OUTPUT)
            leaks->observed[circuit->mode->cells.at[i].net] = true;
    for (uint32_t i = 0; i < netlist->ports.count; i++)
        if (circuit->mode->next_sharer[i] != NONE)
            leaks->observed[netlist->ports.at[circuit->mode->next_sharer[i]].net] = true;
    for (uint32_t i = 0; i < netlist->ports.count; i++)
        if (netlist->ports.at[i].terminal.direction != DIRECTION_IN)
            leak(leaks, netlist->ports.at[i].net);
    for (uint32_t i = 0; i < netlist->instances.count; i++)
        for (uint32_t pin = 0; pin < instance_type(netlist, i)->pins.count; pin++)
            if (instance_type(netlist, i)->pins.at[pin].terminal.direction != DIRECTION_OUT &&
                !is_modelled(circuit, i, pin))
                leak(leaks, instance_nets(netlist, i)[pin]);
    spread_back(leaks);
}

static bool output_leaks(const Leaks *leaks, uint32_t instance) {
    const CellType *type = instance_type(leaks->circuit->netlist, instance);
    const uint32_t *nets = instance_nets(leaks->circuit->netlist, instance);
    for (uint32_t pin = 0; pin < type->pins.count; pin++)
        if (!pin_is_input(&type->pins.at[pin]) && nets[pin] != NONE && leaks->leaks[nets[pin]])
            return true;
    return false;
}

static void mark_instance(const Leaks *leaks, uint32_t instance, bool *carries) {
    const Netlist *netlist = leaks->circuit->netlist;
    const CellType *type = instance_type(netlist, instance);
    bool tight = !output_leaks(leaks, instance);
    for (uint32_t pin = 0; pin < type->pins.count; pin++)
        carries[pin_number(netlist, instance, pin)] =
            tight && is_modelled(leaks->circuit, instance, pin);
}

bool *proofs_that_carry(const Circuit *circuit) {
    const Netlist *netlist = circuit->netlist;
    bool *carries = NEW(bool, pin_fault_count(netlist) / 2);
    for (uint32_t i = 0; i < netlist->instances.count; i++)
        if (is_narrowed(circuit, i))
            return carries;
    Leaks leaks = {circuit, NEW(bool, netlist->nets.count), NEW(bool, netlist->nets.count), {0}};
    find_leaks(&leaks);
    for (uint32_t i = 0; i < netlist->ports.count; i++)
        carries[i] = netlist->ports.at[i].terminal.direction != DIRECTION_INOUT &&
                     !leaks.leaks[netlist->ports.at[i].net];
    for (uint32_t i = 0; i < netlist->instances.count; i++)
        mark_instance(&leaks, i, carries);
    leaks_free(&leaks);
    return carries;
}

static bool acts_at_once(const Pin *pin) {
    return pin_is_input(pin) && (pin->use == USE_CLOCK || pin->use == USE_RESET);
}

bool *pins_that_can_glitch(const Circuit *circuit) {
    const Netlist *netlist = circuit->netlist;
    bool *can = NEW(bool, pin_fault_count(netlist) / 2);
    Leaks leaks = {circuit, NEW(bool, netlist->nets.count), NEW(bool, netlist->nets.count), {0}};
    for (uint32_t i = 0; i < netlist->instances.count; i++)
        for (uint32_t pin = 0; pin < instance_type(netlist, i)->pins.count; pin++)
            if (acts_at_once(&instance_type(netlist, i)->pins.at[pin]))
                leak(&leaks, instance_nets(netlist, i)[pin]);
    spread_back(&leaks);
    for (uint32_t i = 0; i < netlist->ports.count; i++)
        can[i] = leaks.leaks[netlist->ports.at[i].net];
    for (uint32_t i = 0; i < netlist->instances.count; i++) {
        const CellType *type = instance_type(netlist, i);
        bool leads_on = output_leaks(&leaks, i);
        for (uint32_t pin = 0; pin < type->pins.count; pin++)
            can[pin_number(netlist, i, pin)] =
                acts_at_once(&type->pins.at[pin]) ||
                (leads_on && (type->kind == TYPE_LOGIC || !pin_is_input(&type->pins.at[pin])));
    }
    leaks_free(&leaks);
    return can;
}

/* A pin may have no site there, which proves nothing, or two, as an inout port has. */
void decide_in_use(const Circuit *circuit, TargetStatus *status, Pool *pool) {
    uint32_t count = pin_fault_count(circuit->netlist), open = 0;
    for (uint32_t fault = 0; fault < count; fault++)
        open += status[fault] == TARGET_OPEN;
    if (!open)
        return;
    Circuit *in_use = elaborate_in_use(circuit);
    Indices faults = {0};
    for (uint32_t fault = 0; fault < fault_count(in_use); fault++) {
        uint32_t pin = site_pin(in_use, fault_site(fault));
        if (pin != NONE && status[2 * pin + fault_value(fault)] == TARGET_OPEN)
            PUSH(faults, fault);
    }
    TargetStatus *answers = decide_redundancy(in_use, &faults, pool);
    for (uint32_t i = 0; i < faults.count; i++) {
        uint32_t pin = site_pin(in_use, fault_site(faults.at[i]));
        TargetStatus *known = &status[2 * pin + fault_value(faults.at[i])];
        if (*known == TARGET_OPEN || *known == TARGET_REDUNDANT)
            *known = answers[i];
    }
    for (uint32_t fault = 0; fault < count; fault++)
        status[fault] = status[fault] == TARGET_OPEN ? TARGET_DETECTED : status[fault];
    free(answers);
    free(faults.at);
    circuit_free(in_use);
}
