/* From a Liberty cell group to a cell type. */
#include <string.h>
#include <strings.h>

#include "design/library/formula.h"
#include "design/library/liberty.h"
#include "design/library/library.h"

enum { MAX_PINS = 4096 };

typedef struct {
    const LibertyCell *cell;
    Arena *arena;
    CellType *type;
    ARRAY(const Statement *) groups; /* For each pin. */
    Span state, inverse_state;
    const char *problem;
} Reader;

static void complain(Reader *reader, const Statement *at, const char *what) {
    if (!reader->problem)
        reader->problem =
            arena_format(reader->arena, "%s (%s:%u)", what, reader->cell->path, at->line);
}

static const Statement *child(const Statement *group, const char *name) {
    const Statement *it = group->first;
    while (it && !span_is_any_case(it->name, name))
        it = it->next;
    return it;
}

static bool has_value(const Statement *group, const char *name, const char *value) {
    const Statement *found = child(group, name);
    return found && span_is_any_case(found->value, value);
}

bool liberty_says_dont_use(const LibertyCell *cell) {
    return has_value(cell->group, "dont_use", "true");
}

static void add_pins(Reader *reader, const Statement *group) {
    const Statement *directed =
        child(group, "direction") || !child(group, "pin") ? group : child(group, "pin");
    if (has_value(directed, "direction", "internal"))
        return;
    Direction direction = has_value(directed, "direction", "output")  ? DIRECTION_OUT
                          : has_value(directed, "direction", "input") ? DIRECTION_IN
                                                                      : DIRECTION_INOUT;
    for (Span list = group->value, word; liberty_next_name(&list, &word);) {
        const char *name = arena_string(reader->arena, word.at, word.length);
        if (direction == DIRECTION_INOUT && is_power_pin(name))
            continue;
        if (reader->type->pins.count == MAX_PINS) {
            complain(reader, group, "it has too many pins");
            return;
        }
        cell_add_pin(reader->type, name, direction);
        PUSH(reader->groups, group);
    }
}

static Signal look_up(void *context, Span name) {
    const Reader *reader = context;
    const Span *states[] = {&reader->state, &reader->inverse_state};
    for (uint32_t i = 0; i < COUNT_OF(states); i++)
        if (name.length == states[i]->length && !memcmp(name.at, states[i]->at, name.length))
            return SIGNAL_STATE ^ i;
    uint32_t pin = cell_find_pin(reader->type, name.at, name.length);
    return pin == NONE ? NONE : pin_signal(pin);
}

static Signal formula(Reader *reader, const Statement *group, const char *name) {
    const Statement *found = child(group, name);
    Signal signal =
        found ? formula_parse(found->value, &reader->type->logic, look_up, reader) : SIGNAL_FALSE;
    if (signal != NONE)
        return signal;
    complain(reader, found,
             arena_format(reader->arena, "its %s \"%.*s\" is no formula of its pins", name,
                          QUOTED(found->value)));
    return SIGNAL_FALSE;
}

static void read_storage(Reader *reader, const Statement *group, TypeKind kind) {
    CellType *type = reader->type;
    if (type->kind != TYPE_LOGIC)
        complain(reader, group, "it stores more than one bit");
    type->kind = kind;
    Span list = group->value;
    liberty_next_name(&list, &reader->state);
    liberty_next_name(&list, &reader->inverse_state);
    type->clock = formula(reader, group, kind == TYPE_FLOP ? "clocked_on" : "enable");
    type->next = formula(reader, group, kind == TYPE_FLOP ? "next_state" : "data_in");
    type->clear = formula(reader, group, "clear");
    type->preset = formula(reader, group, "preset");
    type->preset_wins = has_value(group, "clear_preset_var1", "H");
    if (kind == TYPE_FLOP && (!type->clock || !child(group, "next_state")))
        complain(reader, group, "it lacks clocked_on or next_state");
    if (child(group, "clocked_on_also") &&
        formula(reader, group, "clocked_on_also") != (type->clock ^ 1))
        complain(reader, group, "it has two clocks");
}

static void mark_scan_pin(Reader *reader, const Statement *group, const char *attribute) {
    const Statement *found = child(group, attribute);
    Span list = group->value, name;
    uint32_t pin = found && liberty_next_name(&list, &name)
                       ? cell_find_pin(reader->type, name.at, name.length)
                       : NONE;
    if (pin != NONE && strcasestr(found->value.at, "scan_in"))
        reader->type->pins.at[pin].use = USE_SCAN_IN;
    if (pin != NONE && strcasestr(found->value.at, "scan_enable"))
        reader->type->pins.at[pin].use = USE_SCAN_ENABLE;
}

