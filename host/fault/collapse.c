/* Structural equivalence: each fault moves downstream for as long as its effect stays the same. */
#include "fault/unroll.h"

typedef struct {
    uint32_t node, pin;
    bool stuck;
} Line;

/* `outputs` holds, for 2 * circuit node + value, the line that stands for that fault. */
static Line pin_line(const View *view, const Line *outputs, Site site, bool value) {
    const Node *gate = &view->circuit->nodes.at[site.node];
    GateShape shape = gate_shape(gate->kind);
    bool stuck = value ^ shape.invert_in;
    if (gate->fanin_count == 1 || (!shape.is_xor && !stuck))
        return outputs[2 * site.node + (stuck ^ shape.invert_out)];
    uint32_t node = literal_node(view->after[site.node]);
    if (!shape.is_xor)
        return (Line){node, site.pin, stuck};
    /* A wide XOR is a chain of nodes that ends in `node`. */
    return (Line){node - (gate->fanin_count - 1 - MAX(site.pin, 1)), MIN(site.pin, 1), stuck};
}

static Line *output_lines(const View *view, const Readers *readers) {
    uint32_t count = view->circuit->nodes.count;
    Line *outputs = NEW(Line, 2 * (size_t)count);
    for (uint32_t fault = 2 * count; fault-- > 0;) {
        const Readers *read = &readers[fault / 2];
        Literal literal = view->after[fault / 2];
        bool value = fault % 2;
        if (read->count != 1)
            outputs[fault] =
                (Line){literal_node(literal), PIN_OUTPUT, value ^ literal_is_inverted(literal)};
        else if (read->capture)
            outputs[fault] = (Line){read->capture, PIN_OUTPUT, value};
        else
            outputs[fault] = pin_line(view, outputs, read->last, value);
    }
    return outputs;
}

static Target fault_target(const View *view, const Line *outputs, uint32_t fault) {
    Site site = view->circuit->sites.at[fault_site(fault)];
    bool value = fault_value(fault), on_output = site.pin == PIN_OUTPUT;
    Line line = on_output ? outputs[2 * site.node + value] : pin_line(view, outputs, site, value);
    Literal launch = LITERAL_TRUE;
    if (view->model != FAULT_STUCK_AT) {
        uint32_t driver = on_output ? site.node : node_fanins(view->circuit, site.node)[site.pin];
        launch = view->before[driver] ^ !value;
    }
    return (Target){line.node, line.pin, line.stuck, launch, 0};
}

/* Numbers the lines so that they ascend with their nodes. */
static size_t line_index(const View *view, const Target *target) {
    size_t first = (size_t)view->fanin_start[target->node] + target->node;
    return 2 * (first + (target->pin == PIN_OUTPUT ? 0 : target->pin + 1)) + target->stuck;
}

/* The faults in order of their lines. */
static uint32_t *sort_faults(const View *view, const Line *outputs) {
    uint32_t faults = aimed_fault_count(view->circuit);
    size_t lines = 2 * ((size_t)view->fanin_start[view->node_count] + view->node_count);
    uint32_t *start = NEW(uint32_t, lines + 1), *order = NEW(uint32_t, faults);
    uint32_t *line_of = NEW(uint32_t, faults);
    for (uint32_t fault = 0; fault < faults; fault++) {
        Target target = fault_target(view, outputs, fault);
        line_of[fault] = (uint32_t)line_index(view, &target);
        start[line_of[fault] + 1]++;
    }
    for (size_t line = 0; line < lines; line++)
        start[line + 1] += start[line];
    for (uint32_t fault = 0; fault < faults; fault++)
        order[start[line_of[fault]]++] = fault;
    free(start);
    free(line_of);
    return order;
}

void view_collapse(View *view, const Readers *readers) {
    uint32_t faults = aimed_fault_count(view->circuit);
    Line *outputs = output_lines(view, readers);
    uint32_t *order = sort_faults(view, outputs);
    /* For each launch literal, 1 + the newest target that has it. */
    uint32_t *newest = NEW(uint32_t, 2 * (size_t)view->node_count);
    view->targets = NEW(Target, faults);
    view->target_of = NEW(uint32_t, faults);
    for (uint32_t i = 0; i < faults; i++) {
        Target target = fault_target(view, outputs, order[i]);
        uint32_t *known = &newest[target.launch];
        if (!*known || line_index(view, &view->targets[*known - 1]) != line_index(view, &target)) {
            view->targets[view->target_count++] = target;
            *known = view->target_count;
        }
        view->target_of[order[i]] = *known - 1;
        view->targets[*known - 1].size += order[i] < fault_count(view->circuit);
    }
    view->targets = reallocate(view->targets, view->target_count, sizeof(Target));
    free(outputs);
    free(order);
    free(newest);
}
