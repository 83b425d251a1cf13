/* Expands the modules of Yosys's JSON into one netlist, with a node for every pin. */
#include <string.h>

#include "base/text.h"
#include "gates/gates.h"
#include "rtl/rtl.h"

enum { MAX_DEPTH = 8 }; /* The script leaves three levels. */

typedef struct {
    Literal enable, data;
    uint32_t next; /* Of the same net, or 0. */
} NetDriver;

typedef struct {
    uint32_t node, first_driver;
} Net;

/* One instance of a module. */
typedef struct {
    ChipPart part;
    bool is_user_cell;
    uint32_t depth;
    ARRAY(Net) nets; /* By Yosys's number; the node is 0 until one is used. */
} Instantiation;

typedef struct {
    GateNetlist *netlist;
    json_t *modules;
    const NameTable *user_pins;
    ARRAY(NetDriver) drivers; /* The first is unused. */
    Error *error;
} Expander;

static Literal add_gate(Expander *expander, GateOp op, Literal a, Literal b, Literal c) {
    PUSH(expander->netlist->gates, (ChipGate){op, .in = {a, b, c, LITERAL_FALSE}});
    return node_literal(expander->netlist->gates.count - 1);
}

static Literal add_and(Expander *expander, Literal a, Literal b) {
    return add_gate(expander, GATES_AND, a, b, 0);
}

static Literal add_pin(Expander *expander, Literal from, GatePin pin) {
    Literal through = add_gate(expander, GATES_PIN, from, 0, 0);
    pin.node = literal_node(through);
    PUSH(expander->netlist->pins, pin);
    return through;
}

/* NULL for a constant. */
static Net *net_of(Expander *expander, Instantiation *scope, json_t *bit) {
    if (!json_is_integer(bit))
        return NULL;
    uint32_t number = (uint32_t)json_integer_value(bit);
    RESERVE(scope->nets, (size_t)number + 1);
    while (scope->nets.count <= number)
        PUSH(scope->nets, (Net){0});
    Net *net = &scope->nets.at[number];
    if (!net->node)
        net->node = literal_node(add_gate(expander, GATES_FREE, 0, 0, 0));
    return net;
}

static Literal read_bit(Expander *expander, Instantiation *scope, json_t *bit) {
    const Net *net = net_of(expander, scope, bit);
    const char *level = json_string_value(bit);
    if (net)
        return node_literal(net->node);
    return level && strchr("01", *level) ? *level == '1' : add_gate(expander, GATES_FREE, 0, 0, 0);
}

static void drive_bit(Expander *expander, Instantiation *scope, json_t *bit, Literal enable,
                      Literal data) {
    Net *net = net_of(expander, scope, bit);
    if (!net)
        return;
    PUSH(expander->drivers, (NetDriver){enable, data, net->first_driver});
    net->first_driver = expander->drivers.count - 1;
}

/* Where drivers fight, 1 wins. With none on, a net holds an arbitrary value. */
static void resolve_net(Expander *expander, const Net *net) {
    if (!net->first_driver)
        return;
    NetDriver driver = expander->drivers.at[net->first_driver];
    Literal value = driver.data;
    if (driver.next || driver.enable != LITERAL_TRUE) {
        Literal floats_high = add_gate(expander, GATES_FREE, 0, 0, 0), low = LITERAL_TRUE;
        for (uint32_t at = net->first_driver; at; at = driver.next) {
            driver = expander->drivers.at[at];
            floats_high = add_and(expander, floats_high, literal_not(driver.enable));
            low =
                add_and(expander, low, literal_not(add_and(expander, driver.enable, driver.data)));
        }
        value = literal_not(add_and(expander, low, literal_not(floats_high)));
    }
    expander->netlist->gates.at[net->node] = (ChipGate){GATES_WIRE, .in = {value}};
}

static void close_scope(Expander *expander, Instantiation *scope) {
    for (uint32_t i = 0; i < scope->nets.count; i++)
        resolve_net(expander, &scope->nets.at[i]);
    free(scope->nets.at);
}

/* A cell of the JSON, in the scope that holds it. */
typedef struct {
    Expander *expander;
    Instantiation *scope;
    const char *name;
    json_t *connections;
} Placed;

/* The gates within a user's cell are no pins of the chip. */
static Literal own_pin(const Placed *cell, const char *port, Literal from) {
    if (cell->scope->is_user_cell)
        return from;
    const char *name = arena_format(&cell->expander->netlist->arena, "%s/%s", cell->name, port);
    return add_pin(cell->expander, from, (GatePin){0, cell->scope->part, NONE, name});
}

static json_t *first_bit(const Placed *cell, const char *port) {
    return json_array_get(json_object_get(cell->connections, port), 0);
}

