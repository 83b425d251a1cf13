/* ISCAS .bench files. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/names.h"
#include "base/output.h"
#include "base/random.h"
#include "design/design.h"

typedef struct {
    const char *name;
    int kind;
    uint32_t first, count, node, line, uses;
    bool output, open;
} Net;
enum { UNDRIVEN = -1, INPUT = -2, FLOP = -3 };
struct Netlist {
    Arena arena;
    NameTable names, site_table;
    ARRAY(Net) nets;
    Indices pins, ins, outs, flops;
    Strings site_names;
    const char *text;
};
typedef struct Netlist Netlist;

static size_t word(const char **at, const char **start) {
    *start = *at += strspn(*at, " \t");
    size_t length = strcspn(*at, " \t\n(),=#");
    *at += length;
    *at += strspn(*at, " \t");
    return length;
}

static uint32_t net_of(Netlist *n, const char *name, size_t length) {
    uint32_t net = names_find(&n->names, name, length);
    if (net != NONE)
        return net;
    PUSH(n->nets,
         (Net){.name = arena_string(&n->arena, name, length), .kind = UNDRIVEN, .node = NONE});
    return names_add(&n->names, n->nets.at[n->nets.count - 1].name, n->nets.count - 1);
}

static bool parse(Netlist *n, const Input *input, Error *error) {
    static const struct {
        const char *name;
        int kind;
    } kinds[] = {{"NAND", GATE_NAND}, {"NOT", GATE_NOT}, {"AND", GATE_AND},   {"OR", GATE_OR},
                 {"NOR", GATE_NOR},   {"XOR", GATE_XOR}, {"XNOR", GATE_XNOR}, {"BUF", GATE_BUF},
                 {"BUFF", GATE_BUF},  {"DFF", FLOP},     {"GND", GATE_ZERO},  {"VDD", GATE_ONE}};
    uint32_t line = 1;
    for (const char *at = input->bytes, *name; *at; at = strchrnul(at, '\n'), at += !!*at, line++) {
        size_t length = word(&at, &name);
        if (!length)
            continue;
        if (*at++ == '(') {
            bool in = toupper(*name) == 'I';
            length = word(&at, &name);
            uint32_t net = net_of(n, name, length);
            if (in) {
                n->nets.at[net].kind = INPUT;
                PUSH(n->ins, net);
            } else if (!n->nets.at[net].output) {
                n->nets.at[net].output = true;
                n->nets.at[net].uses++;
                PUSH(n->outs, net);
            }
            continue;
        }
        if (at[-1] != '=')
            return FAIL_AT(error, input->path, line, "syntax error");
        uint32_t net = net_of(n, name, length), first = n->pins.count;
        length = word(&at, &name);
        int kind = UNDRIVEN;
        for (size_t i = 0; i < COUNT_OF(kinds) && kind == UNDRIVEN; i++)
            if (!strncasecmp(kinds[i].name, name, length) && !kinds[i].name[length])
                kind = kinds[i].kind;
        if (kind == UNDRIVEN)
            return FAIL_AT(error, input->path, line, "unknown gate");
        while (*at == '(' || *at == ',') {
            at++;
            length = word(&at, &name);
            uint32_t from = net_of(n, name, length);
            n->nets.at[from].uses++;
            PUSH(n->pins, from);
        }
        Net *it = &n->nets.at[net];
        it->kind = kind, it->first = first, it->count = n->pins.count - first, it->line = line;
        if (kind == FLOP)
            PUSH(n->flops, net);
    }
    return n->nets.count || FAIL_AT(error, input->path, 0, "is empty");
}

static void site(Circuit *c, uint32_t node, uint32_t pin, const char *name) {
    PUSH(c->sites, (Site){node, pin});
    PUSH(c->netlist->site_names, name);
}

static bool visit(Circuit *c, uint32_t index, Error *error) {
    Netlist *n = c->netlist;
    Net *net = &n->nets.at[index];
    if (net->node != NONE)
        return true;
    if (net->open)
        return FAIL(error, "loop through net %s", net->name);
    net->open = true;
    uint32_t count = net->kind < 0 ? 0 : net->count, instance = NONE;
    for (uint32_t i = 0; i < count; i++)
        if (!visit(c, n->pins.at[net->first + i], error))
            return false;
    if (net->kind >= 0 || net->kind == FLOP) {
        instance = c->instances.count;
        PUSH(c->instances, net->name);
    }
    net->node = c->nodes.count;
    PUSH(c->nodes, (Node){net->kind == UNDRIVEN ? GATE_ZERO
                          : net->kind < 0       ? GATE_SOURCE
                                                : (GateKind)net->kind,
                          c->fanins.count, count, 1 + net->uses, instance});
    if (net->kind != UNDRIVEN)
        site(c, net->node, PIN_OUTPUT, net->name);
    for (uint32_t i = 0; i < count; i++) {
        PUSH(c->fanins, n->nets.at[n->pins.at[net->first + i]].node);
        site(c, net->node, i, net->name);
    }
    return true;
}

static uint32_t sink(Circuit *c, const Net *from, const char *name, uint32_t instance) {
    PUSH(c->nodes, (Node){GATE_BUF, c->fanins.count, 1, 0, instance});
    PUSH(c->fanins, from->node);
    site(c, c->nodes.count - 1, 0, name);
    return c->nodes.count - 1;
}

Circuit *design_parse(const Input *input, const DesignOptions *options, Error *error) {
    (void)options;
    Circuit *c = NEW(Circuit, 1);
    Netlist *n = c->netlist = NEW(Netlist, 1);
    const char *base = strrchr(input->path, '/') ? strrchr(input->path, '/') + 1 : input->path;
    c->name = arena_string(&n->arena, base, strcspn(base, "."));
    n->text = arena_string(&n->arena, input->bytes, input->size);
    bool ok = parse(n, input, error);
    for (uint32_t i = 0; ok && i < n->nets.count; i++)
        ok = visit(c, i, error);
    if (!ok) {
        circuit_free(c);
        return NULL;
    }
    Net *nets = n->nets.at;
    for (uint32_t i = 0; i < n->ins.count; i++)
        PUSH(c->cells, (ScanCell){CELL_INPUT, nets[n->ins.at[i]].name, nets[n->ins.at[i]].node,
                                  NONE, NONE, NONE});
    for (uint32_t i = 0; i < n->flops.count; i++) {
        Net *q = &nets[n->flops.at[i]];
        uint32_t instance = c->nodes.at[q->node].instance;
        PUSH(c->cells,
             (ScanCell){CELL_FLOP, q->name, q->node,
                        sink(c, &nets[n->pins.at[q->first]], q->name, instance), instance, NONE});
    }
    for (uint32_t i = 0; i < n->outs.count; i++) {
        Net *o = &nets[n->outs.at[i]];
        PUSH(c->cells,
             (ScanCell){CELL_OUTPUT, o->name, NONE, sink(c, o, o->name, NONE), NONE, NONE});
    }
    return c;
}

Circuit *design_read(const char *path, const DesignOptions *options, Error *error) {
    Input input;
    if (!input_read_text(path, &input, error))
        return NULL;
    Circuit *circuit = design_parse(&input, options, error);
    free(input.bytes);
    return circuit;
}

bool design_save(const Circuit *circuit, const char *path, Error *error) {
    char *text = string_format("#%s\n%s", circuit->name, circuit->netlist->text);
    bool ok = output_write_file(path, text, strlen(text), error);
    free(text);
    return ok;
}

Circuit *design_load(const char *path, Error *error) {
    Circuit *c = design_read(path, NULL, error);
    if (c)
        c->name = arena_string(&c->netlist->arena, c->netlist->text + 1,
                               strcspn(c->netlist->text + 1, "\n"));
    return c;
}

uint64_t circuit_identity(const Circuit *circuit) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < circuit->nodes.count; i++)
        hash = hash_add(hash, circuit->nodes.at[i].kind);
    for (uint32_t i = 0; i < circuit->fanins.count; i++)
        hash = hash_add(hash, circuit->fanins.at[i]);
    return hash;
}

char *circuit_site_name(const Circuit *circuit, uint32_t index) {
    Site it = circuit->sites.at[index];
    const char *name = circuit->netlist->site_names.at[index];
    const Node *node = &circuit->nodes.at[it.node];
    if (it.pin == PIN_OUTPUT)
        return string_copy(name);
    if (!node->weight)
        return string_format("%s/%s", name, node->instance == NONE ? "PORT" : "D");
    return string_format("%s/I%u", name, it.pin + 1);
}

uint32_t circuit_find_site(const Circuit *circuit, const char *name) {
    for (uint32_t i = 0; i < circuit->sites.count; i++) {
        const char *start = circuit->netlist->site_names.at[i];
        if (strncmp(start, name, strlen(start)) != 0)
            continue;
        char *other = circuit_site_name(circuit, i);
        bool same = !strcmp(name, other);
        free(other);
        if (same)
            return i;
    }
    return NONE;
}

uint32_t circuit_find_net(const Circuit *circuit, const char *name) {
    uint32_t net = names_find(&circuit->netlist->names, name, strlen(name));
    return net == NONE ? NONE : circuit->netlist->nets.at[net].node;
}

void circuit_free(Circuit *c) {
    if (!c)
        return;
    Netlist *n = c->netlist;
    arena_free(&n->arena);
    names_free(&n->names);
    void *all[] = {
        n->nets.at, n->pins.at,  n->ins.at,    n->outs.at,  n->flops.at, n->site_names.at,
        n,          c->nodes.at, c->fanins.at, c->cells.at, c->sites.at, c->instances.at,
        c};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        free(all[i]);
}
