#include "plan/folder/thermal_store.h"

#include <math.h>
#include <string.h>

#include "base/json.h"

enum { MODEL_VERSION = 1 };

/* A region is its row and its column, in one digit each. */
static const char DIGITS[MAX_GRID + 1] = "0123456789abcdefghijklmnopqrstuv";

static json_t *layer_json(const Layer *layer) {
    return json_pack("{sfsfsfsfsf}", "width", layer->width, "height", layer->height, "thickness",
                     layer->thickness, "conductivity", layer->conductivity, "capacity",
                     layer->capacity);
}

static bool read_layer(json_t *json, Layer *layer) {
    return !json_unpack(json, "{sFsFsFsFsF}", "width", &layer->width, "height", &layer->height,
                        "thickness", &layer->thickness, "conductivity", &layer->conductivity,
                        "capacity", &layer->capacity) &&
           layer_is_plausible(layer);
}

static json_t *places_json(const uint32_t *regions, size_t count, uint32_t grid) {
    char *text = NEW(char, 2 * count + 1);
    for (size_t i = 0; i < count; i++) {
        text[2 * i] = DIGITS[regions[i] / grid];
        text[2 * i + 1] = DIGITS[regions[i] % grid];
    }
    json_t *json = json_string(text);
    free(text);
    return json;
}

static bool read_places(const char *text, size_t count, uint32_t grid, uint32_t **regions) {
    if (strlen(text) != 2 * count)
        return false;
    *regions = NEW(uint32_t, count);
    for (size_t i = 0; i < 2 * count; i++) {
        const char *digit = memchr(DIGITS, text[i], grid);
        if (!digit)
            return false;
        (*regions)[i / 2] = (*regions)[i / 2] * grid + (uint32_t)(digit - DIGITS);
    }
    return true;
}

json_t *thermal_model_json(const Floorplan *floorplan, const Circuit *circuit) {
    const HeatSettings *heat = &floorplan->heat;
    const Regions *regions = &floorplan->regions;
    json_t *layers = json_array();
    for (uint32_t i = 0; i < heat->layer_count; i++)
        json_array_append_new(layers, layer_json(&heat->layers[i]));
    return json_pack("{si so so sf sf sf sf si so so}", "version", MODEL_VERSION, "die",
                     layer_json(&heat->die), "layers", layers, "to_air", heat->to_air, "clock_hz",
                     heat->clock_hz, "toggle_joules", heat->toggle_joules, "ambient", heat->ambient,
                     "grid", (int)regions->grid, "nodes",
                     places_json(regions->of_node, circuit->nodes.count, regions->grid), "cells",
                     places_json(regions->of_cell, circuit->cells.count, regions->grid));
}

static bool read_heat(json_t *model, HeatSettings *heat) {
    json_t *die, *layers;
    if (json_unpack(model, "{so so sF sF sF sF}", "die", &die, "layers", &layers, "to_air",
                    &heat->to_air, "clock_hz", &heat->clock_hz, "toggle_joules",
                    &heat->toggle_joules, "ambient", &heat->ambient) ||
        json_array_size(layers) > MAX_PACKAGE_LAYERS || !read_layer(die, &heat->die))
        return false;
    for (; heat->layer_count < json_array_size(layers); heat->layer_count++)
        if (!read_layer(json_array_get(layers, heat->layer_count),
                        &heat->layers[heat->layer_count]))
            return false;
    return heat->to_air >= 0 && heat->to_air <= 1e6 && heat->clock_hz >= 1e3 &&
           heat->clock_hz <= 1e10 && heat->toggle_joules > 0 && heat->toggle_joules < 1e-6 &&
           fabs(heat->ambient) < 500;
}

static bool read_regions(json_t *model, const Circuit *circuit, Regions *regions) {
    const char *nodes, *cells;
    json_int_t grid;
    if (json_unpack(model, "{sI ss ss}", "grid", &grid, "nodes", &nodes, "cells", &cells) ||
        grid < 1 || grid > MAX_GRID)
        return false;
    regions->grid = (uint32_t)grid;
    regions->count = regions->grid * regions->grid;
    if (!read_places(nodes, circuit->nodes.count, regions->grid, &regions->of_node) ||
        !read_places(cells, circuit->cells.count, regions->grid, &regions->of_cell))
        return false;
    regions_find_used(regions, circuit);
    return true;
}

bool thermal_open_die(const Folder *folder, double ambient, double start, Die **die, Error *error) {
    json_t *thermal = json_object_get(folder->summary, "thermal");
    json_t *model = json_object_get(thermal, "model");
    *die = NULL;
    if (!thermal)
        return true;
    if (member_int(model, "version") > MODEL_VERSION)
        return FAIL_AT(error, folder->path, 0, "its thermal model needs a newer lbist");
    Floorplan floorplan = {0};
    double target, band;
    if (json_unpack(thermal, "{sFsF}", "target_celsius", &target, "band_kelvin", &band) ||
        !read_heat(model, &floorplan.heat) ||
        !read_regions(model, folder->circuit, &floorplan.regions)) {
        floorplan_free(&floorplan);
        return FAIL_AT(error, folder->path, 0, "the thermal model in build.json is damaged");
    }
    if (!isnan(ambient))
        floorplan.heat.ambient = ambient;
    *die = die_new(folder->circuit, floorplan, isnan(start) ? floorplan.heat.ambient : start);
    (*die)->target = target;
    (*die)->band = band;
    return true;
}
