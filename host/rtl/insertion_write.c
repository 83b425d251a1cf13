/* Writes the design's instances, wrapper cells and test controls. */
#include <string.h>

#include "base/embedded.h"
#include "rtl/cells.h"
#include "rtl/insertion.h"

typedef struct {
    Insertion *insertion;
    Scope *scope;
    FILE *out;
    NameTable shared; /* Controls that many instances use, by their text. */
} Writer;

/* Gives the control's number, and whether the caller has to write it. */
static bool share(Writer *writer, const char *text, uint32_t *number) {
    uint32_t next = writer->shared.count;
    *number = names_add(&writer->shared, text, next);
    return *number == next;
}

static const char *net_text(const Writer *writer, uint32_t net) {
    return net == NONE ? "1'bx" : writer->insertion->nets[net].read;
}

static const char *inverse_if(Writer *writer, bool invert, const char *text) {
    if (!invert)
        return text;
    return text[0] == '~' ? text + 1 : scope_format(writer->scope, "~%s", text);
}

/* The output of a clock gate, as a high pulse. */
static const char *gate_pulse(Writer *writer, uint32_t gate) {
    const Insertion *insertion = writer->insertion;
    if (gate == NONE)
        return "1'b1";
    const CellType *type = instance_type(insertion->netlist, gate);
    const uint32_t *nets = instance_nets(insertion->netlist, gate);
    uint32_t p = 0;
    while (type->pins.at[p].terminal.direction != DIRECTION_OUT ||
           type->pins.at[p].use != USE_CLOCK || nets[p] == NONE)
        p++;
    const Steer *steers = insertion->types[insertion->netlist->instances.at[gate].type].steers;
    return inverse_if(writer, steering_output(type, steers, p, true),
                      insertion->nets[nets[p]].driven);
}

static const char *switched_clock(Writer *writer, uint32_t instance, const char *functional,
                                  bool falling) {
    const Insertion *insertion = writer->insertion;
    uint32_t cell = insertion->cell_of[instance], number;
    const char *scan_clock = cell == NONE ? "lbist_any_clock"
                                          : scope_format(writer->scope, "lbist_scan_clocks[%u]",
                                                         insertion->links[cell].bundle);
    const char *gate = gate_pulse(writer, insertion->mode->instances[instance].clock_gate);
    const char *inputs = scope_format(writer->scope,
                                      ".functional(%s), .scan_clock(%s), "
                                      ".gate_clock(%s)",
                                      functional, scan_clock, gate);
    if (share(writer, scope_format(writer->scope, "%d%s", falling, inputs), &number))
        fprintf(writer->out,
                "    wire lbist_clock%u;\n    lbist_clock_switch %slbist_switch%u "
                "(.test(lbist_test), %s, .clock(lbist_clock%u));\n",
                number, falling ? "#(.FALLING(1)) " : "", number, inputs, number);
    return scope_format(writer->scope, "lbist_clock%u", number);
}

static const char *control(Writer *writer, const char *when, const char *value, const char *usual) {
    const char *text = scope_format(writer->scope, "%s ? %s : %s", when, value, usual);
    uint32_t number;
    if (share(writer, text, &number))
        fprintf(writer->out, "    wire lbist_control%u = %s;\n", number, text);
    return scope_format(writer->scope, "lbist_control%u", number);
}

static const char *scan_data(Writer *writer, uint32_t instance, bool inverted, const char *usual) {
    const Insertion *insertion = writer->insertion;
    uint32_t cell = insertion->cell_of[instance];
    const char *bit = inverse_if(writer, inverted != insertion->mode->cells.at[cell].inverted,
                                 insertion->links[cell].scan_in);
    return strcmp(bit, usual) ? scope_format(writer->scope, "lbist_shift ? %s : %s", bit, usual)
                              : usual;
}

static const char *steered(Writer *writer, uint32_t instance, Steer steer, const char *usual) {
    const char *level = steer.inverted ? "1'b1" : "1'b0";
    const char *shift = steer.inverted ? "~lbist_shift" : "lbist_shift";
    switch (steer.kind) {
    case STEER_CLOCK:
        return switched_clock(writer, instance, usual, steer.inverted);
    case STEER_HOLD:
        return strcmp(level, usual) ? control(writer, "lbist_test", level, usual) : usual;
    case STEER_FORCE:
        return control(writer, "lbist_shift", level, usual);
    case STEER_SCAN_IN:
        return scan_data(writer, instance, steer.inverted, usual);
    case STEER_SCAN_ENABLE:
        if (writer->insertion->mode->instances[instance].scan_is_data)
            return control(writer, "lbist_shift", steer.inverted ? "1'b0" : "1'b1", usual);
        return control(writer, "lbist_test", shift, usual);
    default:
        return usual;
    }
}

