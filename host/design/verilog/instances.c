/* Instances of modules, cells and gate primitives. */
#include "design/verilog/parser.h"

typedef struct {
    const char *name;
    GateKind kind;
    enum { ALWAYS_ON, ON_IF_HIGH, ON_IF_LOW, RESISTOR } drive;
} Primitive;

static const Primitive primitives[] = {
    {"and", GATE_AND, ALWAYS_ON},     {"nand", GATE_NAND, ALWAYS_ON},
    {"or", GATE_OR, ALWAYS_ON},       {"nor", GATE_NOR, ALWAYS_ON},
    {"xor", GATE_XOR, ALWAYS_ON},     {"xnor", GATE_XNOR, ALWAYS_ON},
    {"buf", GATE_BUF, ALWAYS_ON},     {"not", GATE_NOT, ALWAYS_ON},
    {"bufif1", GATE_BUF, ON_IF_HIGH}, {"bufif0", GATE_BUF, ON_IF_LOW},
    {"notif1", GATE_NOT, ON_IF_HIGH}, {"notif0", GATE_NOT, ON_IF_LOW},
    {"nmos", GATE_BUF, ON_IF_HIGH},   {"pmos", GATE_BUF, ON_IF_LOW},
    {"pullup", GATE_ONE, RESISTOR},   {"pulldown", GATE_ZERO, RESISTOR},
};

static const char *keep(Verilog *verilog, Span word) {
    return arena_string(&verilog->hierarchy->arena, word.at, word.length);
}

static bool is_constant(const Verilog *verilog, const Value *value) {
    bool constant = !value->fill && !value->is_signed;
    for (uint32_t bit = 0; constant && bit < value->width; bit++)
        constant = value_bit(verilog, value, bit) <= SIGNAL_TRUE;
    return constant;
}

/* terminals: expression {"," expression} ")"
   Gives the nets terminal by terminal, each for all `gates` of an array. */
static bool read_terminals(Verilog *verilog, uint32_t gates, Indices *nets) {
    do {
        Value value;
        if (!verilog_expression(verilog, &value) || !verilog_spend(verilog, gates - 1))
            return false;
        if (value.width != 1 && value.width != gates && !value.unsized)
            return REFUSE(verilog, "a gate's terminal has %u bits", value.width);
        for (uint32_t gate = 0; gate < gates; gate++) {
            bool shared = gate && (value.width == 1 || value.unsized);
            uint32_t net = shared ? nets->at[nets->count - 1]
                                  : verilog_net_for(verilog, value_bit(verilog, &value, gate));
            PUSH(*nets, net);
        }
    } while (token_accept(verilog, ","));
    return token_expect(verilog, ")");
}

/* A resistor leaves its net to the tri-state drivers on it, so it is one that is never on. */
static void add_switch(Verilog *verilog, const Primitive *primitive, const char *name,
                       const uint32_t *nets, uint32_t line) {
    Draft draft = {.function = primitive->kind == GATE_ONE, .off = SIGNAL_TRUE};
    if (primitive->drive != RESISTOR)
        draft = (Draft){.function = net_signal(nets[1]) ^ (primitive->kind == GATE_NOT),
                        .off = net_signal(nets[2]) ^ (primitive->drive == ON_IF_HIGH)};
    module_add_draft(verilog->hierarchy, verilog->module, &verilog->logic, draft, name, nets[0],
                     line);
    if (!strcmp(primitive->name, "nmos"))
        PUSH(verilog->transistors, (Transistor){nets[0], nets[1], nets[2]});
}

static bool add_primitive(Verilog *verilog, const Primitive *primitive, const char *name,
                          const Indices *nets, uint32_t line) {
    uint32_t count = nets->count;
    if (primitive->drive == ALWAYS_ON ? count < 2 || count > NETLIST_MAX_WIDTH
                                      : count != (primitive->drive == RESISTOR ? 1 : 3))
        return REFUSE(verilog, "%u terminals do not fit the primitive %s", count, primitive->name);
    if (primitive->drive != ALWAYS_ON) {
        add_switch(verilog, primitive, name, nets->at, line);
        return true;
    }
    uint32_t inputs = primitive->kind == GATE_BUF || primitive->kind == GATE_NOT ? 1 : count - 1;
    uint32_t type = hierarchy_primitive(verilog->hierarchy, primitive->kind, inputs);
    for (uint32_t output = 0; output < count - inputs; output++) {
        uint32_t *pins =
            module_add_cell(verilog->hierarchy, verilog->module, output ? NULL : name, type, line);
        pins[0] = nets->at[output];
        memcpy(pins + 1, nets->at + count - inputs, inputs * sizeof *pins);
    }
    return true;
}

