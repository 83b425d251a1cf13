/* Names everything, and decides how each flip-flop and gate is steered and chained. */
#include <string.h>

#include "rtl/cells.h"
#include "rtl/insertion.h"

static uint32_t *new_nones(size_t count) {
    return memset(NEW(uint32_t, count), 0xff, count * sizeof(uint32_t));
}

static uint32_t site_place(const Insertion *insertion, uint32_t site) {
    const Circuit *circuit = insertion->circuit;
    uint32_t net = insertion->mode->site_nets.at[site], pin = insertion->mode->site_pins.at[site];
    uint32_t instance = circuit->nodes.at[circuit->sites.at[site].node].instance;
    if (net != NONE)
        return net;
    return instance == NONE ? port_place(insertion, pin) : pin_place(insertion, instance, pin);
}

static void place_saboteurs(Insertion *insertion, const Saboteurs *saboteurs) {
    uint32_t site_count = saboteurs->sites.count;
    insertion->line_count = site_count + saboteurs->cells.count;
    insertion->first_line = new_nones(cell_place(insertion, insertion->circuit->cells.count));
    insertion->next_line = new_nones(insertion->line_count);
    for (uint32_t line = 0; line < insertion->line_count; line++) {
        uint32_t place = line < site_count
                             ? site_place(insertion, saboteurs->sites.at[line])
                             : cell_place(insertion, saboteurs->cells.at[line - site_count]);
        insertion->next_line[line] = insertion->first_line[place];
        insertion->first_line[place] = line;
    }
}

const char *insertion_sabotaged(Insertion *insertion, uint32_t place, const char *text) {
    for (uint32_t line = insertion->first_line[place]; line != NONE;
         line = insertion->next_line[line])
        text = scope_format(&insertion->scope, "(%s & lbist_keep[%u] | lbist_set[%u])", text, line,
                            line);
    return text;
}

const char *insertion_wrapped(Insertion *insertion, uint32_t cell) {
    return scope_format(&insertion->scope, "lbist_wrapped%u", cell);
}

/* Inputs go first, since an output of a .bench file may have an input's name. */
static void name_ports(Insertion *insertion, bool outputs) {
    const Netlist *netlist = insertion->netlist;
    for (uint32_t first = 0, width; first < netlist->ports.count; first += width) {
        const Terminal *head = &netlist->ports.at[first].terminal;
        width = bus_width(head, sizeof(Port), netlist->ports.count - first);
        if ((head->direction == DIRECTION_OUT) != outputs)
            continue;
        const char *name = head->bus ? head->bus : head->name;
        const char *whole = scope_claim(&insertion->scope, name, "_out");
        insertion->output_count += outputs ? width : 0;
        for (uint32_t p = first; p < first + width; p++) {
            const Port *port = &netlist->ports.at[p];
            const char *bit =
                head->bus ? scope_format(&insertion->scope, "%s[%d]", whole, port->terminal.index)
                          : whole;
            insertion->ports[p] = (PortText){whole, bit, p == first ? width : 0};
            if (!outputs && !insertion->nets[port->net].driven)
                insertion->nets[port->net] = (NetText){.driven = bit, .is_port = true};
        }
    }
}

static void name_nets(Insertion *insertion) {
    const Netlist *netlist = insertion->netlist;
    NetText *nets = insertion->nets;
    for (uint32_t net = 0; net < netlist->nets.count; net++) {
        if (!nets[net].driven)
            nets[net].driven = scope_claim(&insertion->scope, netlist->nets.at[net], "_core");
        nets[net].read = nets[net].driven;
    }
    for (uint32_t cell = 0; cell < insertion->circuit->cells.count; cell++) {
        uint32_t net = insertion->mode->cells.at[cell].net;
        if (insertion->circuit->cells.at[cell].kind == CELL_INPUT)
            nets[net].read = insertion_wrapped(insertion, cell);
    }
    for (uint32_t net = 0; net < netlist->nets.count; net++)
        nets[net].read = insertion_sabotaged(insertion, net, nets[net].read);
}

static void name_type(Insertion *insertion, uint32_t index) {
    const CellType *type = &insertion->netlist->types.at[index];
    TypeText *text = &insertion->types[index];
    text->used = true;
    if (type->from_library || type->kind == TYPE_BLACK_BOX) {
        text->module = scope_spell(&insertion->scope, type->name);
    } else if (!cell_is_inline(type)) {
        const char *name = scope_format(&insertion->scope, "lbist_cell%u_%s", index, type->name);
        text->module = scope_spell(&insertion->scope, name);
    }
    if (has_implicit_clock(type) && !insertion->clock)
        insertion->clock = scope_claim(&insertion->scope, "clock", "_in");
}

