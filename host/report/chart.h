/* Line charts and heat maps, as inline SVG. */
#ifndef LBIST_REPORT_CHART_H
#define LBIST_REPORT_CHART_H

#include <stdio.h>

#include "base/memory.h"

typedef struct {
    double x, y;
} ChartPoint;

typedef struct {
    const char *name; /* NULL: not in the legend. */
    bool is_dot;      /* Its one point stands out. */
    bool guide;       /* A limit, not data. */
    ARRAY(ChartPoint) points;
} Series;

enum { MAX_SERIES = 6 };

typedef struct {
    const char *title, *x_label, *y_label;
    bool from_zero;
    /* A percentage that soon rises: the axis ends at 100 and leaves out the steep start. */
    bool coverage;
    uint32_t count;
    Series series[MAX_SERIES];
} Chart;

Series *chart_add(Chart *chart, const char *name);
/* A dashed line across the series that the chart has so far. */
void chart_add_guide(Chart *chart, const char *name, double y);
/* Writes a figure, and releases the points. */
void chart_draw(FILE *out, Chart *chart);

typedef struct {
    const char *title, *unit;
    const double *values; /* side * side of them, row by row, from the bottom. */
    uint32_t side;
    double least, most; /* The ends of the colour scale. */
} HeatMap;

void heat_map_draw(FILE *out, const HeatMap *map);

#endif