static Literal input(const Placed *cell, const char *port) {
    return own_pin(cell, port, read_bit(cell->expander, cell->scope, first_bit(cell, port)));
}

static void output(const Placed *cell, const char *port, Literal enable, Literal data) {
    drive_bit(cell->expander, cell->scope, first_bit(cell, port), enable,
              own_pin(cell, port, data));
}

static bool add_logic(const Placed *cell, const char *type) {
    static const struct {
        const char *type;
        GateOp op;
        bool not_a, not_b, not_y;
    } kinds[] = {
        {"$_BUF_", GATES_WIRE, 0, 0, 0},   {"$_NOT_", GATES_WIRE, 0, 0, 1},
        {"$_AND_", GATES_AND, 0, 0, 0},    {"$_NAND_", GATES_AND, 0, 0, 1},
        {"$_OR_", GATES_AND, 1, 1, 1},     {"$_NOR_", GATES_AND, 1, 1, 0},
        {"$_ANDNOT_", GATES_AND, 0, 1, 0}, {"$_ORNOT_", GATES_AND, 1, 0, 1},
        {"$_XOR_", GATES_XOR, 0, 0, 0},    {"$_XNOR_", GATES_XOR, 0, 0, 1},
        {"$_MUX_", GATES_MUX, 0, 0, 0},    {"$_NMUX_", GATES_MUX, 0, 0, 1},
    };
    size_t kind = 0;
    while (kind < COUNT_OF(kinds) && strcmp(kinds[kind].type, type) != 0)
        kind++;
    if (kind == COUNT_OF(kinds))
        return false;
    GateOp op = kinds[kind].op;
    Literal a = input(cell, "A") ^ kinds[kind].not_a;
    Literal b = op == GATES_WIRE ? LITERAL_FALSE : input(cell, "B") ^ kinds[kind].not_b;
    Literal y = op == GATES_MUX ? add_gate(cell->expander, op, input(cell, "S"), b, a)
                                : add_gate(cell->expander, op, a, b, 0);
    output(cell, "Y", LITERAL_TRUE, y ^ kinds[kind].not_y);
    return true;
}

/* After its stem, a type's name has a letter for each control's polarity, and a reset's value. */
static bool add_storage(const Placed *cell, const char *type) {
    char stem[8], code[4];
    if (sscanf(type, "$_%7[A-Z]_%3[PN01]_", stem, code) != 2)
        return false;
    bool is_latch = !strcmp(stem, "DLATCH") && !code[1], has_both = !strcmp(stem, "DFFSR");
    if (!is_latch && !has_both && strcmp(stem, "DFF") != 0)
        return false;
    ChipGate gate = {is_latch ? GATES_LATCH : GATES_FLOP,
                     .part = cell->scope->is_user_cell ? PART_DESIGN : cell->scope->part};
    gate.in[0] = input(cell, is_latch ? "E" : "C") ^ (code[0] == 'N');
    gate.in[1] = input(cell, "D");
    if (has_both) {
        gate.in[3] = input(cell, "S") ^ (code[1] == 'N');
        gate.in[2] = input(cell, "R") ^ (code[2] == 'N');
    } else if (code[1]) {
        gate.in[code[2] == '1' ? 3 : 2] = input(cell, "R") ^ (code[1] == 'N');
    }
    PUSH(cell->expander->netlist->gates, gate);
    output(cell, "Q", LITERAL_TRUE, node_literal(cell->expander->netlist->gates.count - 1));
    return true;
}

static bool add_primitive(const Placed *cell, const char *type) {
    if (strcmp(type, "$_TBUF_") != 0)
        return !strcmp(type, "$scopeinfo") || add_logic(cell, type) || add_storage(cell, type) ||
               FAIL(cell->expander->error, "yosys left a cell of the type %s", type);
    Literal enable = input(cell, "E");
    output(cell, "Y", enable, input(cell, "A"));
    return true;
}

/* A bit of a port of the design, or of one of its instances. Others than the user's are pins only
   on a user's cell, where the insertion has connected them. */
static Literal boundary_pin(const Placed *cell, const char *port, size_t bit, bool always,
                            Literal from) {
    bool in_design = cell->scope->part == PART_INSERTED;
    if (!in_design && strcmp(cell->name, "lbist_design") != 0)
        return from;
    char *key = rtl_pin_key(in_design ? cell->name : "", port, (uint32_t)bit);
    uint32_t pin = names_find(cell->expander->user_pins, key, strlen(key));
    free(key);
    if (pin != NONE)
        return add_pin(cell->expander, from, (GatePin){0, PART_DESIGN, pin, NULL});
    return always ? own_pin(cell, port, from) : from;
}

