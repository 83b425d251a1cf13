/* The grammar of expressions, and the nets and cells that they need. */
#include "design/verilog/parser.h"

uint32_t verilog_add_wire(Verilog *verilog, Vector wire) {
    verilog_spend(verilog, vector_width(&wire));
    PUSH(verilog->wire_infos, (WireInfo){0});
    return names_add(&verilog->wire_table, wire.name, module_add_wire(verilog->module, wire));
}

uint32_t verilog_spare_net(Verilog *verilog, const char *kind) {
    Module *module = verilog->module;
    const char *name = arena_format(&verilog->hierarchy->arena, "$%s%u", kind, module->wires.count);
    verilog->hierarchy->budget -= 8;
    PUSH(verilog->wire_infos, (WireInfo){0});
    module_add_wire(module, (Vector){.name = name, .escaped = true});
    return module->net_count - 1;
}

static void drive(Verilog *verilog, uint32_t net, Signal signal, Signal off, uint32_t line) {
    if (!off && signal_net(signal) != NONE)
        PUSH(verilog->module->joins, (Join){signal_net(signal), net, line});
    else if (off != SIGNAL_TRUE)
        module_add_draft(verilog->hierarchy, verilog->module, &verilog->logic,
                         (Draft){.function = signal, .off = off}, NULL, net, line);
}

uint32_t verilog_net_for(Verilog *verilog, Signal signal) {
    uint32_t net = signal_net(signal);
    if (net == NONE && verilog_spend(verilog, 0))
        drive(verilog, net = verilog_spare_net(verilog, "expression"), signal, SIGNAL_FALSE,
              verilog->here.token.line);
    return net == NONE ? NET_ZERO : net;
}

bool verilog_assign(Verilog *verilog, const Value *target, const Value *value, uint32_t line) {
    if (!value_fits(verilog, value, target->width))
        return false;
    for (uint32_t bit = 0; bit < target->width && verilog_spend(verilog, 1); bit++)
        drive(verilog, signal_net(value_bit(verilog, target, bit)), value_bit(verilog, value, bit),
              bit < value->width || value->unsized ? value->off : SIGNAL_FALSE, line);
    return !verilog->fatal;
}

/* In an always block, a read sees the blocking assignments before it. */
static Signal read_net(Verilog *verilog, uint32_t net) {
    uint32_t slot = verilog->in_target || net >= verilog->slots.count ? 0 : verilog->slots.at[net];
    const Assigned *assigned = slot ? &verilog->assigned.at[slot - 1] : NULL;
    if (!assigned || !assigned->blocking)
        return net_signal(net);
    return logic_choose(&verilog->logic, logic_simplify(&verilog->logic, assigned->when),
                        assigned->value, net_signal(net));
}

/* select: INDEX [(":" | "+:" | "-:") INDEX] "]". Gives the places of its ends in the wire. */
static bool read_select(Verilog *verilog, Vector wire, int64_t *low, int64_t *high) {
    int32_t first, second;
    if (!verilog_constant(verilog, &first))
        return false;
    int64_t left = first, right = first, direction = wire.left < wire.right ? -1 : 1;
    bool up = token_is(verilog, "+:"), down = token_is(verilog, "-:");
    if (up || down || token_is(verilog, ":")) {
        token_next(verilog);
        if (!verilog_constant(verilog, &second))
            return false;
        int64_t far = up ? left + second - 1 : down ? left - second + 1 : second;
        *((up || down) && up == (direction > 0) ? &left : &right) = far;
    }
    *low = (right - wire.right) * direction;
    *high = (left - wire.right) * direction;
    if (!wire.is_bus && (left || right))
        return REFUSE(verilog, "%.200s is not declared as a bus", wire.name);
    if (*low < 0 || *low > *high || *high >= vector_width(&wire))
        return REFUSE(verilog, "[%lld:%lld] is outside or against the range of %.200s[%d:%d]",
                      (long long)left, (long long)right, wire.name, wire.left, wire.right);
    return token_expect(verilog, "]");
}