/* NULL for a pin that stays open. */
static const char *pin_text(Writer *writer, uint32_t instance, uint32_t pin) {
    Insertion *insertion = writer->insertion;
    const CellType *type = instance_type(insertion->netlist, instance);
    uint32_t net = instance_nets(insertion->netlist, instance)[pin];
    uint32_t cell = insertion->cell_of[instance];
    if (cell != NONE && insertion->links[cell].spare_pin == pin)
        return scope_format(writer->scope, "lbist_scan%u", cell);
    if (type->pins.at[pin].terminal.direction != DIRECTION_IN)
        return net == NONE ? NULL : insertion->nets[net].driven;

    Role role = insertion->mode->instances[instance].role;
    const Steer *steers = insertion->types[insertion->netlist->instances.at[instance].type].steers;
    bool in_test = role == ROLE_SCAN || role == ROLE_CLOCK_GATE || type->kind == TYPE_TRISTATE;
    Steer steer = in_test ? steers[pin] : (Steer){0};
    if (net == NONE && steer.kind == STEER_NEVER)
        return NULL;
    const char *usual =
        insertion_sabotaged(insertion, pin_place(insertion, instance, pin), net_text(writer, net));
    return steered(writer, instance, steer, usual);
}

static void write_connections(Writer *writer, const CellType *type, const char *const *pins,
                              const char *separator) {
    for (uint32_t first = 0, width; first < type->pins.count; first += width) {
        const Terminal *head = &type->pins.at[first].terminal;
        /* The module of any other type has a port for each bit. */
        bool bus = head->bus && type->kind == TYPE_BLACK_BOX;
        width = bus ? bus_width(head, sizeof(Pin), type->pins.count - first) : 1;
        if (!pins[first] && width == 1)
            continue;
        fprintf(writer->out, "%s.%s(%s", separator,
                scope_spell(writer->scope, bus ? head->bus : head->name), width > 1 ? "{" : "");
        for (uint32_t p = first; p < first + width; p++)
            fprintf(writer->out, "%s%s", p > first ? ", " : "", pins[p]);
        fputs(width > 1 ? "})" : ")", writer->out);
        separator = ", ";
    }
}

/* A concatenation cannot leave a bit open, so each open bit of a bus gets a wire. */
static void fill_buses(Writer *writer, uint32_t instance, const char **pins) {
    const CellType *type = instance_type(writer->insertion->netlist, instance);
    for (uint32_t p = 0; p < type->pins.count; p++) {
        if (!pins[p] && type->pins.at[p].terminal.bus) {
            pins[p] = scope_format(writer->scope, "lbist_open%u_%u", instance, p);
            fprintf(writer->out, "    wire %s;\n", pins[p]);
        }
    }
}

static void write_cell(Writer *writer, uint32_t instance, const char *module, const char **pins) {
    const Insertion *insertion = writer->insertion;
    const CellType *type = instance_type(insertion->netlist, instance);
    const char *clock = has_implicit_clock(type) ? insertion->clock : NULL;
    if (clock && insertion->cell_of[instance] != NONE)
        clock = switched_clock(writer, instance, clock, false);
    fill_buses(writer, instance, pins);

    if (type->kind == TYPE_BLACK_BOX)
        fputs("`ifndef LBIST_NO_BLACK_BOXES\n", writer->out);
    fprintf(writer->out, "    %s ", module);
    if (type->parameters)
        fprintf(writer->out, "#(%s) ", type->parameters);
    fprintf(writer->out, "%s (", insertion->instances[instance]);
    if (clock)
        fprintf(writer->out, "." IMPLICIT_CLOCK "(%s)", clock);
    write_connections(writer, type, pins, clock ? ", " : "");
    fputs(type->kind == TYPE_BLACK_BOX ? ");\n`endif\n" : ");\n", writer->out);
}

