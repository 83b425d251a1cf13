#include "rtl/rtl.h"

#include <string.h>

#include "rtl/cells.h"
#include "rtl/controller.h"
#include "rtl/insertion.h"

static void write_ports(const Insertion *insertion, FILE *out) {
    static const char *const directions[] = {"input ", "output", "inout "};
    if (insertion->clock)
        fprintf(out, "    input  wire %s,\n", insertion->clock);
    for (uint32_t p = 0; p < insertion->netlist->ports.count; p++) {
        const Port *port = &insertion->netlist->ports.at[p];
        const PortText *text = &insertion->ports[p];
        if (!text->width)
            continue;
        fprintf(out, "    %s wire ", directions[port->terminal.direction]);
        if (port->terminal.bus)
            fprintf(out, "[%d:%d] ", port->terminal.index, port[text->width - 1].terminal.index);
        fprintf(out, "%s,\n", text->whole);
    }
}

static void write_connections(const Insertion *insertion, FILE *out) {
    if (insertion->clock)
        fprintf(out, "        .%s(%s),\n", insertion->clock, insertion->clock);
    for (uint32_t p = 0; p < insertion->netlist->ports.count; p++)
        if (insertion->ports[p].width)
            fprintf(out, "        .%s(%s),\n", insertion->ports[p].whole,
                    insertion->ports[p].whole);
}

static void write_chain_signals(const Chip *chip, bool as_ports, FILE *out) {
    const char *in = as_ports ? "input  " : "", *end = as_ports ? "," : ";";
    fprintf(out, "    %swire [%u:0] lbist_scan_clocks%s\n", in, chip->bundle_count - 1, end);
    fprintf(out, "    %swire [%u:0] lbist_scan_in%s\n", in, chip->chain_count - 1, end);
    fprintf(out, "    %swire [%u:0] lbist_scan_out%s\n", as_ports ? "output " : "",
            chip->chain_count - 1, end);
}

static void include(FILE *out, const char *name, void *context) {
    Insertion *insertion = context;
    if (!strcmp(name, "parameters.vh"))
        fprintf(out, "    parameter [%u:0] LBIST_SAFE_OUTPUTS = 0\n",
                MAX(insertion->output_count, 1) - 1);
    else if (!strcmp(name, "ports.vh"))
        write_ports(insertion, out);
    else if (!strcmp(name, "connections.vh"))
        write_connections(insertion, out);
    else if (!strcmp(name, "logic.vh"))
        insertion_write(insertion, out);
    else
        write_chain_signals(insertion->chip, !strcmp(name, "chain_ports.vh"), out);
}

/* Library cells have a file of their own, which synthesis replaces by the real library. */
static void add_cells(Sources *sources, Insertion *insertion, bool library) {
    FILE *out = sources_begin(sources, library ? "lbist_library.v" : "lbist_cells.v");
    fputs(library
              ? "// Models of the library cells that the design uses. Leave this file out where "
                "the library is at hand.\n"
              : "// The design's cells that come from no library.\n",
          out);
    fputs("/* verilator lint_off DECLFILENAME */\n", out);
    for (uint32_t t = 0; t < insertion->netlist->types.count; t++) {
        const CellType *type = &insertion->netlist->types.at[t];
        const char *module = insertion->types[t].module;
        if (module && type->from_library == library && type->kind != TYPE_BLACK_BOX)
            cell_write_module(out, &insertion->scope, type, module);
    }
    sources_end(sources, out);
}

bool rtl_add(Sources *sources, const Circuit *circuit, const Chip *chip, Error *error) {
    static const char *const names[] = {"lbist_top.v", "lbist_design.v", "lbist_input_wrapper.v",
                                        "lbist_output_wrapper.v", "lbist_clock_switch.v"};
    Insertion insertion;
    bool ok = insertion_plan(&insertion, circuit, chip, NULL, error);
    if (ok) {
        for (size_t i = 0; i < COUNT_OF(names); i++)
            controller_add_file(sources, chip, names[i], include, &insertion);
        add_cells(sources, &insertion, false);
        add_cells(sources, &insertion, true);
        controller_add(sources, chip);
    }
    insertion_free(&insertion);
    return ok;
}

bool rtl_sabotage(Sources *sources, const Circuit *circuit, const Chip *chip,
                  const Saboteurs *saboteurs, Error *error) {
    Insertion insertion;
    bool ok = insertion_plan(&insertion, circuit, chip, saboteurs, error);
    if (ok)
        controller_add_file(sources, chip, "lbist_design.v", include, &insertion);
    insertion_free(&insertion);
    return ok;
}