static bool read_parameter(Verilog *verilog, uint32_t index, Value *value) {
    Value parameter = verilog->parameters.at[index];
    if (!parameter.width)
        return REFUSE(verilog, "a parameter that is no whole number is used");
    if (!value_new(verilog, parameter.width, value))
        return false;
    memcpy(verilog->pool.at + value->first, verilog->parameter_bits.at + parameter.first,
           parameter.width * sizeof(Signal));
    parameter.first = value->first;
    *value = parameter;
    return true;
}

/* reference: NAME ["[" select]. A name that was not declared is a scalar wire. */
static bool read_reference(Verilog *verilog, Value *value) {
    VerilogToken name;
    if (!token_name(verilog, &name))
        return false;
    uint32_t index = names_find(&verilog->parameter_table, name.text.at, name.text.length);
    if (index != NONE)
        return read_parameter(verilog, index, value);
    if (token_is(verilog, "("))
        return REFUSE(
            verilog,
            "a call of %.*s has no place in a gate-level netlist; synthesize the design first",
            QUOTED(name.text));
    index = names_find(&verilog->wire_table, name.text.at, name.text.length);
    if (index == NONE && token_is(verilog, "["))
        return REFUSE(verilog, "%.*s is not declared as a bus", QUOTED(name.text));
    if (index == NONE)
        index =
            verilog_add_wire(verilog, (Vector){.name = arena_string(&verilog->hierarchy->arena,
                                                                    name.text.at, name.text.length),
                                               .escaped = name.kind == TOKEN_ESCAPED});
    Vector wire = verilog->module->wires.at[index];
    int64_t low = 0, high = vector_width(&wire) - 1;
    bool selects = token_accept(verilog, "[");
    if ((selects && !read_select(verilog, wire, &low, &high)) ||
        !value_new(verilog, (uint64_t)(high - low + 1), value))
        return false;
    for (uint32_t bit = 0; bit < value->width; bit++)
        verilog->pool.at[value->first + bit] = read_net(verilog, wire.first + (uint32_t)low + bit);
    value->is_signed = !selects && verilog->wire_infos.at[index].is_signed;
    return true;
}

static bool read_primary(Verilog *verilog, Value *value);

/* replication: COUNT concatenation "}" */
static bool read_replication(Verilog *verilog, Value *value) {
    int64_t count;
    Value part;
    if (!value_to_integer(verilog, value, &count) || !read_primary(verilog, &part) ||
        !value_new(verilog, (uint64_t)MAX(count, 0) * part.width, value))
        return false;
    for (uint32_t bit = 0; bit < value->width; bit++)
        verilog->pool.at[value->first + bit] = value_bit(verilog, &part, bit % part.width);
    value->off = part.off;
    return token_expect(verilog, "}");
}

/* Collects the parts' bits, leftmost first. The first part has been read. */
static bool read_parts(Verilog *verilog, Value *part, Indices *bits) {
    do {
        if (part->unsized)
            return REFUSE(verilog, "a constant in a concatenation needs a width");
        for (uint32_t bit = part->width; bit--;)
            PUSH(*bits, value_bit(verilog, part, bit));
        if (!token_accept(verilog, ","))
            return token_expect(verilog, "}");
    } while (verilog_expression(verilog, part));
    return false;
}

/* concatenation: "{" (expression {"," expression} "}" | replication) */
static bool read_concatenation(Verilog *verilog, Value *value) {
    if (!verilog_expression(verilog, value))
        return false;
    if (token_is(verilog, "{"))
        return read_replication(verilog, value);
    Indices bits = {0};
    bool ok = read_parts(verilog, value, &bits) && value_new(verilog, bits.count, value);
    for (uint32_t bit = 0; ok && bit < bits.count; bit++)
        verilog->pool.at[value->first + bit] = bits.at[bits.count - 1 - bit];
    free(bits.at);
    return ok;
}

