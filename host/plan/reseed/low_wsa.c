/* What the planner does for low launch switching. */
#include "plan/reseed/planning.h"

enum {
    /* The largest clock gates come first. Each costs a search, and seed bits if it closes. */
    MAX_GATES_TRIED = 64,
    /* One simulation compares them all. More cubes leave each fewer fills to be judged by. */
    CUBES = 16,
    FILLS = LANE_COUNT / CUBES,
    CUBE_CONFLICTS = 20, /* The target has a cube already, so a hard variation is not needed. */
};

static void put_cube(Planning *planning, uint32_t slot, const Cube *cube) {
    for (uint32_t i = 0; i < cube->count; i++)
        for (uint32_t lane = slot * FILLS; lane < (slot + 1) * FILLS; lane++)
            bit_put(planning->expander->inputs[literal_input(cube->bits[i])].word, lane,
                    literal_value(cube->bits[i]));
}

/* The smallest cube may have a high WSA, such as a reset of every register. */
static void choose_low_wsa_cube(Planning *planning, uint32_t target) {
    FaultList *fault_list = planning->fault_list;
    for (uint32_t input = 0; input < planning->view->input_count; input++)
        for (int w = 0; w < LANE_WORDS; w++)
            planning->expander->inputs[input].word[w] = random_next(&planning->random);
    Effort efforts[CUBES] = {0};
    put_cube(planning, 0, &fault_list->cubes[target]);
    uint32_t count = 1, best = 0;
    Cube cube;
    for (uint32_t variation = 1; variation < CUBES; variation++) {
        efforts[count] = (Effort){CUBE_CONFLICTS, .variation = variation};
        if (engine_test(fault_list->engines[0], target, efforts[count], &cube) == ANSWER_FOUND &&
            network_reach(&planning->network, cube.bits, cube.count, NULL) != NONE)
            put_cube(planning, count++, &cube);
    }
    uint64_t wsa[LANE_COUNT];
    launch_wsa(planning->meter, planning->expander->inputs, count * FILLS, wsa);
    for (uint32_t lane = 1; lane < count * FILLS; lane++)
        best = wsa[lane] < wsa[best] ? lane : best;
    if (best >= FILLS &&
        engine_test(fault_list->engines[0], target, efforts[best / FILLS], &cube) == ANSWER_FOUND)
        fault_list_set_cube(fault_list, target, cube);
}

void choose_low_wsa_cubes(Planning *planning) {
    const FaultList *fault_list = planning->fault_list;
    for (uint32_t i = 0; i < fault_list->open.count; i++)
        if (fault_list->waiting[fault_list->open.at[i]])
            choose_low_wsa_cube(planning, fault_list->open.at[i]);
}

void close_clock_gates(const Planning *planning, Compaction *compaction, const Growth *growth) {
    const Circuit *circuit = planning->view->circuit;
    if (!planning->meter || planning->view->clocking.launch != LAUNCH_ON_CAPTURE)
        return;
    uint32_t *flops = NEW(uint32_t, circuit->clock_gates.count);
    for (uint32_t cell = 0; cell < circuit->cells.count; cell++)
        for (uint32_t gate = circuit->cells.at[cell].clock_gate; gate != NONE;
             gate = circuit->clock_gates.at[gate].parent)
            flops[gate]++;
    for (uint32_t tried = 0; tried < MIN(circuit->clock_gates.count, MAX_GATES_TRIED); tried++) {
        uint32_t largest = 0;
        for (uint32_t gate = 1; gate < circuit->clock_gates.count; gate++)
            largest = flops[gate] > flops[largest] ? gate : largest;
        flops[largest] = 0;
        Literal enable = planning->view->before[circuit->clock_gates.at[largest].enable];
        compaction_justify(compaction, literal_not(enable), growth);
    }
    free(flops);
}
