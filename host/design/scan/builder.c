#include "design/scan/builder.h"

uint32_t add_node(Builder *builder, GateKind kind, uint32_t instance, const uint32_t *fanins,
                  uint32_t count) {
    Circuit *circuit = builder->circuit;
    PUSH(circuit->nodes, (Node){kind, circuit->fanins.count, count, 0, instance});
    for (uint32_t i = 0; i < count; i++)
        PUSH(circuit->fanins, fanins[i]);
    return circuit->nodes.count - 1;
}

static void add_site(Builder *builder, Site site, uint32_t pin, uint32_t net) {
    PUSH(builder->circuit->sites, site);
    PUSH(builder->mode->site_pins, pin);
    PUSH(builder->mode->site_nets, net);
}

void add_input_site(Builder *builder, uint32_t node, uint32_t fanin, uint32_t pin) {
    add_site(builder, (Site){node, fanin}, pin, NONE);
}

void drive_net(Builder *builder, uint32_t node, uint32_t net) {
    builder->mode->net_nodes[net] = node;
    if (!only_control(&builder->rules, net))
        add_site(builder, (Site){node, PIN_OUTPUT}, builder->rules.wiring.drivers[net].pin, net);
}

uint32_t net_node(Builder *builder, uint32_t net) {
    uint32_t *node = &builder->mode->net_nodes[net];
    if (*node != NONE)
        return *node;
    if (builder->rules.wiring.drivers[net].kind == DRIVER_NONE)
        list_add(&builder->dead_ends, builder->netlist->nets.at[net]);
    return *node = add_node(builder, net == NET_ONE ? GATE_ONE : GATE_ZERO, NONE, NULL, 0);
}

const Recipe *recipe_of(Builder *builder, uint32_t instance) {
    bool scan_is_data = builder->rules.modes[instance].scan_is_data;
    uint32_t index = builder->netlist->instances.at[instance].type;
    const CellType *type = &builder->netlist->types.at[index];
    Recipe **recipe = &builder->recipes[2 * index + scan_is_data];
    if (!*recipe)
        *recipe = recipe_new(type, scan_is_data ? SIGNAL_FALSE : type->scan_enable);
    return *recipe;
}

/* Gives each pin that is read its node, and the others NONE. */
static const uint32_t *find_pin_nodes(Builder *builder, uint32_t instance, const Recipe *recipe) {
    const CellType *type = instance_type(builder->netlist, instance);
    const uint32_t *nets = instance_nets(builder->netlist, instance);
    RESERVE(builder->pin_nodes, type->pins.count);
    for (uint32_t pin = 0; pin < type->pins.count; pin++) {
        bool read = type->kind == TYPE_LOGIC ? pin_is_input(&type->pins.at[pin])
                                             : rules_pin_is_read(&builder->rules, instance, pin);
        uint32_t node = read ? net_node(builder, nets[pin]) : NONE;
        if (read && recipe->sites[pin].node == NONE) {
            node = add_node(builder, GATE_BUF, instance, &node, 1);
            add_input_site(builder, node, 0, pin);
        }
        builder->pin_nodes.at[pin] = node;
    }
    return builder->pin_nodes.at;
}

uint32_t add_instance(Builder *builder, uint32_t instance, uint32_t state) {
    Circuit *circuit = builder->circuit;
    const Recipe *recipe = recipe_of(builder, instance);
    const uint32_t *pin_nodes = find_pin_nodes(builder, instance, recipe);
    uint32_t base = circuit->nodes.count;
    for (uint32_t i = 0; i < recipe->steps.count; i++) {
        Step step = recipe->steps.at[i];
        PUSH(circuit->nodes,
             (Node){step.kind, circuit->fanins.count + step.first, step.count, 0, instance});
    }
    for (uint32_t i = 0; i < recipe->operands.count; i++) {
        Signal operand = recipe->operands.at[i];
        PUSH(circuit->fanins, signal_term(operand) != NONE ? base + signal_term(operand)
                              : operand == SIGNAL_STATE    ? state
                                                           : pin_nodes[signal_pin(operand)]);
    }
    const uint32_t *nets = instance_nets(builder->netlist, instance);
    for (uint32_t pin = 0; pin < instance_type(builder->netlist, instance)->pins.count; pin++) {
        Site site = recipe->sites[pin];
        if (site.node != NONE && site.pin != PIN_OUTPUT)
            add_input_site(builder, base + site.node, site.pin, pin);
        else if (site.node != NONE && nets[pin] != NONE)
            drive_net(builder, base + site.node, nets[pin]);
    }
    return circuit->nodes.count - 1;
}

