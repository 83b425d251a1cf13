#include "device/model/activity.h"

#include <string.h>

struct ModelActivity {
    Scan *scan;
    const Heat *heat;
    Gates *gates;
    uint64_t *history; /* For each cell; bit i is its content after i clocks. */
    uint32_t clocks;
    uint64_t cycles;
    uint32_t *cell_toggles, *node_toggles;
};

ModelActivity *activity_new(Scan *scan, const Heat *heat) {
    const Circuit *circuit = scan->circuit;
    ModelActivity *activity = NEW(ModelActivity, 1);
    *activity = (ModelActivity){.scan = scan,
                                .heat = heat,
                                .gates = gates_new(circuit, 1),
                                .history = NEW(uint64_t, circuit->cells.count),
                                .cell_toggles = NEW(uint32_t, circuit->cells.count),
                                .node_toggles = NEW(uint32_t, circuit->nodes.count)};
    return activity;
}

void activity_free(ModelActivity *activity) {
    if (!activity)
        return;
    gates_free(activity->gates);
    free(activity->history);
    free(activity->cell_toggles);
    free(activity->node_toggles);
    free(activity);
}

static void remember_cells(ModelActivity *activity) {
    Scan *scan = activity->scan;
    uint32_t clocks = activity->clocks;
    scan_gather(scan);
    for (uint32_t cell = 0; cell < scan->circuit->cells.count; cell++)
        activity->history[cell] |= scan->cells[cell] << clocks;
}

void activity_power_on(ModelActivity *activity, const Defects *defects) {
    activity_report(activity, false);
    gates_set_defects(activity->gates, defects);
    memset(activity->history, 0, activity->scan->circuit->cells.count * sizeof(uint64_t));
    remember_cells(activity);
}

static void add_toggles(const uint64_t *histories, uint32_t count, uint32_t clocks,
                        uint32_t *toggles) {
    uint64_t mask = low_bits(clocks);
    for (uint32_t i = 0; i < count; i++)
        toggles[i] += count_ones((histories[i] ^ histories[i] >> 1) & mask);
}

static void count_toggles(ModelActivity *activity) {
    const Circuit *circuit = activity->scan->circuit;
    if (!activity->clocks)
        return;
    add_toggles(activity->history, circuit->cells.count, activity->clocks, activity->cell_toggles);
    add_toggles(gates_settle(activity->gates, activity->history), circuit->nodes.count,
                activity->clocks, activity->node_toggles);
    for (uint32_t cell = 0; cell < circuit->cells.count; cell++)
        activity->history[cell] >>= activity->clocks;
    activity->clocks = 0;
}

void activity_set_cycle(ModelActivity *activity, uint64_t cycle) {
    count_toggles(activity);
    gates_set_cycle(activity->gates, cycle);
}

void activity_cycle(ModelActivity *activity, bool cells_clocked) {
    activity->cycles++;
    if (!cells_clocked)
        return;
    activity->clocks++;
    remember_cells(activity);
    if (activity->clocks == 63)
        count_toggles(activity);
}

void activity_report(ModelActivity *activity, bool at_speed) {
    const Circuit *circuit = activity->scan->circuit;
    if (!activity->cycles)
        return;
    count_toggles(activity);
    activity->heat->pass(activity->heat->context, activity->cycles, activity->cell_toggles,
                         activity->node_toggles, at_speed);
    activity->cycles = 0;
    memset(activity->cell_toggles, 0, circuit->cells.count * sizeof(uint32_t));
    memset(activity->node_toggles, 0, circuit->nodes.count * sizeof(uint32_t));
}