static void write_instance(Writer *writer, uint32_t instance) {
    const Insertion *insertion = writer->insertion;
    const CellType *type = instance_type(insertion->netlist, instance);
    const char *module = insertion->types[insertion->netlist->instances.at[instance].type].module;
    const char **pins = NEW(const char *, type->pins.count);
    for (uint32_t p = 0; p < type->pins.count; p++)
        pins[p] = pin_text(writer, instance, p);
    if (module)
        write_cell(writer, instance, module, pins);
    else
        cell_write_assignments(writer->out, type, pins);
    free(pins);
}

static void write_wrapper(Writer *writer, uint32_t cell) {
    Insertion *insertion = writer->insertion;
    const ScanCell *scan_cell = &insertion->circuit->cells.at[cell];
    const CellPlace *place = &insertion->mode->cells.at[cell];
    const ChainLink *link = &insertion->links[cell];
    bool input = scan_cell->kind == CELL_INPUT;
    fprintf(writer->out,
            "    lbist_%s_wrapper lbist_wrapper%u (.clock(lbist_scan_clocks[%u]), "
            ".shift(lbist_shift), .scan_in(%s), .scan_out(lbist_scan%u), ",
            input ? "input" : "output", cell, link->bundle, link->scan_in, cell);
    if (input) {
        fprintf(writer->out, ".test(lbist_test), .from(%s), .to(%s));\n",
                insertion->nets[place->net].driven, insertion_wrapped(insertion, cell));
        return;
    }
    uint32_t at = place->port != NONE ? port_place(insertion, place->port)
                                      : pin_place(insertion, scan_cell->instance, place->pin);
    fprintf(writer->out, ".from(%s));\n",
            insertion_sabotaged(insertion, at, net_text(writer, place->net)));
}

static void write_wires(Writer *writer) {
    Insertion *insertion = writer->insertion;
    for (uint32_t net = NET_FIRST; net < insertion->netlist->nets.count; net++)
        if (!insertion->nets[net].is_port)
            fprintf(writer->out, "    wire %s;\n", insertion->nets[net].driven);
    for (uint32_t cell = 0; cell < insertion->circuit->cells.count; cell++) {
        CellKind kind = insertion->circuit->cells.at[cell].kind;
        if (kind != CELL_FLOP || insertion->links[cell].spare_pin != NONE)
            fprintf(writer->out, "    wire lbist_scan%u;\n", cell);
        if (kind == CELL_INPUT)
            fprintf(writer->out, "    wire %s;\n", insertion_wrapped(insertion, cell));
    }
}

static void write_outputs(Writer *writer) {
    const Insertion *insertion = writer->insertion;
    for (uint32_t p = 0, output = 0; p < insertion->netlist->ports.count; p++) {
        const Port *port = &insertion->netlist->ports.at[p];
        const char *bit = insertion->ports[p].bit, *net = insertion->nets[port->net].driven;
        if (port->terminal.direction == DIRECTION_OUT)
            fprintf(writer->out, "    assign %s = lbist_test ? LBIST_SAFE_OUTPUTS[%u] : %s;\n", bit,
                    output++, net);
        else if (port->terminal.direction == DIRECTION_INOUT && bit != net)
            fprintf(writer->out, "    assign %s = %s;\n", bit, net);
    }
    for (uint32_t c = 0; c < insertion->chip->chain_count; c++) {
        const Indices *cells = &insertion->chip->chains[c].cells;
        fprintf(writer->out, "    assign lbist_scan_out[%u] = %s;\n", c,
                insertion->links[cells->at[cells->count - 1]].scan_out);
    }
}

void insertion_write(Insertion *insertion, FILE *out) {
    Writer writer = {.insertion = insertion, .scope = &insertion->scope, .out = out};
    if (insertion->line_count)
        fprintf(out, "    localparam LBIST_LINES = %u;\n%s\n", insertion->line_count,
                embedded_find("lbist_saboteurs.vh")->bytes);
    write_wires(&writer);
    fputs("\n    // ---- The design\n\n", out);
    for (uint32_t instance = 0; instance < insertion->netlist->instances.count; instance++)
        write_instance(&writer, instance);
    fputs("\n    // ---- Wrapper cells\n\n", out);
    for (uint32_t cell = 0; cell < insertion->circuit->cells.count; cell++)
        if (insertion->circuit->cells.at[cell].kind != CELL_FLOP)
            write_wrapper(&writer, cell);
    fputs("\n    // ---- Outputs\n\n", out);
    write_outputs(&writer);
    names_free(&writer.shared);
}
