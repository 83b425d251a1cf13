#include "power/thermal/floorplan.h"

#include "chip/choose/choose.h"

static void fit_package(HeatSettings *heat) {
    const HeatSettings *usual = &microcontroller_heat;
    heat->layer_count = usual->layer_count;
    for (uint32_t i = 0; i < usual->layer_count; i++) {
        heat->layers[i] = usual->layers[i];
        heat->layers[i].width = heat->die.width + (usual->layers[i].width - usual->die.width);
        heat->layers[i].height = heat->die.height + (usual->layers[i].height - usual->die.height);
    }
}

bool floorplan_new(const Circuit *circuit, const char *def_path, uint32_t grid,
                   const HeatSettings *heat, Floorplan *floorplan, Error *error) {
    Placement placement;
    *floorplan = (Floorplan){.heat = *heat, .estimated = !def_path};
    if (!def_path)
        placement = placement_estimate(circuit);
    else if (!placement_read_def(def_path, circuit, &placement, error))
        return false;
    Layer *die = &floorplan->heat.die;
    if (die->width == 0) {
        die->width = placement.width > 0 ? placement.width : microcontroller_heat.die.width;
        die->height = placement.height > 0 ? placement.height : microcontroller_heat.die.height;
    }
    if (!heat->layer_count)
        fit_package(&floorplan->heat);
    floorplan->regions = regions_new(circuit, &placement, grid);
    floorplan->cell_order = placement_cell_order(&placement, circuit->cells.count);
    placement_free(&placement);
    return layer_is_plausible(die) ||
           FAIL_AT(error, def_path, 0,
                   "DIEAREA and UNITS give a die of %g by %g mm; state its "
                   "size with --die",
                   die->width * 1e3, die->height * 1e3);
}

void floorplan_free(Floorplan *floorplan) {
    regions_free(&floorplan->regions);
    free(floorplan->cell_order);
}

void floorplan_stitch(const Floorplan *floorplan, const Circuit *circuit, ChipOptions *options) {
    if (!circuit->existing_chains.count || options->restitch || options->chains)
        options->cell_order = floorplan->cell_order;
}

void floorplan_settle(const Floorplan *floorplan, const double *watts, double *rises) {
    HeatModel *model = heat_new(&floorplan->heat, floorplan->regions.grid);
    heat_settle(model, watts);
    heat_rises(model, rises);
    heat_free(model);
}