static bool plan_instance(Insertion *insertion, uint32_t index, Error *error) {
    const Instance *instance = &insertion->netlist->instances.at[index];
    CellType *type = instance_type(insertion->netlist, index);
    TypeText *text = &insertion->types[instance->type];
    if (!text->used)
        name_type(insertion, instance->type);
    if (text->module)
        insertion->instances[index] = scope_claim(&insertion->scope, instance->name,
                                                  type->kind == TYPE_FLOP ? "_reg" : "_cell");
    if (type->parameters && strchr(type->parameters, '`'))
        return FAIL(error, "the parameters of %s hold a macro; expand it first", instance->name);

    Role role = insertion->mode->instances[index].role;
    bool steered = role == ROLE_SCAN || role == ROLE_CLOCK_GATE || type->kind == TYPE_TRISTATE;
    if (steered && !text->steers && !(text->steers = steering_find(type)))
        return FAIL(error,
                    "no values on the pins of %s (%s) put it in test mode; map it to a "
                    "simpler cell, or name it with --black-box",
                    instance->name, type->name);
    return true;
}

/* The scan tap sits before any saboteur of the net. */
static const char *tap_flop(Insertion *insertion, uint32_t cell) {
    const CellPlace *place = &insertion->mode->cells.at[cell];
    uint32_t instance = insertion->circuit->cells.at[cell].instance;
    insertion->cell_of[instance] = cell;
    if (place->net != NONE)
        return insertion->nets[place->net].driven;

    const CellType *type = instance_type(insertion->netlist, instance);
    const Steer *steers = insertion->types[insertion->netlist->instances.at[instance].type].steers;
    for (uint32_t p = 0; p < type->pins.count; p++) {
        bool low = steering_output(type, steers, p, false);
        if (low != steering_output(type, steers, p, true)) {
            insertion->links[cell].spare_pin = p;
            return scope_format(&insertion->scope, "%slbist_scan%u",
                                low != place->inverted ? "~" : "", cell);
        }
    }
    return NULL;
}

static bool link_chain(Insertion *insertion, uint32_t index, Error *error) {
    const Chain *chain = &insertion->chip->chains[index];
    const char *before = scope_format(&insertion->scope, "lbist_scan_in[%u]", index);
    for (uint32_t position = 0; position < chain->cells.count; position++) {
        uint32_t cell = chain->cells.at[position];
        ChainLink *link = &insertion->links[cell];
        *link = (ChainLink){.scan_in = before, .bundle = chain->bundle, .spare_pin = NONE};
        const char *tap = insertion->circuit->cells.at[cell].kind == CELL_FLOP
                              ? tap_flop(insertion, cell)
                              : scope_format(&insertion->scope, "lbist_scan%u", cell);
        if (!tap)
            return FAIL(error, "flip-flop %s has no output that shows its state",
                        insertion->circuit->cells.at[cell].name);
        before = link->scan_out = insertion_sabotaged(insertion, cell_place(insertion, cell), tap);
    }
    return true;
}

bool insertion_plan(Insertion *insertion, const Circuit *circuit, const Chip *chip,
                    const Saboteurs *saboteurs, Error *error) {
    const Netlist *netlist = circuit->netlist;
    *insertion = (Insertion){
        .circuit = circuit,
        .netlist = netlist,
        .mode = circuit->mode,
        .chip = chip,
        .ports = NEW(PortText, netlist->ports.count),
        .nets = NEW(NetText, netlist->nets.count),
        .types = NEW(TypeText, netlist->types.count),
        .instances = NEW(const char *, netlist->instances.count),
        .cell_of = new_nones(netlist->instances.count),
        .links = NEW(ChainLink, circuit->cells.count),
    };
    insertion->nets[NET_ZERO].driven = "1'b0";
    insertion->nets[NET_ONE].driven = "1'b1";
    place_saboteurs(insertion, saboteurs ? saboteurs : &(Saboteurs){0});
    name_ports(insertion, false);
    name_ports(insertion, true);
    name_nets(insertion);
    for (uint32_t i = 0; i < netlist->instances.count; i++)
        if (!plan_instance(insertion, i, error))
            return false;
    for (uint32_t c = 0; c < chip->chain_count; c++)
        if (!link_chain(insertion, c, error))
            return false;
    return true;
}

void insertion_free(Insertion *insertion) {
    for (uint32_t t = 0; t < insertion->netlist->types.count; t++)
        free(insertion->types[t].steers);
    void *arrays[] = {insertion->ports,      insertion->nets,     insertion->types,
                      insertion->instances,  insertion->cell_of,  insertion->links,
                      insertion->first_line, insertion->next_line};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    scope_free(&insertion->scope);
}
