#include "plan/planning.h"

enum { MAX_GATES_TRIED = 64 };

void close_clock_gates(const Planning *planning, Compactor *compactor, const Growth *growth) {
    const Circuit *circuit = planning->view->circuit;
    if (!planning->meter || planning->view->model != MODEL_LOC)
        return;
    uint32_t *flops = NEW(uint32_t, circuit->clock_gates.count);
    for (uint32_t cell = 0; cell < circuit->cells.count; cell++)
        for (uint32_t gate = circuit->cells.at[cell].gate; gate != NONE;
             gate = circuit->clock_gates.at[gate].parent)
            flops[gate]++;
    for (uint32_t tried = 0; tried < MIN(circuit->clock_gates.count, MAX_GATES_TRIED); tried++) {
        uint32_t largest = 0;
        for (uint32_t gate = 1; gate < circuit->clock_gates.count; gate++)
            largest = flops[gate] > flops[largest] ? gate : largest;
        flops[largest] = 0;
        Literal enable = planning->view->before[circuit->clock_gates.at[largest].enable];
        compactor_justify(compactor, enable ^ 1, growth);
    }
    free(flops);
}
