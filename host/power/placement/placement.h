/* Where the gates and scan cells lie on the die, and the equal regions that it is cut into. */
#ifndef LBIST_POWER_PLACEMENT_PLACEMENT_H
#define LBIST_POWER_PLACEMENT_PLACEMENT_H

#include "base/input.h"
#include "design/scan/circuit.h"

/* From 0 to 1 across the die; (0, 0) is its lower left corner. */
typedef struct {
    double x, y;
} Point;

typedef struct {
    Point *nodes, *cells;
    double width, height; /* Of the die, in metres; 0 where unknown. */
} Placement;

/* Puts connected gates close together, at an even density. */
Placement placement_estimate(const Circuit *circuit);
bool placement_read_def(const char *path, const Circuit *circuit, Placement *placement,
                        Error *error);
bool placement_parse_def(const Input *input, const Circuit *circuit, Placement *placement,
                         Error *error);
void placement_free(Placement *placement);
/* The cells along a Hilbert curve, so that any run of them lies close together. For
   ChipOptions.cell_order; the caller frees it. */
uint32_t *placement_cell_order(const Placement *placement, uint32_t cell_count);

/* Region row * grid + column; row 0 is the lowest. */
typedef struct {
    uint32_t grid, count;
    uint32_t *of_node, *of_cell;
    Indices used; /* Those that hold anything that can toggle. */
} Regions;

Regions regions_new(const Circuit *circuit, const Placement *placement, uint32_t grid);
/* Sets `used` from the other fields. */
void regions_find_used(Regions *regions, const Circuit *circuit);
void regions_free(Regions *regions);
/* The standard deviation over the regions in use. */
double regions_spread(const Regions *regions, const double *values);
/* From the lowest of them to the highest. */
double regions_range(const Regions *regions, const double *values);
double regions_sum(const Regions *regions, const double *values);

#endif
