/* Each cell that a library gives a model is elaborated, with a port on every pin. */
#include "design/library/liberty.h"
#include "design/scan/elaborate.h"
#include "netlist_checks.h"

static void try_cell(const LibertyCell *cell) {
    Netlist *netlist = netlist_new("fuzz.v");
    CellType type;
    const char *problem = liberty_cell(cell, &netlist->arena, &type);
    uint32_t *nets = netlist_add_instance(netlist, "u", netlist_add_type(netlist, &type), 1);
    if (problem || !*type.name) {
        netlist_free(netlist);
        return;
    }
    for (uint32_t pin = 0; pin < type.pins.count; pin++) {
        nets[pin] = netlist_new_net(netlist, type.pins.at[pin].terminal.name);
        PUSH(netlist->ports, (Port){type.pins.at[pin].terminal, nets[pin]});
    }
    Error error;
    check_and_free(elaborate(netlist, NEWEST_TEST_RULES, &error));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Input input = text_input("fuzz.lib", bytes, size);
    Liberty liberty = {0};
    Error error;
    bool ok = liberty_parse(&liberty, &input, &error);
    free(input.bytes);
    for (uint32_t i = 0; ok && i < liberty.cells.count; i++)
        try_cell(&liberty.cells.at[i]);
    liberty_free(&liberty);
    return 0;
}
