/* A circuit on its die, with all that the thermal work needs to know of both. */
#ifndef LBIST_POWER_THERMAL_FLOORPLAN_H
#define LBIST_POWER_THERMAL_FLOORPLAN_H

#include "chip/chip.h"
#include "chip/choose/choose.h"
#include "power/placement/placement.h"
#include "power/thermal/heat.h"

typedef struct {
    HeatSettings heat;
    Regions regions;
    bool estimated; /* The positions are not a DEF file's. */
    uint32_t *cell_order;
} Floorplan;

/* `def_path` may be NULL. A die of width 0 takes the DEF file's size, or else the default one. With
   no layers it gets the default package, fitted to it. */
bool floorplan_new(const Circuit *circuit, const char *def_path, uint32_t grid,
                   const HeatSettings *heat, Floorplan *floorplan, Error *error);
void floorplan_free(Floorplan *floorplan);
/* Has the chains stitched by position, unless the netlist's own are to be kept. */
void floorplan_stitch(const Floorplan *floorplan, const Circuit *circuit, ChipOptions *options);
/* Each region's rise once that power has settled. */
void floorplan_settle(const Floorplan *floorplan, const double *watts, double *rises);

#endif
