#include "report/chart.h"

#include <math.h>

#include "report/html.h"

enum { WIDTH = 440, HEIGHT = 270, LEFT = 58, RIGHT = 422, TOP = 10, BOTTOM = 226, TICKS = 6 };

typedef struct {
    double least, most, step;
} Axis;

Series *chart_add(Chart *chart, const char *name) {
    chart->series[chart->count] = (Series){.name = name};
    return &chart->series[chart->count++];
}

static double x_end(const Chart *chart) {
    double most = 0;
    for (const Series *series = chart->series; series < chart->series + chart->count; series++)
        for (uint32_t i = 0; i < series->points.count; i++)
            most = fmax(most, series->points.at[i].x);
    return most;
}

void chart_add_guide(Chart *chart, const char *name, double y) {
    double end = x_end(chart);
    Series *series = chart_add(chart, name);
    series->guide = true;
    PUSH(series->points, (ChartPoint){0, y});
    PUSH(series->points, (ChartPoint){end, y});
}

/* Steps of 1, 2 or 5 times a power of ten. */
static Axis fit_axis(double least, double most, double least_step) {
    double rough = fmax((most - least) / (double)TICKS, least_step),
           power = pow(10, floor(log10(rough)));
    double step = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : rough > power ? 2 : 1);
    Axis axis = {step * floor(least / step), step * ceil(most / step - 1e-9), step};
    if (axis.most <= axis.least)
        axis.most = axis.least + step;
    return axis;
}

static Axis fit_y(const Chart *chart) {
    double least = chart->from_zero ? 0 : INFINITY, most = -INFINITY;
    for (const Series *series = chart->series; series < chart->series + chart->count; series++) {
        for (uint32_t i = 0; i < series->points.count; i++) {
            double y = series->points.at[i].y, last = series->points.at[series->points.count - 1].y;
            if (!chart->coverage || y >= 0.8 * last)
                least = fmin(least, y);
            most = fmax(most, y);
        }
    }
    if (chart->coverage)
        return fit_axis(fmin(least, 99), 100, 0.01);
    return least <= most ? fit_axis(least, most, 0.01) : fit_axis(0, 1, 1);
}

static double place(const Axis *axis, double value, double from, double to) {
    return from + (to - from) * (value - axis->least) / (axis->most - axis->least);
}

static Number tick_label(const Axis *axis, double value) {
    double scale = value == 0 || axis->most < 1e4 ? 1 : axis->most < 1e6 ? 1e3 : 1e6;
    Number label;
    snprintf(label.text, sizeof label.text, "%g%s", value / scale,
             scale > 1e3 ? "M"
             : scale > 1 ? "k"
                         : "");
    return label;
}

static void draw_axes(FILE *out, const Chart *chart, const Axis *x, const Axis *y) {
    for (int i = 0; i <= 2 * TICKS && y->least + (i - 0.5) * y->step < y->most; i++) {
        double value = y->least + i * y->step, at = place(y, value, BOTTOM, TOP);
        fprintf(out,
                "<path class=\"grid\" d=\"M%d %.1fH%d\"/><text x=\"%d\" y=\"%.1f\" "
                "class=\"end\">%s</text>\n",
                LEFT, at, RIGHT, LEFT - 6, at + 4, tick_label(y, value).text);
    }
    for (int i = 0; i <= 2 * TICKS && (i - 0.5) * x->step < x->most; i++) {
        double at = place(x, i * x->step, LEFT, RIGHT);
        fprintf(out, "<path class=\"grid\" d=\"M%.1f %dv5\"/><text x=\"%.1f\" y=\"%d\">%s</text>\n",
                at, BOTTOM, at, BOTTOM + 18, tick_label(x, i * x->step).text);
    }
    fprintf(out, "<text x=\"%d\" y=\"%d\">%s</text>", (LEFT + RIGHT) / 2, HEIGHT - 6,
            chart->x_label);
    fprintf(out, "<text transform=\"translate(12 %d) rotate(-90)\">%s</text>\n", (TOP + BOTTOM) / 2,
            chart->y_label);
}

static void put_style(FILE *out, const Chart *chart, uint32_t index) {
    if (chart->series[index].guide)
        fputs("class=\"line guide\"", out);
    else
        fprintf(out, "class=\"line c%u%s\"", index, chart->series[index].is_dot ? " dot" : "");
}

