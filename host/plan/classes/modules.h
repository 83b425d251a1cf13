/* The netlist's faults and area by module, as an FMEDA needs them. */
#ifndef LBIST_PLAN_CLASSES_MODULES_H
#define LBIST_PLAN_CLASSES_MODULES_H

#include "design/check/pins.h"

/* Of a module's own cells, so that the rows add up to the whole. The ports are the top's. */
typedef struct {
    const char *name; /* The design's for the top, else the path of the instance. */
    Indices cells;    /* Its instances, without physical ones. */
    double area;
    PinCounts faults;
} ModuleRow;

/* The top, and then the others by name. */
typedef struct {
    ARRAY(ModuleRow) rows;
    Arena names;
} ModuleTable;

ModuleTable module_table_new(const Netlist *netlist, const uint8_t *reasons);
void module_table_free(ModuleTable *table);

#endif