static bool add_primitives(Verilog *verilog, const Primitive *primitive, const char *name,
                           const Vector *range, const Indices *nets, uint32_t line) {
    if (!range->is_bus)
        return add_primitive(verilog, primitive, name, nets, line);
    Indices own = {0};
    bool ok = true;
    for (uint32_t gates = vector_width(range), gate = gates; ok && gate--;) {
        own.count = 0;
        for (uint32_t i = gate; i < nets->count; i += gates)
            PUSH(own, nets->at[i]);
        const char *element =
            arena_format(&verilog->hierarchy->arena, "%s[%d]", name, vector_index(range, gate));
        ok = add_primitive(verilog, primitive, element, &own, line);
    }
    free(own.at);
    return ok;
}

static bool read_instance_name(Verilog *verilog, const char **name, Vector *range) {
    VerilogToken token;
    if (!token_name(verilog, &token))
        return false;
    *name = keep(verilog, token.text);
    return verilog_range(verilog, range);
}

static bool skip_strength(Verilog *verilog) {
    if (!token_is(verilog, "("))
        return true;
    const char *at = verilog->here.at + strspn(verilog->here.at, " \t");
    Span word = {at, strcspn(at, " \t\n,)")};
    return !span_is_one_of(
               word, "supply0 supply1 strong0 strong1 pull0 pull1 weak0 weak1 highz0 highz1") ||
           token_skip_brackets(verilog);
}

/* gates: [strength] delay gate {"," gate} ";";  gate: [NAME [range]] "(" terminals */
static bool read_gates(Verilog *verilog, const Primitive *primitive) {
    Indices nets = {0};
    bool ok = skip_strength(verilog) && token_skip_delay(verilog);
    do {
        const char *name = NULL;
        Vector range = {0};
        uint32_t line = verilog->here.token.line;
        nets.count = 0;
        ok = ok && (token_is(verilog, "(") || read_instance_name(verilog, &name, &range)) &&
             token_expect(verilog, "(") && read_terminals(verilog, vector_width(&range), &nets) &&
             add_primitives(verilog, primitive, name, &range, &nets, line);
    } while (ok && token_accept(verilog, ","));
    free(nets.at);
    return ok && token_expect(verilog, ";");
}

/* connection: [expression] | "." NAME "(" [expression] ")" */
static bool read_connection(Verilog *verilog, bool by_name, Indices *nets, Connection *connection) {
    VerilogToken pin;
    if (by_name &&
        !(token_expect(verilog, ".") && token_name(verilog, &pin) && token_expect(verilog, "(")))
        return false;
    Value value = {0};
    if (!token_is(verilog, ")") && !token_is(verilog, ",") && !verilog_expression(verilog, &value))
        return false;
    *connection = (Connection){by_name ? keep(verilog, pin.text) : NULL, nets->count, value.width,
                               is_constant(verilog, &value)};
    for (uint32_t bit = 0; bit < value.width; bit++)
        PUSH(*nets, verilog_net_for(verilog, value_bit(verilog, &value, bit)));
    return !by_name || token_expect(verilog, ")");
}

/* instance: NAME [range] "(" [connection {"," connection}] ")" */
static bool read_instance(Verilog *verilog, const char *cell, const char *parameters) {
    Module *module = verilog->module;
    Use use = {.cell = cell,
               .parameters = parameters,
               .first_connection = module->connections.count,
               .type = NONE,
               .module = NONE,
               .line = verilog->here.token.line};
    bool ok = read_instance_name(verilog, &use.name, &use.range) && token_expect(verilog, "(");
    bool by_name = token_is(verilog, ".");
    /* An expression adds a cell of its own to Module.bits, so these nets wait until the end. */
    verilog->nets.count = 0;
    for (bool more = !token_is(verilog, ")"); ok && more; more = token_accept(verilog, ",")) {
        Connection connection;
        if ((ok = read_connection(verilog, by_name, &verilog->nets, &connection)))
            PUSH(module->connections, connection);
    }
    use.connection_count = module->connections.count - use.first_connection;
    for (uint32_t i = use.first_connection; i < module->connections.count; i++)
        module->connections.at[i].first += module->bits.count;
    for (uint32_t i = 0; i < verilog->nets.count; i++)
        PUSH(module->bits, verilog->nets.at[i]);
    PUSH(module->uses, use);
    return ok && token_expect(verilog, ")");
}