/* Libraries mark them in either of two ways, or not at all. */
static void mark_scan_pins(Reader *reader) {
    const Statement *test = child(reader->cell->group, "test_cell");
    for (const Statement *it = test ? test->first : NULL; it; it = it->next)
        mark_scan_pin(reader, it, "signal_type");
    bool marked = false;
    for (uint32_t pin = 0; pin < reader->groups.count; pin++) {
        mark_scan_pin(reader, reader->groups.at[pin], "nextstate_type");
        marked |= reader->type->pins.at[pin].use != USE_DATA;
    }
    if (!marked)
        mark_scan_pins_by_name(reader->type);
}

static void read_clock_gate(Reader *reader, const Statement *style) {
    CellType *type = reader->type;
    bool falling = strcasestr(style->value.at, "negedge"),
         inverts = strcasestr(style->value.at, "invgclk");
    type->kind = TYPE_CLOCK_GATE;
    for (uint32_t pin = 0; pin < reader->groups.count; pin++) {
        const Statement *group = reader->groups.at[pin];
        bool is_test = has_value(group, "clock_gate_test_pin", "true");
        if (has_value(group, "clock_gate_clock_pin", "true"))
            type->clock = pin_signal(pin) ^ falling;
        if (is_test || has_value(group, "clock_gate_enable_pin", "true"))
            type->next = logic_or(&type->logic, type->next, pin_signal(pin));
        if (is_test)
            type->pins.at[pin].use = USE_SCAN_ENABLE;
    }
    if (!type->next)
        complain(reader, style, "no pin is marked clock_gate_enable_pin");
    for (uint32_t pin = 0; pin < reader->groups.count; pin++) {
        if (has_value(reader->groups.at[pin], "clock_gate_out_pin", "true"))
            type->pins.at[pin].function =
                logic_and(&type->logic, type->clock, SIGNAL_STATE) ^ falling ^ inverts;
        else if (!pin_is_input(&type->pins.at[pin]))
            type->pins.at[pin].function = SIGNAL_STATE;
    }
}

static void read_functions(Reader *reader) {
    CellType *type = reader->type;
    for (const Statement *it = reader->cell->group->first; it; it = it->next) {
        if (span_is_any_case(it->name, "ff") || span_is_any_case(it->name, "latch"))
            read_storage(reader, it, span_is_any_case(it->name, "ff") ? TYPE_FLOP : TYPE_LATCH);
        else if (span_is_any_case(it->name, "statetable") || span_is_any_case(it->name, "memory"))
            complain(reader, it, "it is a memory or has a state table");
    }
    for (uint32_t pin = 0; pin < reader->groups.count; pin++) {
        const Statement *group = reader->groups.at[pin];
        if (type->pins.at[pin].terminal.direction != DIRECTION_OUT)
            continue;
        const char *attribute = child(group, "function") ? "function" : "state_function";
        if (!child(group, attribute))
            complain(reader, group, "an output has no function");
        type->pins.at[pin].function = formula(reader, group, attribute);
        type->pins.at[pin].off = formula(reader, group, "three_state");
    }
    if (type->kind == TYPE_FLOP)
        mark_scan_pins(reader);
}

/* A bus keeper or an antenna diode has no effect on logic, whatever the direction of its pin. */
static void settle_passive_cell(CellType *type) {
    if (type->pins.count == 1 && type->pins.at[0].terminal.direction == DIRECTION_INOUT)
        type->pins.at[0].terminal.direction = DIRECTION_IN;
}

const char *liberty_cell(const LibertyCell *cell, Arena *arena, CellType *type) {
    const Statement *area = child(cell->group, "area");
    *type = (CellType){.name = arena_format(arena, "%s", cell->group->value.at),
                       .from_library = true,
                       .area = area ? strtod(area->value.at, NULL) : 0};
    Reader reader = {.cell = cell, .arena = arena, .type = type};
    for (const Statement *it = cell->group->first; it; it = it->next) {
        bool is_bus = span_is_any_case(it->name, "bus") || span_is_any_case(it->name, "bundle");
        if (is_bus)
            complain(&reader, it, "it has a bus or a bundle of pins");
        if (is_bus || span_is_any_case(it->name, "pin"))
            add_pins(&reader, it);
    }
    settle_passive_cell(type);
    const Statement *gate = child(cell->group, "clock_gating_integrated_cell");
    if (gate)
        read_clock_gate(&reader, gate);
    else
        read_functions(&reader);
    free(reader.groups.at);
    const char *problem = reader.problem ? NULL : cell_finish(type);
    if (problem)
        complain(&reader, cell->group, problem);
    return reader.problem;
}
