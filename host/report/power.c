#include <math.h>
#include <string.h>

#include "report/chart.h"
#include "report/sections.h"

/* Peak and mean of the intervals that have that key, each level for as long as its interval runs.
   Gives the highest peak. */
static double add_levels(Chart *chart, const json_t *table, const char *key) {
    Series *peak = chart_add(chart, "Peak"), *mean = chart_add(chart, "Mean");
    double cycles = 0, highest = 0;
    const json_t *row;
    size_t i;
    json_array_foreach (table, i, row) {
        const json_t *levels = json_object_get(row, key);
        double ends[2] = {cycles, cycles + member_real(row, "cycles")};
        for (int end = 0; json_is_object(levels) && end < 2; end++) {
            PUSH(peak->points, (Point){ends[end], member_real(levels, "peak")});
            PUSH(mean->points, (Point){ends[end], member_real(levels, "mean")});
        }
        highest = fmax(highest, member_real(levels, "peak"));
        cycles = ends[1];
    }
    return highest;
}

void put_power(const Page *page) {
    const json_t *summary = page->folder->summary;
    const json_t *table = json_object_get(summary, "interval_table");
    const json_t *toggles = json_object_get(summary, "shift_toggles");
    Chart shift = {"Shifting, by interval", "Test cycles", "Cells that toggle in a clock",
                   .from_zero = true};
    Chart launch = {"Launch, by interval", "Test cycles", "Weighted switching activity",
                    .from_zero = true};
    add_levels(&shift, table, "shift_toggles");
    double launch_peak = add_levels(&launch, table, "launch_wsa");
    fprintf(page->out,
            "<p>These are toggle counts from simulation, not watts. With up to %lld of %u bundles "
            "shifting together, at most %s of %s scan cells toggle in one clock, and %.1f on "
            "average. ",
            member_int(summary, "shift_limit"), page->folder->chip->bundle_count,
            grouped(member_int(toggles, "peak")).text,
            grouped(page->folder->circuit->cells.count).text, member_real(toggles, "mean"));
    bool launches = launch.series[0].points.count;
    if (launches)
        fprintf(page->out,
                "A launch counts 1 + fan-out for each net that it changes; the peak is %.0f.",
                launch_peak);
    fputs("</p>\n<div class=\"figures\">", page->out);
    chart_draw(page->out, &shift);
    if (launches && member_int(summary, "launch_limit"))
        chart_add_guide(&launch, "Limit", member_real(summary, "launch_limit"));
    if (launches)
        chart_draw(page->out, &launch);
    fputs("</div>\n", page->out);
}

/* Maps with the same unit share a colour scale, so that they can be compared. */
static void fit_scale(HeatMap *map, const json_t *maps) {
    const json_t *other, *value;
    size_t i, j;
    map->least = INFINITY;
    map->most = -INFINITY;
    json_array_foreach (maps, i, other) {
        if (strcmp(member_text(other, "unit"), map->unit) != 0)
            continue;
        json_array_foreach (json_object_get(other, "values"), j, value) {
            map->least = fmin(map->least, json_number_value(value));
            map->most = fmax(map->most, json_number_value(value));
        }
    }
}

static void put_heat_maps(FILE *out, const json_t *maps) {
    const json_t *entry;
    size_t i;
    fputs("<div class=\"figures maps\">", out);
    json_array_foreach (maps, i, entry) {
        HeatMap map = {.title = member_text(entry, "title"),
                       .unit = member_text(entry, "unit"),
                       .values = json_object_get(entry, "values")};
        map.side = (uint32_t)sqrt((double)json_array_size(map.values));
        fit_scale(&map, maps);
        if (map.side)
            heat_map_draw(out, &map);
    }
    fputs("</div>\n", out);
}

static void put_temperature_curves(FILE *out, const json_t *curves, double target, double band) {
    Chart chart = {.title = "Die temperature", .x_label = "Cycles", .y_label = "&deg;C"};
    for (size_t i = 0; i < MIN(json_array_size(curves), MAX_SERIES - 2); i++) {
        const json_t *curve = json_array_get(curves, i), *point;
        Series *series = chart_add(&chart, member_text(curve, "title"));
        size_t j;
        json_array_foreach (json_object_get(curve, "points"), j, point)
            PUSH(series->points, (Point){json_number_value(json_array_get(point, 0)),
                                         json_number_value(json_array_get(point, 1))});
    }
    if (!chart.count)
        return;
    chart_add_guide(&chart, "Band", target + band);
    chart_add_guide(&chart, NULL, target - band);
    fputs("<div class=\"figures\">", out);
    chart_draw(out, &chart);
    fputs("</div>\n", out);
}

void put_temperature(const Page *page) {
    const json_t *stored = json_object_get(page->image, "thermal");
    const json_t *modelled = json_object_get(page->folder->summary, "thermal");
    double target = member_real(stored, "target_celsius"),
           band = member_real(stored, "band_kelvin");
    fprintf(page->out,
            "<p>The firmware warms the die to %.1f &deg;C, in at most %s runs of the warm-up, and "
            "pauses to stay within %.1f K of that. The figures below are model estimates%s.</p>\n",
            target, grouped(member_int(stored, "max_warm_ups")).text, band,
            strcmp(member_text(modelled, "placement"), "def") ? ", on an estimated placement" : "");
    put_temperature_curves(page->out, json_object_get(modelled, "curves"), target, band);
    put_heat_maps(page->out, json_object_get(modelled, "maps"));
}
