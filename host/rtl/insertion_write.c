/* Writes the design's instances, wrapper cells and test controls. */
#include "base/embedded.h"
#include "rtl/cells.h"
#include "rtl/insertion.h"

/* NULL for a pin that stays open. A black box's pin of unknown direction is on the net itself. */
static const char *pin_text(InsertionWriter *writer, uint32_t instance, uint32_t pin) {
    const Insertion *insertion = writer->insertion;
    uint32_t net = instance_nets(insertion->netlist, instance)[pin];
    if (pin_is_input(&instance_type(insertion->netlist, instance)->pins.at[pin]))
        return steer_input(writer, instance, pin);
    return net == NONE ? NULL : insertion->nets[net].driven;
}

static void write_connections(InsertionWriter *writer, const CellType *type,
                              const char *const *pins, const char *separator) {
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
static void fill_buses(InsertionWriter *writer, uint32_t instance, const char **pins) {
    const CellType *type = instance_type(writer->insertion->netlist, instance);
    for (uint32_t p = 0; p < type->pins.count; p++) {
        if (!pins[p] && type->pins.at[p].terminal.bus) {
            pins[p] = scope_format(writer->scope, "lbist_open%u_%u", instance, p);
            fprintf(writer->out, "    wire %s;\n", pins[p]);
        }
    }
}

static void write_cell(InsertionWriter *writer, uint32_t instance, const char *module,
                       const char **pins) {
    const Insertion *insertion = writer->insertion;
    const CellType *type = instance_type(insertion->netlist, instance);
    const char *clock = has_implicit_clock(type) ? insertion->clock : NULL;
    if (clock && insertion->cell_of[instance] != NONE)
        clock = steer_clock_switch(writer, instance, clock);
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

static void write_instance(InsertionWriter *writer, uint32_t instance) {
    const Insertion *insertion = writer->insertion;
    const CellType *type = instance_type(insertion->netlist, instance);
    const char *module = insertion->types[insertion->netlist->instances.at[instance].type].module;
    if (cell_is_physical(type))
        return;
    const char **pins = NEW(const char *, type->pins.count);
    for (uint32_t p = 0; p < type->pins.count; p++)
        pins[p] = pin_text(writer, instance, p);
    if (module)
        write_cell(writer, instance, module, pins);
    else
        cell_write_assignments(writer->out, type, pins);
    free(pins);
}

static void write_wrapper(InsertionWriter *writer, uint32_t cell) {
    Insertion *insertion = writer->insertion;
    const ScanCell *scan_cell = &insertion->circuit->cells.at[cell];
    const CellPlace *place = &insertion->mode->cells.at[cell];
    const ChainLink *link = &insertion->links[cell];
    bool input = scan_cell->kind == CELL_INPUT;
    const char *module = place->kind == PLACE_CONTROL ? "control_cell"
                         : input                      ? "input_wrapper"
                                                      : "output_wrapper";
    fprintf(writer->out,
            "    lbist_%s lbist_wrapper%u (.clock(lbist_scan_clocks[%u]), .shift(lbist_shift), "
            ".scan_in(%s), .scan_out(lbist_scan%u)",
            module, cell, link->bundle, link->scan_in, cell);
    if (place->kind == PLACE_OBSERVER) {
        fprintf(writer->out, ", .from(%s)", insertion->nets[place->net].observed);
    } else if (!input) {
        uint32_t at = place->port != NONE ? port_place(insertion, place->port)
                                          : pin_place(insertion, scan_cell->instance, place->pin);
        fprintf(writer->out, ", .from(%s)",
                insertion_sabotaged(insertion, at, insertion->nets[place->net].read));
    } else if (place->kind != PLACE_CONTROL) {
        fprintf(writer->out, ", .test(lbist_test), .from(%s), .to(%s)",
                insertion->nets[place->net].driven, insertion_wrapped(insertion, cell));
    }
    fputs(");\n", writer->out);
}

static void write_decode(InsertionWriter *writer, uint32_t index) {
    const TestMode *mode = writer->insertion->mode;
    Decode decode = mode->decodes.at[index];
    fprintf(writer->out, "    wire lbist_decode%u = %s", index,
            decode.pulsed ? "lbist_pulse"
            : decode.bits ? ""
                          : "1'b1");
    for (uint32_t bit = 0; bit < decode.bits; bit++)
        fprintf(writer->out, "%s%slbist_scan%u", bit || decode.pulsed ? " & " : "",
                decode.code >> bit & 1 ? "" : "~", mode->first_control + decode.first + bit);
    fputs(";\n", writer->out);
}

static void write_wires(InsertionWriter *writer) {
    Insertion *insertion = writer->insertion;
    for (uint32_t net = NET_FIRST; net < insertion->netlist->nets.count; net++)
        if (insertion->nets[net].is_wire)
            fprintf(writer->out, "    wire %s;\n", insertion->nets[net].driven);
    for (uint32_t cell = 0; cell < insertion->circuit->cells.count; cell++) {
        CellKind kind = insertion->circuit->cells.at[cell].kind;
        if (kind != CELL_FLOP)
            fprintf(writer->out, "    wire lbist_scan%u;\n", cell);
        if (kind == CELL_INPUT && insertion->mode->cells.at[cell].kind != PLACE_CONTROL)
            fprintf(writer->out, "    wire %s;\n", insertion_wrapped(insertion, cell));
    }
    for (uint32_t i = 0; i < insertion->mode->decodes.count; i++)
        write_decode(writer, i);
}

static void write_outputs(InsertionWriter *writer) {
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
    InsertionWriter writer = {.insertion = insertion, .scope = &insertion->scope, .out = out};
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
