#include "pattern/stil_layout.h"

#include <string.h>

#include "design/scan/test_mode.h"
#include "pattern/formats.h"

/* They do if they can apply any pattern, with no wrapper. */
static bool can_use_own_pins(const Circuit *circuit) {
    uint32_t chained = 0, flops = 0, kinds = 0;
    for (uint32_t i = 0; i < circuit->existing_chains.count; i++) {
        if (!circuit->existing_chains.at[i].scan_out)
            return false;
        chained += circuit->existing_chains.at[i].cells.count;
    }
    for (uint32_t i = 0; i < circuit->control_ports.count; i++) {
        const ControlPort *port = &circuit->control_ports.at[i];
        if (port->kind != CONTROL_SCAN_IN && !port->direct)
            return false;
        if (port->kind == CONTROL_CLOCK && !port->active)
            return false;
        for (uint32_t c = 0; c < circuit->cells.count; c++)
            if (strcmp(circuit->cells.at[c].name, port->name) == 0)
                return false;
        kinds |= 1U << port->kind;
    }
    for (uint32_t c = 0; c < circuit->cells.count; c++) {
        if (circuit->cells.at[c].kind != CELL_FLOP && circuit->mode->cells.at[c].kind != PLACE_PORT)
            return false;
        flops += circuit->cells.at[c].kind == CELL_FLOP;
    }
    return flops > 0 && chained == flops && kinds >> CONTROL_CLOCK & 1;
}

static void take_netlists(StilLayout *layout, const Circuit *circuit) {
    layout->is_netlists = true;
    for (uint32_t i = 0; i < circuit->existing_chains.count; i++)
        PUSH(layout->chains, circuit->existing_chains.at[i]);
    for (uint32_t i = 0; i < circuit->control_ports.count; i++)
        if (circuit->control_ports.at[i].kind != CONTROL_SCAN_IN)
            PUSH(layout->controls, circuit->control_ports.at[i]);
}

static const char *scan_port(StilLayout *layout, const char *kind) {
    char name[32];
    int length = snprintf(name, sizeof name, "lbist_%s%u", kind, layout->chains.count);
    return arena_string(&layout->names, name, (size_t)length);
}

static void add_chain(StilLayout *layout, Indices cells) {
    ExistingChain chain = {scan_port(layout, "si"), scan_port(layout, "so"), cells,
                           .inverted = {NEW(uint8_t, cells.count), cells.count, cells.count}};
    PUSH(layout->chains, chain);
}

static void follow_shifts(StilLayout *layout, uint32_t count, const uint32_t *shift_source) {
    uint32_t *next = memset(NEW(uint32_t, count), 0xff, count * sizeof(uint32_t));
    for (uint32_t c = 0; c < count; c++)
        if (shift_source[c] != NONE)
            next[shift_source[c]] = c;
    for (uint32_t head = 0; head < count; head++) {
        if (shift_source[head] != NONE)
            continue;
        Indices cells = {0};
        for (uint32_t c = head; c != NONE; c = next[c])
            PUSH(cells, c);
        add_chain(layout, cells);
    }
    free(next);
}

static Indices cells_of_kind(const Circuit *circuit, CellKind kind) {
    Indices cells = {0};
    for (uint32_t c = 0; c < circuit->cells.count; c++)
        if (circuit->cells.at[c].kind == kind)
            PUSH(cells, c);
    return cells;
}

StilLayout stil_layout(const Circuit *circuit, const uint32_t *shift_source) {
    StilLayout layout = {0};
    if (shift_source) {
        follow_shifts(&layout, circuit->cells.count, shift_source);
    } else {
        layout.inputs = cells_of_kind(circuit, CELL_INPUT);
        layout.outputs = cells_of_kind(circuit, CELL_OUTPUT);
        if (can_use_own_pins(circuit))
            take_netlists(&layout, circuit);
        else if (layout.inputs.count + layout.outputs.count < circuit->cells.count)
            add_chain(&layout, cells_of_kind(circuit, CELL_FLOP));
    }
    if (!layout.is_netlists) {
        PUSH(layout.controls, (ControlPort){"lbist_clock", CONTROL_CLOCK, true, true});
        PUSH(layout.controls, (ControlPort){INSERTED_SCAN_ENABLE, CONTROL_SCAN_ENABLE, true, true});
    }
    for (uint32_t i = 0; i < layout.chains.count; i++)
        layout.longest = MAX(layout.longest, layout.chains.at[i].cells.count);
    return layout;
}

void stil_layout_free(StilLayout *layout) {
    for (uint32_t i = 0; !layout->is_netlists && i < layout->chains.count; i++) {
        free(layout->chains.at[i].cells.at);
        free(layout->chains.at[i].inverted.at);
    }
    free(layout->chains.at);
    free(layout->controls.at);
    free(layout->inputs.at);
    free(layout->outputs.at);
    arena_free(&layout->names);
}
