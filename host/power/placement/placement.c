#include "power/placement/placement.h"

#include <math.h>

#include "base/bits.h"

void placement_free(Placement *placement) {
    free(placement->nodes);
    free(placement->cells);
    *placement = (Placement){0};
}

static uint32_t slot_of(double position, uint32_t slots) {
    return (uint32_t)fmin(fmax(position, 0) * slots, slots - 1);
}

static uint32_t hilbert_index(Point point) {
    enum { SIDE = 1 << 16 };
    uint32_t x = slot_of(point.x, SIDE), y = slot_of(point.y, SIDE), index = 0;
    for (uint32_t half = SIDE / 2; half; half /= 2) {
        bool right = x & half, upper = y & half;
        index = 4 * index + ((right ? 3u : 0u) ^ upper);
        if (!upper) {
            uint32_t mirror = right ? SIDE - 1 : 0, old_x = x;
            x = y ^ mirror;
            y = old_x ^ mirror;
        }
    }
    return index;
}

uint32_t *placement_cell_order(const Placement *placement, uint32_t cell_count) {
    uint64_t *keys = NEW(uint64_t, cell_count);
    uint32_t *order = NEW(uint32_t, cell_count);
    for (uint32_t cell = 0; cell < cell_count; cell++)
        keys[cell] = (uint64_t)hilbert_index(placement->cells[cell]) << 32 | cell;
    sort_words(keys, cell_count);
    for (uint32_t i = 0; i < cell_count; i++)
        order[i] = (uint32_t)keys[i];
    free(keys);
    return order;
}

static uint32_t region_of(Point point, uint32_t grid) {
    return slot_of(point.y, grid) * grid + slot_of(point.x, grid);
}

void regions_find_used(Regions *regions, const Circuit *circuit) {
    bool *used = NEW(bool, regions->count);
    for (uint32_t node = 0; node < circuit->nodes.count; node++)
        used[regions->of_node[node]] |= circuit->nodes.at[node].weight > 0;
    for (uint32_t cell = 0; cell < circuit->cells.count; cell++)
        used[regions->of_cell[cell]] = true;
    for (uint32_t region = 0; region < regions->count; region++)
        if (used[region])
            PUSH(regions->used, region);
    free(used);
}

Regions regions_new(const Circuit *circuit, const Placement *placement, uint32_t grid) {
    Regions regions = {.grid = grid,
                       .count = grid * grid,
                       .of_node = NEW(uint32_t, circuit->nodes.count),
                       .of_cell = NEW(uint32_t, circuit->cells.count)};
    for (uint32_t node = 0; node < circuit->nodes.count; node++)
        regions.of_node[node] = region_of(placement->nodes[node], grid);
    for (uint32_t cell = 0; cell < circuit->cells.count; cell++)
        regions.of_cell[cell] = region_of(placement->cells[cell], grid);
    regions_find_used(&regions, circuit);
    return regions;
}

void regions_free(Regions *regions) {
    free(regions->of_node);
    free(regions->of_cell);
    free(regions->used.at);
    *regions = (Regions){0};
}

double regions_sum(const Regions *regions, const double *values) {
    double sum = 0;
    for (uint32_t i = 0; i < regions->used.count; i++)
        sum += values[regions->used.at[i]];
    return sum;
}

double regions_spread(const Regions *regions, const double *values) {
    double mean = regions_sum(regions, values) / regions->used.count, squares = 0;
    for (uint32_t i = 0; i < regions->used.count; i++) {
        double gap = values[regions->used.at[i]] - mean;
        squares += gap * gap;
    }
    return sqrt(squares / regions->used.count);
}

double regions_range(const Regions *regions, const double *values) {
    double low = INFINITY, high = -INFINITY;
    for (uint32_t i = 0; i < regions->used.count; i++) {
        low = fmin(low, values[regions->used.at[i]]);
        high = fmax(high, values[regions->used.at[i]]);
    }
    return high - low;
}
