/* A placement from connectivity alone. Wires pull like springs; after each solution, cuts at the
   median spread the parts evenly, and ever stronger anchors hold them near those places. */
#include <math.h>

#include "base/progress.h"
#include "base/random.h"
#include "power/placement/placement.h"

enum {
    /* With the two below, anchors go from negligible to a quarter of a wire's pull. Slower growth
       gives shorter wires and takes longer. */
    ROUNDS = 56,
    /* Each round starts from the last solution, so it need not converge. */
    SOLVER_STEPS = 24,
    /* In pins, as a gate's area: a scan flip-flop is about three two-input gates. */
    SCAN_CELL_AREA = 8,
};
static const double FIRST_ANCHOR = 1e-5, ANCHOR_GROWTH = 1.2;

typedef struct {
    uint32_t from, to;
    double pull;
} Wire;

/* A part is a gate, a library cell or a wrapper. */
typedef struct {
    uint32_t part_count;
    uint32_t *part_of_node, *part_of_cell;
    double *area;
    ARRAY(Wire) wires;
    double *solved[2], *spread[2]; /* For each axis. */
    uint32_t *order;
} Placer;

typedef struct {
    double low[2], high[2];
} Box;

static uint32_t part_for(Placer *placer, uint32_t *part_of_instance, uint32_t instance) {
    if (instance == NONE)
        return placer->part_count++;
    if (!part_of_instance[instance])
        part_of_instance[instance] = ++placer->part_count;
    return part_of_instance[instance] - 1;
}

static void find_parts(Placer *placer, const Circuit *circuit) {
    uint32_t *part_of_instance = NEW(uint32_t, circuit->instances.count);
    for (uint32_t node = 0; node < circuit->nodes.count; node++)
        placer->part_of_node[node] = NONE;
    for (uint32_t i = 0; i < circuit->cells.count; i++) {
        const ScanCell *cell = &circuit->cells.at[i];
        uint32_t instance = cell->kind == CELL_FLOP ? cell->instance : NONE;
        uint32_t part = placer->part_of_cell[i] = part_for(placer, part_of_instance, instance);
        placer->area[part] += (double)SCAN_CELL_AREA;
        if (cell->q != NONE)
            placer->part_of_node[cell->q] = part;
        if (cell->d != NONE)
            placer->part_of_node[cell->d] = part;
    }
    for (uint32_t node = 0; node < circuit->nodes.count; node++)
        if (placer->part_of_node[node] == NONE)
            placer->part_of_node[node] =
                part_for(placer, part_of_instance, circuit->nodes.at[node].instance);
    free(part_of_instance);
}

/* A gate's area grows with its pins. Each branch of a wide net pulls less. */
static void find_wires(Placer *placer, const Circuit *circuit) {
    uint32_t *fanout = NEW(uint32_t, circuit->nodes.count);
    for (uint32_t i = 0; i < circuit->fanins.count; i++)
        fanout[circuit->fanins.at[i]]++;
    for (uint32_t node = 0; node < circuit->nodes.count; node++) {
        uint32_t part = placer->part_of_node[node];
        placer->area[part] += circuit->nodes.at[node].weight > 0;
        for (uint32_t pin = 0; pin < circuit->nodes.at[node].fanin_count; pin++) {
            uint32_t driver = node_fanins(circuit, node)[pin];
            if (placer->part_of_node[driver] == part)
                continue;
            placer->area[part]++;
            PUSH(placer->wires, (Wire){placer->part_of_node[driver], part, 1.0 / fanout[driver]});
        }
    }
    for (uint32_t part = 0; part < placer->part_count; part++)
        placer->area[part] = fmax(placer->area[part], 1);
    free(fanout);
}

static void apply_springs(const Placer *placer, double anchor, const double *at, double *force) {
    for (uint32_t part = 0; part < placer->part_count; part++)
        force[part] = anchor * placer->area[part] * at[part];
    for (uint32_t i = 0; i < placer->wires.count; i++) {
        const Wire *wire = &placer->wires.at[i];
        double tension = wire->pull * (at[wire->from] - at[wire->to]);
        force[wire->from] += tension;
        force[wire->to] -= tension;
    }
}

