#include "tests/support/reference.h"

#include <string.h>

static Logic ternary_not(Logic a) {
    return a == LOGIC_X ? LOGIC_X : a == LOGIC_0 ? LOGIC_1 : LOGIC_0;
}

static Logic ternary_and(Logic a, Logic b) {
    return a == LOGIC_0 || b == LOGIC_0 ? LOGIC_0 : a == LOGIC_1 ? b : LOGIC_X;
}

static Logic ternary_or(Logic a, Logic b) {
    return a == LOGIC_1 || b == LOGIC_1 ? LOGIC_1 : a == LOGIC_0 ? b : LOGIC_X;
}

static Logic ternary_xor(Logic a, Logic b) {
    return a == LOGIC_X || b == LOGIC_X ? LOGIC_X : a == b ? LOGIC_0 : LOGIC_1;
}

typedef struct {
    Site site;
    Logic value;
    const Logic *before; /* The nodes one clock earlier if the fault is slow, else NULL. */
} Injection;

/* What arrives on a line that `driver` drives to `value`. */
static Logic on_line(const Injection *fault, Site site, uint32_t driver, Logic value) {
    if (!fault || fault->site.node != site.node || fault->site.pin != site.pin)
        return value;
    if (!fault->before)
        return fault->value;
    return (fault->value == LOGIC_0 ? ternary_and : ternary_or)(fault->before[driver], value);
}

static Logic gate_value(const Circuit *circuit, uint32_t node, const Injection *fault,
                        const Logic *nodes) {
    GateKind kind = circuit->nodes.at[node].kind;
    if (kind == GATE_SOURCE)
        return nodes[node];
    bool is_and = kind == GATE_AND || kind == GATE_NAND;
    bool is_xor = kind == GATE_XOR || kind == GATE_XNOR;
    Logic value = is_and || kind == GATE_ONE ? LOGIC_1 : LOGIC_0;
    for (uint32_t pin = 0; pin < circuit->nodes.at[node].fanin_count; pin++) {
        uint32_t driver = node_fanins(circuit, node)[pin];
        Logic input = on_line(fault, (Site){node, pin}, driver, nodes[driver]);
        value = (is_and ? ternary_and : is_xor ? ternary_xor : ternary_or)(value, input);
    }
    bool inverts = kind == GATE_NOT || kind == GATE_NAND || kind == GATE_NOR || kind == GATE_XNOR;
    return inverts ? ternary_not(value) : value;
}

static void settle(const ReferencePattern *pattern, const Logic *cells, const Injection *fault,
                   Logic *nodes) {
    const Circuit *circuit = pattern->circuit;
    bool is_slow = pattern->options.clocking.launch == LAUNCH_NONE;
    for (uint32_t c = 0; c < circuit->cells.count; c++)
        if (circuit->cells.at[c].q != NONE)
            nodes[circuit->cells.at[c].q] = cells[c];
    for (uint32_t n = 0; n < circuit->nodes.count; n++)
        nodes[n] =
            n == circuit->slow_node && !is_slow
                ? LOGIC_0
                : on_line(fault, (Site){n, PIN_OUTPUT}, n, gate_value(circuit, n, fault, nodes));
}

static void clock_cells(const ReferencePattern *pattern, Logic *cells, const Injection *fault,
                        Logic *nodes) {
    const Circuit *circuit = pattern->circuit;
    settle(pattern, cells, fault, nodes);
    for (uint32_t c = 0; c < circuit->cells.count; c++)
        if (circuit->cells.at[c].d != NONE)
            cells[c] = nodes[circuit->cells.at[c].d];
}

/* Leaves the cells as they are after the launch, and the nodes as they were before it. */
static void launch(const ReferencePattern *pattern, Logic *cells, Logic *before) {
    const Circuit *circuit = pattern->circuit;
    const ViewOptions *options = &pattern->options;
    memcpy(cells, pattern->load, circuit->cells.count * sizeof(Logic));
    if (options->clocking.launch == LAUNCH_ON_CAPTURE) {
        for (uint32_t clock = 1; clock < MAX(options->clocking.captures, 2); clock++)
            clock_cells(pattern, cells, NULL, before);
        for (uint32_t c = 0; options->inputs_change && c < circuit->cells.count; c++)
            if (circuit->cells.at[c].kind == CELL_INPUT)
                cells[c] = pattern->launch[c];
    } else if (options->clocking.launch == LAUNCH_ON_SHIFT) {
        settle(pattern, cells, NULL, before);
        for (uint32_t c = 0; c < circuit->cells.count; c++) {
            uint32_t source = options->shift_source ? options->shift_source[c] : NONE;
            if (circuit->cells.at[c].q != NONE)
                cells[c] = source == NONE ? pattern->launch[c] : pattern->load[source];
        }
    }
}

void reference_respond(const ReferencePattern *pattern, uint32_t fault, Logic *response) {
    const Circuit *circuit = pattern->circuit;
    FaultModel model = pattern->options.model;
    Logic *before = NEW(Logic, circuit->nodes.count), *nodes = NEW(Logic, circuit->nodes.count);
    Injection injection = {{NONE, NONE}, fault % 2, model == FAULT_STUCK_AT ? NULL : before};
    if (fault != NONE)
        injection.site = circuit->sites.at[fault / 2];
    launch(pattern, response, before);
    clock_cells(pattern, response, &injection, nodes);
    for (uint32_t clock = 1; pattern->options.clocking.launch == LAUNCH_ON_SHIFT &&
                             clock < pattern->options.clocking.captures;
         clock++)
        clock_cells(pattern, response, NULL, nodes);
    free(before);
    free(nodes);
}

bool reference_detects(const ReferencePattern *pattern, uint32_t fault) {
    uint32_t count = pattern->circuit->cells.count;
    Logic *good = NEW(Logic, count), *bad = NEW(Logic, count);
    reference_respond(pattern, NONE, good);
    reference_respond(pattern, fault, bad);
    bool detected = false;
    for (uint32_t c = 0; c < count; c++)
        detected |= ternary_xor(good[c], bad[c]) == LOGIC_1;
    free(good);
    free(bad);
    return detected;
}

uint64_t reference_switching(const ReferencePattern *pattern) {
    const Circuit *circuit = pattern->circuit;
    Logic *cells = NEW(Logic, circuit->cells.count);
    Logic *before = NEW(Logic, circuit->nodes.count), *after = NEW(Logic, circuit->nodes.count);
    launch(pattern, cells, before);
    settle(pattern, cells, NULL, after);
    uint64_t sum = 0;
    for (uint32_t n = 0; n < circuit->nodes.count; n++)
        sum += ternary_xor(before[n], after[n]) == LOGIC_1 ? circuit->nodes.at[n].weight : 0;
    free(cells);
    free(before);
    free(after);
    return sum;
}