static bool read_unguarded_primary(Verilog *verilog, Value *value) {
    VerilogToken token = verilog->here.token;
    if (token_is_name(verilog))
        return read_reference(verilog, value);
    if (token_accept(verilog, "("))
        return verilog_expression(verilog, value) && token_expect(verilog, ")");
    if (token_accept(verilog, "{"))
        return read_concatenation(verilog, value);
    if (token.kind == TOKEN_MARK && span_is_one_of(token.text, "~ ! & | ^ ~& ~| ~^ ^~ + -")) {
        token_next(verilog);
        return read_primary(verilog, value) && value_unary(verilog, token.text, value);
    }
    if (token.kind != TOKEN_NUMBER)
        return EXPECTED(verilog, "an expression");
    bool ok = value_of_number(verilog, token.text, value);
    token_next(verilog);
    return ok;
}

bool verilog_descend(Verilog *verilog) {
    return ++verilog->depth <= NETLIST_MAX_NESTING ||
           REFUSE(verilog, "expressions or statements nest more than %d deep", NETLIST_MAX_NESTING);
}

/* primary: reference | NUMBER | "(" expression ")" | concatenation | UNARY primary */
static bool read_primary(Verilog *verilog, Value *value) {
    bool ok = verilog_descend(verilog) && read_unguarded_primary(verilog, value);
    verilog->depth--;
    return ok;
}

/* 0 for a token that is no binary operator. */
static size_t precedence(const VerilogToken *token) {
    static const char *const levels[] = {
        "||",  "&&",   "|", "^ ~^ ^~", "&", "== != === !==", "< > <= >=", "<< >> <<< >>>",
        "+ -", "* / %"};
    if (token->kind != TOKEN_MARK || strchr("),;]}", *token->text.at))
        return 0;
    for (size_t i = 0; i < COUNT_OF(levels); i++)
        if (span_is_one_of(token->text, levels[i]))
            return i + 1;
    return 0;
}

/* binary: primary {OPERATOR binary} */
static bool read_binary(Verilog *verilog, size_t least, Value *value) {
    if (!read_primary(verilog, value))
        return false;
    for (size_t level; (level = precedence(&verilog->here.token)) >= least;) {
        Span mark = verilog->here.token.text;
        Value right;
        token_next(verilog);
        if (!read_binary(verilog, level + 1, &right) || !value_binary(verilog, mark, value, &right))
            return false;
    }
    return true;
}

/* expression: binary ["?" expression ":" expression] */
bool verilog_expression(Verilog *verilog, Value *value) {
    if (!read_binary(verilog, 1, value))
        return false;
    if (!token_accept(verilog, "?"))
        return true;
    Signal select = value_truth(verilog, value);
    Value if_true, if_false;
    bool ok = verilog_descend(verilog) && verilog_expression(verilog, &if_true) &&
              token_expect(verilog, ":") && verilog_expression(verilog, &if_false) &&
              value_choose(verilog, select, &if_true, &if_false, value);
    verilog->depth--;
    return ok;
}

bool verilog_constant(Verilog *verilog, int32_t *number) {
    Span text = verilog->here.token.text;
    char *end = NULL;
    int64_t wide = verilog->here.token.kind == TOKEN_NUMBER && text.length < 10
                       ? strtol(text.at, &end, 10)
                       : 0;
    Value value;
    if (end == text.at + text.length && (*end == ']' || *end == ':')) /* Nearly always. */
        token_next(verilog);
    else if (!verilog_expression(verilog, &value) || !value_to_integer(verilog, &value, &wide))
        return false;
    *number = (int32_t)wide;
    return true;
}

bool verilog_target(Verilog *verilog, Value *value) {
    verilog->in_target = true;
    bool ok = read_primary(verilog, value);
    verilog->in_target = false;
    for (uint32_t bit = 0; ok && bit < value->width; bit++) {
        uint32_t net = signal_net(value_bit(verilog, value, bit));
        ok = (net != NONE && net >= NET_FIRST) ||
             REFUSE(verilog, "expected nets, not a constant or an expression");
    }
    return ok;
}
