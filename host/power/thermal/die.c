#include "power/thermal/die.h"

#include <math.h>
#include <string.h>

Die *die_new(const Circuit *circuit, Floorplan floorplan, double start) {
    const Regions *regions = &floorplan.regions;
    Die *die = NEW(Die, 1);
    *die = (Die){.circuit = circuit,
                 .floorplan = floorplan,
                 .start = start,
                 .model = heat_new(&floorplan.heat, regions->grid),
                 .scratch = NEW(double, regions->count),
                 .record = {.whole_run = {start, start}, .at_speed = {INFINITY, -INFINITY}}};
    Response response = heat_mean_response(&floorplan.heat);
    double watts = (start - floorplan.heat.ambient) / response_resistance(&response);
    for (uint32_t region = 0; region < regions->count; region++)
        die->scratch[region] = watts / regions->count;
    heat_settle(die->model, die->scratch);
    return die;
}

void die_free(Die *die) {
    if (!die)
        return;
    floorplan_free(&die->floorplan);
    heat_free(die->model);
    free(die->scratch);
    free(die);
}

double die_celsius(void *context) {
    const Die *die = context;
    return die->floorplan.heat.ambient + heat_mean_rise(die->model);
}

static void widen(Range *range, double celsius) {
    *range = (Range){fmin(range->low, celsius), fmax(range->high, celsius)};
}

static void add_loads(const Die *die, const uint32_t *cell_toggles, const uint32_t *node_toggles,
                      double *loads) {
    const Regions *regions = &die->floorplan.regions;
    for (uint32_t cell = 0; cell < die->circuit->cells.count; cell++)
        loads[regions->of_cell[cell]] += cell_toggles[cell];
    for (uint32_t node = 0; node < die->circuit->nodes.count; node++)
        loads[regions->of_node[node]] +=
            (double)node_toggles[node] * die->circuit->nodes.at[node].weight;
}

void die_pass(void *context, uint64_t cycles, const uint32_t *cell_toggles,
              const uint32_t *node_toggles, bool at_speed) {
    Die *die = context;
    const Floorplan *floorplan = &die->floorplan;
    if (!cycles)
        return;
    double seconds = (double)cycles / floorplan->heat.clock_hz, *watts = die->scratch;
    memset(watts, 0, floorplan->regions.count * sizeof *watts);
    if (cell_toggles)
        add_loads(die, cell_toggles, node_toggles, watts);
    for (uint32_t region = 0; region < floorplan->regions.count; region++)
        watts[region] *= floorplan->heat.toggle_joules / seconds;
    heat_advance(die->model, watts, seconds);
    *(cell_toggles ? &die->record.busy_cycles : &die->record.rest_cycles) += cycles;
    widen(&die->record.whole_run, die_celsius(die));
    if (!at_speed)
        return;
    widen(&die->record.at_speed, die_celsius(die));
    heat_rises(die->model, die->scratch);
    die->record.across_die =
        fmax(die->record.across_die, regions_range(&floorplan->regions, die->scratch));
}