/* The text between "#(" and ")", for a black box. */
static const char *read_overrides(Verilog *verilog) {
    if (!token_accept(verilog, "#"))
        return NULL;
    Bytes text = {0};
    bool bracketed = token_accept(verilog, "(");
    for (uint32_t depth = bracketed;
         verilog->here.token.kind != TOKEN_END && !token_is(verilog, ";");) {
        VerilogToken token = verilog->here.token;
        depth += token_is(verilog, "(");
        depth -= token_is(verilog, ")");
        token_next(verilog);
        for (const char *at = token.text.at - (token.kind == TOKEN_ESCAPED);
             at < token.text.at + token.text.length && (depth || !bracketed); at++)
            PUSH(text, (uint8_t)*at);
        if (!depth)
            break;
        if (token.kind == TOKEN_ESCAPED)
            PUSH(text, ' ');
    }
    const char *parameters =
        text.count ? keep(verilog, (Span){(const char *)text.at, text.count}) : NULL;
    free(text.at);
    return parameters;
}

/* instances: PRIMITIVE gates | CELL ["#" overrides] instance {"," instance} ";" */
bool verilog_instances(Verilog *verilog) {
    for (size_t i = 0; i < COUNT_OF(primitives); i++)
        if (token_accept(verilog, primitives[i].name))
            return read_gates(verilog, &primitives[i]);
    VerilogToken cell;
    if (!token_name(verilog, &cell))
        return false;
    const char *name = keep(verilog, cell.text), *parameters = read_overrides(verilog);
    do
        if (!read_instance(verilog, name, parameters))
            return false;
    while (token_accept(verilog, ","));
    return token_expect(verilog, ";");
}

/* The input of the inverter that drives the net, or NONE. */
static uint32_t inverse_of(Verilog *verilog, uint32_t net) {
    const Module *module = verilog->module;
    uint32_t inverter = hierarchy_primitive(verilog->hierarchy, GATE_NOT, 1);
    for (uint32_t i = 0; i < module->uses.count; i++)
        if (module->uses.at[i].type == inverter &&
            module->bits.at[module->uses.at[i].first_net] == net)
            return module->bits.at[module->uses.at[i].first_net + 1];
    return NONE;
}

static uint32_t output_port_net(const Module *module) {
    uint32_t net = NONE, outputs = 0;
    for (uint32_t i = 0; i < module->ports.count; i++) {
        if (module->ports.at[i].direction != DIRECTION_IN) {
            net = module->port_nets.at[i];
            outputs++;
        }
    }
    return outputs == 1 ? net : NONE;
}

/* Two dynamic latches, each a pass transistor and an inverter, on opposite phases of one clock. */
void verilog_find_switch_flop(Verilog *verilog) {
    Module *module = verilog->module;
    if (verilog->transistors.count != 2 || module->uses.count != 5 || module->joins.count ||
        module->port_nets.count != 3)
        return;
    uint32_t q = output_port_net(module);
    for (int i = 0; i < 2; i++) {
        Transistor master = verilog->transistors.at[i], slave = verilog->transistors.at[!i];
        bool rising = inverse_of(verilog, master.control) == slave.control;
        if (inverse_of(verilog, q) != slave.out || inverse_of(verilog, slave.in) != master.out ||
            !(rising || inverse_of(verilog, slave.control) == master.control) ||
            MIN(master.control, slave.control) < NET_FIRST)
            continue;
        Draft draft = {.kind = TYPE_FLOP,
                       .function = SIGNAL_STATE,
                       .next = net_signal(master.in),
                       .clock =
                           rising ? net_signal(slave.control) : net_signal(master.control) ^ 1};
        module->uses.count = 0;
        module_add_draft(verilog->hierarchy, module, &verilog->logic, draft, NULL, q, module->line);
        return;
    }
}
