#include "design/design.h"

#include "design/readers.h"
#include "design/rules.h"

Circuit *design_parse(const Input *input, const DesignOptions *options, Error *error) {
    (void)options;
    Netlist *netlist = netlist_new(input->path);
    if (bench_read(input, netlist, error))
        return elaborate(netlist, error);
    netlist_free(netlist);
    return NULL;
}

Circuit *design_read(const char *path, const DesignOptions *options, Error *error) {
    Input input;
    if (!input_read_text(path, &input, error))
        return NULL;
    Circuit *circuit = design_parse(&input, options, error);
    free(input.bytes);
    for (uint32_t i = 0; circuit && i < circuit->warnings.count; i++)
        warning("%s: %s", path, circuit->warnings.at[i]);
    return circuit;
}
