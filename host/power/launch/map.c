#include "power/launch/map.h"

#include <string.h>

#include "fault/switching.h"

bool held_net_parse(const char *text, const Circuit *circuit, HeldNet *net, Error *error) {
    const char *value = strrchr(text, '=');
    if (!value || (strcmp(value, "=0") != 0 && strcmp(value, "=1") != 0))
        return FAIL(error, "the net to hold, '%s', must end in =0 or =1", text);
    char *name = string_format("%.*s", (int)(value - text), text);
    *net = (HeldNet){circuit_find_net(circuit, name), value[1] == '1'};
    if (net->node == NONE)
        error_set(error, NULL, 0, "%s has no net '%s' to hold", circuit->name, name);
    free(name);
    return net->node != NONE;
}

typedef struct {
    uint32_t gate, flops, depth;
} GateRank;

static int compare_gates(const void *left, const void *right) {
    const GateRank *a = left, *b = right;
    if (a->flops != b->flops)
        return a->flops > b->flops ? -1 : 1;
    if (a->depth != b->depth)
        return a->depth < b->depth ? -1 : 1;
    return a->gate < b->gate ? -1 : 1;
}

static GateRank *rank_gates(const Circuit *circuit) {
    const ClockGate *gates = circuit->clock_gates.at;
    GateRank *ranks = NEW(GateRank, circuit->clock_gates.count);
    for (uint32_t g = 0; g < circuit->clock_gates.count; g++) {
        ranks[g].gate = g;
        for (uint32_t above = gates[g].parent; above != NONE; above = gates[above].parent)
            ranks[g].depth++;
    }
    for (uint32_t cell = 0; cell < circuit->cells.count; cell++)
        for (uint32_t g = circuit->cells.at[cell].clock_gate; g != NONE; g = gates[g].parent)
            ranks[g].flops++;
    qsort(ranks, circuit->clock_gates.count, sizeof *ranks, compare_gates);
    return ranks;
}

static void add_gates(LaunchMap *map) {
    const Circuit *circuit = map->view->circuit;
    GateRank *ranks = rank_gates(circuit);
    uint32_t *group_of = NEW(uint32_t, circuit->clock_gates.count);
    for (uint32_t i = 0; i < circuit->clock_gates.count && ranks[i].flops; i++) {
        const ClockGate *gate = &circuit->clock_gates.at[ranks[i].gate];
        group_of[ranks[i].gate] = map->groups.count;
        PUSH(map->groups,
             (ClockGroup){map->view->before[gate->enable],
                          gate->parent == NONE ? NONE : group_of[gate->parent], ranks[i].flops});
    }
    free(group_of);
    free(ranks);
}

static int compare_cells(const void *left, const void *right) {
    const LaunchCell *a = left, *b = right;
    if (a->weight != b->weight)
        return a->weight > b->weight ? -1 : 1;
    if (a->before != b->before)
        return a->before < b->before ? -1 : 1;
    return (a->after > b->after) - (a->after < b->after);
}

/* A cell's weight takes in the buffers and inverters that it drives, as they always follow it. */
static void add_cells(LaunchMap *map) {
    const View *view = map->view;
    const Circuit *circuit = view->circuit;
    uint32_t *weights = NEW(uint32_t, circuit->nodes.count);
    for (uint32_t node = circuit->nodes.count; node-- > 0;) {
        weights[node] += circuit->nodes.at[node].weight;
        if (circuit->nodes.at[node].fanin_count == 1)
            weights[node_fanins(circuit, node)[0]] += weights[node];
    }
    RESERVE(map->cells, (size_t)circuit->cells.count + 1);
    for (uint32_t c = 0; c < circuit->cells.count; c++) {
        uint32_t q = circuit->cells.at[c].q;
        if (q == NONE)
            continue;
        LaunchCell cell = {skip_buffers(view, view->before[q]), skip_buffers(view, view->after[q]),
                           weights[q], circuit->cells.at[c].kind == CELL_FLOP};
        if (cell.before != cell.after)
            PUSH(map->cells, cell);
    }
    qsort(map->cells.at, map->cells.count, sizeof *map->cells.at, compare_cells);
    free(weights);
}

static void find_cone(LaunchMap *map) {
    const View *view = map->view;
    bool *in_cone = map->in_cone = NEW(bool, view->node_count);
    for (uint32_t i = 0; i < map->groups.count; i++)
        in_cone[literal_node(map->groups.at[i].open)] = true;
    for (uint32_t i = 0; i < map->cells.count; i++)
        in_cone[literal_node(map->cells.at[i].before)] =
            in_cone[literal_node(map->cells.at[i].after)] = true;
    for (uint32_t node = view->node_count; node-- > 0;)
        for (uint32_t pin = view->fanin_start[node]; pin < view->fanin_start[node + 1]; pin++)
            in_cone[literal_node(view->fanins[pin])] |= in_cone[node];
    for (uint32_t node = view->input_count + 1; node < view->node_count; node++)
        if (in_cone[node])
            PUSH(map->cone, node);
}

LaunchMap launch_map_new(const View *view, const HeldNets *held) {
    LaunchMap map = {.view = view, .held_count = held->count};
    for (uint32_t i = 0; i < held->count; i++)
        PUSH(map.groups, (ClockGroup){view->before[held->at[i].node] ^ held->at[i].value, NONE, 0});
    add_gates(&map);
    add_cells(&map);
    find_cone(&map);
    return map;
}

void launch_map_free(LaunchMap *map) {
    free(map->groups.at);
    free(map->cells.at);
    free(map->cone.at);
    free(map->in_cone);
}
