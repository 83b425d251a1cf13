#include <stdlib.h>
#include <string.h>

#include "design/design.h"
#include "power/placement/placement.h"

static Circuit *small_circuit(void) {
    static char text[] = "INPUT(in[0])\nOUTPUT(out)\nlast = DFF(in[0])\nout = NOT(last)\n";
    Error error;
    Circuit *circuit = design_parse(&(Input){"small.bench", text, strlen(text)}, NULL, &error);
    if (!circuit)
        abort();
    return circuit;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Input input = {"fuzz.def", NEW(char, size + 1), 0};
    memcpy(input.bytes, bytes, size);
    input.size = strlen(input.bytes);
    Circuit *circuit = small_circuit();
    Placement placement;
    Error error;
    if (placement_parse_def(&input, circuit, &placement, &error)) {
        Regions regions = regions_new(circuit, &placement, 8);
        free(placement_cell_order(&placement, circuit->cells.count));
        regions_free(&regions);
        placement_free(&placement);
    }
    circuit_free(circuit);
    free(input.bytes);
    return 0;
}