/* An inner svg element clips what lies below the axis. The first series is drawn on top. */
static void draw_series(FILE *out, const Chart *chart, const Axis *x, const Axis *y) {
    fprintf(out, "<svg width=\"%d\" height=\"%d\">", WIDTH, BOTTOM + 1);
    for (uint32_t index = chart->count; index--;) {
        const Series *series = &chart->series[index];
        fputs("<polyline ", out);
        put_style(out, chart, index);
        fputs(" points=\"", out);
        /* Twice through a single point, so that it shows as a dot. */
        for (uint32_t i = 0; i < series->points.count + (series->points.count == 1); i++) {
            ChartPoint point = series->points.at[i % series->points.count];
            fprintf(out, "%.1f,%.1f ", place(x, point.x, LEFT, RIGHT),
                    place(y, point.y, BOTTOM, TOP));
        }
        fputs("\"/>\n", out);
    }
    fputs("</svg>", out);
}

static void draw_legend(FILE *out, const Chart *chart) {
    fputs("<ul class=\"legend\">", out);
    for (uint32_t index = 0; index < chart->count; index++) {
        if (!chart->series[index].name)
            continue;
        fprintf(out, "<li><svg width=\"22\" height=\"8\"><path d=\"%s\" ",
                chart->series[index].is_dot ? "M11 4h0" : "M1 4h20");
        put_style(out, chart, index);
        fputs("/></svg>", out);
        put_text(out, chart->series[index].name);
        fputs("</li>", out);
    }
    fputs("</ul>", out);
}

static void open_figure(FILE *out, const char *title, int width, int height) {
    fputs("<figure><figcaption>", out);
    put_text(out, title);
    fprintf(out, "</figcaption>\n<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"", width,
            height);
    put_text(out, title);
    fputs("\">\n", out);
}

void chart_draw(FILE *out, Chart *chart) {
    Axis x = fit_axis(0, x_end(chart), 1), y = fit_y(chart);
    open_figure(out, chart->title, WIDTH, HEIGHT);
    draw_axes(out, chart, &x, &y);
    draw_series(out, chart, &x, &y);
    fputs("</svg>", out);
    draw_legend(out, chart);
    fputs("</figure>\n", out);
    for (uint32_t index = 0; index < chart->count; index++)
        free(chart->series[index].points.at);
}

/* From pale yellow to dark red. Lightness alone carries the order, so it survives a grey print. */
static void put_heat_colour(FILE *out, double share) {
    fprintf(out, " fill=\"hsl(%.0f,85%%,%.0f%%)\"", 52 - 56 * share, 90 - 62 * share);
}

void heat_map_draw(FILE *out, const HeatMap *map) {
    enum { SIDE = 240, SCALE_STEPS = 24, SCALE_STEP = SIDE / SCALE_STEPS };
    double cell = (double)SIDE / map->side, range = map->most - map->least;
    open_figure(out, map->title, SIDE, SIDE + 36);
    fputs("<g shape-rendering=\"crispEdges\">", out);
    for (uint32_t i = 0; i < map->side * map->side; i++) {
        double value = map->values[i];
        uint32_t row = map->side - 1 - i / map->side;
        fprintf(out, "<rect x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\"",
                i % map->side * cell, row * cell, cell, cell);
        put_heat_colour(out, range > 0 ? (value - map->least) / range : 0);
        fprintf(out, "><title>%.4g</title></rect>\n", value);
    }
    for (int i = 0; i < SCALE_STEPS; i++) {
        fprintf(out, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"8\"", i * SCALE_STEP, SIDE + 8,
                SCALE_STEP);
        put_heat_colour(out, i / (double)(SCALE_STEPS - 1));
        fputs("/>", out);
    }
    fprintf(out,
            "</g><text y=\"%d\" class=\"start\">%.4g</text><text x=\"%d\" y=\"%d\" "
            "class=\"end\">%.4g</text><text x=\"%d\" y=\"%d\">",
            SIDE + 31, map->least, SIDE, SIDE + 31, map->most, SIDE / 2, SIDE + 31);
    put_text(out, map->unit);
    fputs("</text></svg></figure>\n", out);
}