typedef enum { UNSEEN, OPEN, DONE } Visit;

typedef struct {
    uint32_t instance, pin;
} Frame;

typedef ARRAY(Frame) Stack;

static bool refuse_loop(const Builder *builder, const Stack *stack, uint32_t first, Error *error) {
    const Netlist *netlist = builder->netlist;
    NameList nets = {0};
    for (uint32_t i = stack->count; i--;) {
        Frame frame = stack->at[i];
        list_add(&nets, netlist->nets.at[instance_nets(netlist, frame.instance)[frame.pin - 1]]);
        if (frame.instance == first)
            break;
    }
    return FAIL_AT(error, netlist->path, netlist->instances.at[first].line,
                   "combinational loop at instance %.200s, through the nets %s; cut it with a "
                   "flip-flop or a --black-box cell",
                   netlist->instances.at[first].name, list_text(&nets));
}

/* Dangling logic on a clock or reset, such as a balancing load, is part of that tree. */
static void finish_instance(Builder *builder, uint32_t instance) {
    const CellType *type = instance_type(builder->netlist, instance);
    const uint32_t *nets = instance_nets(builder->netlist, instance);
    Rules *rules = &builder->rules;
    bool apart = false;
    for (uint32_t pin = 0; pin < type->pins.count; pin++)
        apart |= pin_is_input(&type->pins.at[pin]) && nets[pin] >= NET_FIRST &&
                 only_control(rules, nets[pin]);
    if (!apart) {
        add_instance(builder, instance, NONE);
        return;
    }
    rules->modes[instance].role = ROLE_APART;
    for (uint32_t pin = 0; pin < type->pins.count; pin++)
        if (!pin_is_input(&type->pins.at[pin]) && nets[pin] != NONE)
            rules->reach[nets[pin]] |= 1 << CONTROL_CLOCK;
}

static bool build_from(Builder *builder, Stack *stack, uint8_t *visits, Error *error) {
    while (stack->count) {
        Frame *frame = &stack->at[stack->count - 1];
        const CellType *type = instance_type(builder->netlist, frame->instance);
        visits[frame->instance] = OPEN;
        if (frame->pin == type->pins.count) {
            finish_instance(builder, frame->instance);
            visits[frame->instance] = DONE;
            stack->count--;
            continue;
        }
        uint32_t pin = frame->pin++, net = instance_nets(builder->netlist, frame->instance)[pin];
        uint32_t driver =
            pin_is_input(&type->pins.at[pin]) ? builder->rules.wiring.drivers[net].instance : NONE;
        if (driver == NONE || visits[driver] == DONE)
            continue;
        if (visits[driver] == OPEN)
            return refuse_loop(builder, stack, driver, error);
        PUSH(*stack, (Frame){driver, 0});
    }
    return true;
}

bool build_logic(Builder *builder, Error *error) {
    uint32_t count = builder->netlist->instances.count;
    uint8_t *visits = NEW(uint8_t, count);
    for (uint32_t i = 0; i < count; i++)
        visits[i] = builder->rules.modes[i].role == ROLE_LOGIC ? UNSEEN : DONE;
    Stack stack = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < count; i++) {
        if (visits[i] == DONE)
            continue;
        PUSH(stack, (Frame){i, 0});
        ok = build_from(builder, &stack, visits, error);
    }
    free(stack.at);
    free(visits);
    return ok;
}