static void add_black_box(const Placed *cell) {
    const char *port;
    json_t *bits;
    json_object_foreach (cell->connections, port, bits) {
        for (size_t bit = 0; bit < json_array_size(bits); bit++) {
            Literal net = read_bit(cell->expander, cell->scope, json_array_get(bits, bit));
            PUSH(cell->expander->netlist->sinks, boundary_pin(cell, port, bit, false, net));
        }
    }
}

/* A tri-state output of a user's cell stays one, and its fault shows only while it is on. That is
   the least that a broken pin can do. */
static void connect_bit(const Placed *cell, Instantiation *inner, const char *port, size_t bit,
                        json_t *declared) {
    Expander *expander = cell->expander;
    json_t *outside = json_array_get(json_object_get(cell->connections, port), bit);
    json_t *inside = json_array_get(json_object_get(declared, "bits"), bit);
    const char *direction = json_string_value(json_object_get(declared, "direction"));
    if (!outside || !direction)
        return;
    if (!strcmp(direction, "input")) {
        Literal from = read_bit(expander, cell->scope, outside);
        drive_bit(expander, inner, inside, LITERAL_TRUE,
                  boundary_pin(cell, port, bit, inner->is_user_cell, from));
        return;
    }
    const char *level = json_string_value(inside);
    NetDriver driver = {level && *level == 'z' ? LITERAL_FALSE : LITERAL_TRUE,
                        read_bit(expander, inner, inside), 0};
    const Net *net = net_of(expander, inner, inside);
    if (inner->is_user_cell && net && net->first_driver)
        driver = expander->drivers.at[net->first_driver];
    drive_bit(expander, cell->scope, outside, driver.enable,
              boundary_pin(cell, port, bit, inner->is_user_cell, driver.data));
}

static bool add_cells(Expander *expander, Instantiation *scope, json_t *module);

static bool add_instance(const Placed *cell, json_t *module) {
    Instantiation inner = {
        .part = !strcmp(cell->name, "lbist_design") ? PART_INSERTED : cell->scope->part,
        .is_user_cell = json_object_get(json_object_get(module, "attributes"), "lbist_user_cell"),
        .depth = cell->scope->depth + 1};
    bool ok = inner.depth < MAX_DEPTH ? add_cells(cell->expander, &inner, module)
                                      : FAIL(cell->expander->error, "the Verilog nests too deep");
    const char *port;
    json_t *declared;
    json_object_foreach (json_object_get(module, "ports"), port, declared) {
        for (size_t bit = 0; bit < json_array_size(json_object_get(declared, "bits")); bit++)
            connect_bit(cell, &inner, port, bit, declared);
    }
    close_scope(cell->expander, &inner);
    return ok;
}

static bool add_cells(Expander *expander, Instantiation *scope, json_t *module) {
    const char *name;
    json_t *entry;
    json_object_foreach (json_object_get(module, "cells"), name, entry) {
        Placed cell = {expander, scope, name, json_object_get(entry, "connections")};
        const char *type = json_string_value(json_object_get(entry, "type"));
        json_t *inner = type ? json_object_get(expander->modules, type) : NULL;
        if (!inner && (!type || *type != '$'))
            add_black_box(&cell);
        else if (!(inner ? add_instance(&cell, inner) : add_primitive(&cell, type)))
            return false;
    }
    return true;
}

static void add_port(Expander *expander, Instantiation *top, const char *name, json_t *declared) {
    GateNetlist *netlist = expander->netlist;
    GatePort port = {arena_string(&netlist->arena, name, strlen(name)), {0}};
    Indices *sinks =
        strncmp(name, "lbist_", strlen("lbist_")) ? &netlist->sinks : &netlist->own_sinks;
    json_t *bits = json_object_get(declared, "bits");
    const char *direction = json_string_value(json_object_get(declared, "direction"));
    for (size_t bit = 0; bit < json_array_size(bits); bit++) {
        PUSH(port.bits, read_bit(expander, top, json_array_get(bits, bit)));
        if (direction && strcmp(direction, "input") != 0)
            PUSH(*sinks, port.bits.at[bit]);
    }
    PUSH(netlist->ports, port);
}

bool gate_netlist_read(json_t *design, const NameTable *user_pins, GateNetlist *netlist,
                       Error *error) {
    Expander expander = {netlist, json_object_get(design, "modules"), user_pins, {0}, error};
    json_t *module = json_object_get(expander.modules, "lbist_top"), *declared;
    Instantiation top = {.part = PART_CONTROLLER};
    add_gate(&expander, GATES_FREE, 0, 0, 0);
    PUSH(expander.drivers, (NetDriver){0});
    bool ok = add_cells(&expander, &top, module);
    const char *name;
    json_object_foreach (json_object_get(module, "ports"), name, declared) {
        add_port(&expander, &top, name, declared);
    }
    close_scope(&expander, &top);
    free(expander.drivers.at);
    return ok;
}