static double dot(const double *a, const double *b, uint32_t count) {
    double sum = 0;
    for (uint32_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Conjugate gradients towards the balance of wires and anchors, along one axis. */
static void solve_axis(const Placer *placer, double anchor, int axis) {
    uint32_t count = placer->part_count;
    double *at = placer->solved[axis], *rest = NEW(double, 3 * (size_t)count);
    double *heading = rest + count, *force = heading + count;
    apply_springs(placer, anchor, at, force);
    for (uint32_t i = 0; i < count; i++)
        heading[i] = rest[i] = anchor * placer->area[i] * placer->spread[axis][i] - force[i];
    double left = dot(rest, rest, count);
    for (uint32_t step = 0; step < SOLVER_STEPS && left > 1e-24; step++) {
        apply_springs(placer, anchor, heading, force);
        double length = left / dot(heading, force, count), before = left;
        for (uint32_t i = 0; i < count; i++) {
            at[i] += length * heading[i];
            rest[i] -= length * force[i];
        }
        left = dot(rest, rest, count);
        for (uint32_t i = 0; i < count; i++)
            heading[i] = rest[i] + left / before * heading[i];
    }
    free(rest);
}

static bool lies_before(const double *key, uint32_t a, uint32_t b) {
    return key[a] < key[b] || (key[a] == key[b] && a < b);
}

static void swap_parts(uint32_t *parts, uint32_t a, uint32_t b) {
    uint32_t old = parts[a];
    parts[a] = parts[b];
    parts[b] = old;
}

/* Quickselect: moves the lower half to the front. */
static void split_at_median(uint32_t *parts, uint32_t count, const double *key) {
    Random random = {count};
    for (uint32_t low = 0, high = count; high - low > 1;) {
        swap_parts(parts, low + random_below(&random, high - low), high - 1);
        uint32_t place = low;
        for (uint32_t i = low; i + 1 < high; i++)
            if (lies_before(key, parts[i], parts[high - 1]))
                swap_parts(parts, i, place++);
        swap_parts(parts, place, high - 1);
        if (place == count / 2)
            return;
        if (place < count / 2)
            low = place + 1;
        else
            high = place;
    }
}

static double area_of(const Placer *placer, const uint32_t *parts, uint32_t count) {
    double sum = 0;
    for (uint32_t i = 0; i < count; i++)
        sum += placer->area[parts[i]];
    return sum;
}

static void spread_over(Placer *placer, uint32_t *parts, uint32_t count, Box box) {
    if (count == 1) {
        for (int axis = 0; axis < 2; axis++)
            placer->spread[axis][*parts] = (box.low[axis] + box.high[axis]) / 2;
        return;
    }
    int axis = box.high[1] - box.low[1] > box.high[0] - box.low[0];
    uint32_t half = count / 2;
    split_at_median(parts, count, placer->solved[axis]);
    double lower = area_of(placer, parts, half),
           upper = area_of(placer, parts + half, count - half);
    Box first = box, second = box;
    first.high[axis] = second.low[axis] =
        box.low[axis] + (box.high[axis] - box.low[axis]) * lower / (lower + upper);
    spread_over(placer, parts, half, first);
    spread_over(placer, parts + half, count - half, second);
}

static void place_parts(Placer *placer) {
    Random random = {1};
    for (uint32_t part = 0; part < placer->part_count; part++) {
        placer->order[part] = part;
        for (int axis = 0; axis < 2; axis++)
            placer->solved[axis][part] = placer->spread[axis][part] =
                random_below(&random, 1 << 24) / (double)(1 << 24);
    }
    Progress progress = {.label = "Placing"};
    double anchor = FIRST_ANCHOR;
    for (uint32_t round = 0; round < ROUNDS && placer->part_count; round++) {
        solve_axis(placer, anchor, 0);
        solve_axis(placer, anchor, 1);
        spread_over(placer, placer->order, placer->part_count, (Box){{0, 0}, {1, 1}});
        anchor *= ANCHOR_GROWTH;
        progress_update(&progress, round + 1, ROUNDS);
    }
    progress_end(&progress);
}

/* Frees `part_of`. */
static Point *points_of(const Placer *placer, uint32_t *part_of, uint32_t count) {
    Point *points = NEW(Point, count);
    for (uint32_t i = 0; i < count; i++)
        points[i] = (Point){placer->spread[0][part_of[i]], placer->spread[1][part_of[i]]};
    free(part_of);
    return points;
}

Placement placement_estimate(const Circuit *circuit) {
    size_t most = (size_t)circuit->nodes.count + circuit->cells.count;
    double *numbers = NEW(double, 5 * most);
    Placer placer = {.part_of_node = NEW(uint32_t, circuit->nodes.count),
                     .part_of_cell = NEW(uint32_t, circuit->cells.count),
                     .area = numbers,
                     .solved = {numbers + most, numbers + 2 * most},
                     .spread = {numbers + 3 * most, numbers + 4 * most},
                     .order = NEW(uint32_t, most)};
    find_parts(&placer, circuit);
    find_wires(&placer, circuit);
    place_parts(&placer);
    Placement placement = {.nodes = points_of(&placer, placer.part_of_node, circuit->nodes.count),
                           .cells = points_of(&placer, placer.part_of_cell, circuit->cells.count)};
    free(numbers);
    free(placer.order);
    free(placer.wires.at);
    return placement;
}
