/* Gives a circuit's nodes and cells the positions that a DEF file has for their names. */
#include <math.h>
#include <string.h>

#include "power/placement/def.h"

static const Point NOWHERE = {-1, -1};

typedef struct {
    const char *path;
    const Circuit *circuit;
    const Def *def;
    Placement *placement;
    Error *error;
} Matcher;

static bool is_placed(Point point) {
    return point.x >= 0;
}

static const DefItem *find_placed(const DefSection *section, const char *name) {
    uint32_t index = names_find(&section->names, name, strlen(name));
    return index != NONE && section->items.at[index].placed ? &section->items.at[index] : NULL;
}

static double fraction(double at, double low, double high) {
    return high > low ? fmin(fmax((at - low) / (high - low), 0), 1) : 0.5;
}

static Point point_of(const Def *def, const DefItem *item) {
    if (!item)
        return NOWHERE;
    return (Point){fraction(item->point.x, def->low.x, def->high.x),
                   fraction(item->point.y, def->low.y, def->high.y)};
}

static bool on_die(const Def *def, Point at) {
    return at.x >= def->low.x && at.x <= def->high.x && at.y >= def->low.y && at.y <= def->high.y;
}

/* Only instances with logic count, and a few may be missing, as after a small change. */
static bool check_missing(const Matcher *matcher, const Point *points) {
    const Circuit *circuit = matcher->circuit;
    bool *seen = NEW(bool, circuit->instances.count);
    uint32_t wanted = 0, missing = 0;
    const char *example = "";
    for (uint32_t node = 0; node < circuit->nodes.count; node++) {
        uint32_t instance = circuit->nodes.at[node].instance;
        if (instance == NONE || seen[instance])
            continue;
        seen[instance] = true;
        wanted++;
        if (!is_placed(points[instance]) && !missing++)
            example = circuit->instances.at[instance];
    }
    free(seen);
    if (!wanted)
        return FAIL_AT(matcher->error, matcher->path, 0, "the netlist has no instances to place");
    if (missing > wanted / 10)
        return FAIL_AT(matcher->error, matcher->path, 0,
                       "places only %u of the netlist's %u instances, and not '%s'; it must be a "
                       "placed DEF of this netlist",
                       wanted - missing, wanted, example);
    if (missing)
        warning("%s: no position for %u instances, such as '%s'; they are put beside their drivers",
                matcher->path, missing, example);
    return true;
}

static bool match_instances(const Matcher *matcher, Point *points) {
    const Strings *instances = &matcher->circuit->instances;
    for (uint32_t i = 0; i < instances->count; i++) {
        const DefItem *item = find_placed(&matcher->def->components, instances->at[i]);
        if (item && !on_die(matcher->def, item->point))
            return FAIL_AT(matcher->error, matcher->path, item->line, "'%s' lies outside DIEAREA",
                           instances->at[i]);
        points[i] = point_of(matcher->def, item);
    }
    return check_missing(matcher, points);
}

/* A wrapper sits at its pin, and a flip-flop at its instance. */
static void place_named(const Matcher *matcher, const Point *instances) {
    const Circuit *circuit = matcher->circuit;
    Point *nodes = matcher->placement->nodes;
    for (uint32_t node = 0; node < circuit->nodes.count; node++) {
        uint32_t instance = circuit->nodes.at[node].instance;
        nodes[node] = instance == NONE ? NOWHERE : instances[instance];
    }
    for (uint32_t i = 0; i < circuit->cells.count; i++) {
        const ScanCell *cell = &circuit->cells.at[i];
        Point at = cell->instance != NONE
                       ? instances[cell->instance]
                       : point_of(matcher->def, find_placed(&matcher->def->pins, cell->name));
        if (cell->q != NONE)
            nodes[cell->q] = at;
        if (cell->d != NONE)
            nodes[cell->d] = at;
    }
}

/* What has no position goes to a driver, else to a load, else to the middle. */
static void place_others(const Circuit *circuit, Placement *placement) {
    Point *nodes = placement->nodes;
    for (uint32_t node = 0; node < circuit->nodes.count; node++)
        for (uint32_t pin = 0; pin < circuit->nodes.at[node].fanin_count; pin++)
            if (!is_placed(nodes[node]))
                nodes[node] = nodes[node_fanins(circuit, node)[pin]];
    for (uint32_t node = circuit->nodes.count; node--;) {
        if (!is_placed(nodes[node]))
            nodes[node] = (Point){0.5, 0.5};
        for (uint32_t pin = 0; pin < circuit->nodes.at[node].fanin_count; pin++)
            if (!is_placed(nodes[node_fanins(circuit, node)[pin]]))
                nodes[node_fanins(circuit, node)[pin]] = nodes[node];
    }
    for (uint32_t i = 0; i < circuit->cells.count; i++) {
        const ScanCell *cell = &circuit->cells.at[i];
        placement->cells[i] = nodes[cell->q != NONE ? cell->q : cell->d];
    }
}

static bool match(const Matcher *matcher) {
    const Def *def = matcher->def;
    Placement *placement = matcher->placement;
    Point *instances = NEW(Point, matcher->circuit->instances.count);
    bool ok = match_instances(matcher, instances);
    if (ok) {
        placement->nodes = NEW(Point, matcher->circuit->nodes.count);
        placement->cells = NEW(Point, matcher->circuit->cells.count);
        place_named(matcher, instances);
        place_others(matcher->circuit, placement);
    }
    if (ok && def->has_die && def->units_per_micron > 0) {
        placement->width = (def->high.x - def->low.x) / def->units_per_micron * 1e-6;
        placement->height = (def->high.y - def->low.y) / def->units_per_micron * 1e-6;
    }
    free(instances);
    return ok;
}

bool placement_parse_def(const Input *input, const Circuit *circuit, Placement *placement,
                         Error *error) {
    Def def;
    *placement = (Placement){0};
    bool ok = def_parse(input, &def, error) &&
              match(&(Matcher){input->path, circuit, &def, placement, error});
    def_free(&def);
    return ok;
}

bool placement_read_def(const char *path, const Circuit *circuit, Placement *placement,
                        Error *error) {
    Input input;
    if (!input_read_text(path, &input, error))
        return false;
    bool ok = placement_parse_def(&input, circuit, placement, error);
    free(input.bytes);
    return ok;
}
