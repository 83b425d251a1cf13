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
            PUSH(peak->points, (ChartPoint){ends[end], member_real(levels, "peak")});
            PUSH(mean->points, (ChartPoint){ends[end], member_real(levels, "mean")});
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
                "A launch counts 1 + fan-out for each net that it changes; the peak is %s.",
                grouped((long long)launch_peak).text);
    fputs("</p>\n<div class=\"figures\">", page->out);
    chart_draw(page->out, &shift);
    if (launches && member_int(summary, "launch_limit"))
        chart_add_guide(&launch, "Limit", member_real(summary, "launch_limit"));
    if (launches)
        chart_draw(page->out, &launch);
    fputs("</div>\n", page->out);
}

static const char *const map_keys[] = {"test", "warm_up"};

/* The test and the warm-up share a colour scale, so that they can be compared. */
static void put_heat_maps(FILE *out, const json_t *maps, const char *key,
                          const char *const titles[2], const char *unit) {
    const json_t *grids[2], *value;
    HeatMap map = {.unit = unit, .least = INFINITY, .most = -INFINITY};
    for (int i = 0; i < 2; i++) {
        grids[i] = json_object_get(json_object_get(maps, map_keys[i]), key);
        size_t region;
        json_array_foreach (grids[i], region, value) {
            map.least = fmin(map.least, json_number_value(value));
            map.most = fmax(map.most, json_number_value(value));
        }
    }
    for (int i = 0; i < 2; i++) {
        map.title = titles[i];
        map.values = grids[i];
        map.side = (uint32_t)sqrt((double)json_array_size(grids[i]));
        if (map.side)
            heat_map_draw(out, &map);
    }
}

/* From the start, or from the end of the first warm-up, which would else dwarf the test. */
static void put_temperature_curve(FILE *out, const json_t *thermal, bool test_only) {
    Chart chart = {.title = test_only ? "Die temperature during the test"
                                      : "Die temperature from a cold start",
                   .x_label = "Cycles",
                   .y_label = "&deg;C"};
    Series *series = chart_add(&chart, "Forecast");
    const json_t *curve = json_object_get(thermal, "curve");
    size_t first = 0;
    for (; test_only && first + 1 < json_array_size(curve); first++) {
        const char *phase = json_string_value(json_array_get(json_array_get(curve, first + 1), 2));
        if (phase && !strcmp(phase, "interval"))
            break;
    }
    double start = json_number_value(json_array_get(json_array_get(curve, first), 0));
    for (size_t i = first; i < json_array_size(curve); i++) {
        const json_t *point = json_array_get(curve, i);
        PUSH(series->points, (ChartPoint){json_number_value(json_array_get(point, 0)) - start,
                                          json_number_value(json_array_get(point, 1))});
    }
    double target = member_real(thermal, "target_celsius");
    chart_add_guide(&chart, "Band", target + member_real(thermal, "band_kelvin"));
    chart_add_guide(&chart, NULL, target - member_real(thermal, "band_kelvin"));
    chart_draw(out, &chart);
}

void put_temperature(const Page *page) {
    FILE *out = page->out;
    const json_t *thermal = json_object_get(page->folder->summary, "thermal");
    const json_t *usable = json_object_get(thermal, "usable_ambient");
    const json_t *maps = json_object_get(thermal, "maps");
    fprintf(
        out,
        "<p>The firmware warms the die to %.1f &deg;C and pauses to stay within %.1f K of that, "
        "which suits an ambient of %.1f to %.1f &deg;C. The figures are model estimates for "
        "%.1f &deg;C%s.</p>\n<div class=\"figures\">",
        member_real(thermal, "target_celsius"), member_real(thermal, "band_kelvin"),
        member_real(usable, "low"), member_real(usable, "high"),
        member_real(thermal, "ambient_celsius"),
        strcmp(member_text(thermal, "placement"), "def") ? ", on an estimated placement" : "");
    put_temperature_curve(out, thermal, false);
    if (member_real(thermal, "warm_up_cycles") > 0)
        put_temperature_curve(out, thermal, true);
    fputs("</div>\n<div class=\"figures maps\">", out);
    put_heat_maps(out, maps, "milliwatts",
                  (const char *[]){"Power in the test", "Power in the warm-up"}, "mW");
    put_heat_maps(out, maps, "celsius",
                  (const char *[]){"Settled, in the test", "Settled, in the warm-up"}, "\u00b0C");
    fputs("</div>\n", out);
}
