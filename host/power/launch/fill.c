#include "power/launch/fill.h"

#include <math.h>
#include <string.h>

/* A flip-flop that stays stubborn after so many changes of mind is left to toggle, so that a fill
   takes time in step with the circuit. */
enum { MOST_REVERSALS = 4 };

struct LaunchFiller {
    const LaunchMap *map;
    const View *view;
    uint8_t *logic; /* A Logic for each literal of the cone. */
    float *chance;  /* That each such literal is true. */
    Indices trail;  /* The nodes that have become known, in order. */
    bool *settled;  /* For each launch cell: nothing more can be done for it. */
    bool *stopped;  /* For each group: it or one above it is closed. */
};

LaunchFiller *launch_filler_new(const LaunchMap *map) {
    LaunchFiller *filler = NEW(LaunchFiller, 1);
    *filler = (LaunchFiller){.map = map,
                             .view = map->view,
                             .logic = NEW(uint8_t, 2 * (size_t)map->view->node_count),
                             .chance = NEW(float, 2 * (size_t)map->view->node_count),
                             .settled = NEW(bool, map->cells.count),
                             .stopped = NEW(bool, map->groups.count)};
    RESERVE(filler->trail, map->view->node_count);
    return filler;
}

void launch_filler_free(LaunchFiller *filler) {
    free(filler->logic);
    free(filler->chance);
    free(filler->trail.at);
    free(filler->settled);
    free(filler->stopped);
    free(filler);
}

static void set_node(LaunchFiller *filler, uint32_t node, Logic value) {
    static const uint8_t inverse[] = {LOGIC_1, LOGIC_0, LOGIC_X};
    filler->logic[node_literal(node)] = (uint8_t)value;
    filler->logic[literal_not(node_literal(node))] = inverse[value];
}

static Logic evaluate(const LaunchFiller *filler, uint32_t node) {
    const View *view = filler->view;
    uint32_t seen = 0;
    for (uint32_t pin = view->fanin_start[node]; pin < view->fanin_start[node + 1]; pin++)
        seen |= 1u << filler->logic[view->fanins[pin]];
    /* Indexed by the set of values among the fanins. */
    static const uint8_t as_and[8] = {1, 0, 1, 0, LOGIC_X, 0, LOGIC_X, 0};
    static const uint8_t as_xor[8] = {0, 0, 0, 1, LOGIC_X, LOGIC_X, LOGIC_X, LOGIC_X};
    return (view->op[node] == OP_AND ? as_and : as_xor)[seen];
}

static void load_cube(LaunchFiller *filler, const uint64_t *care, const uint64_t *pattern) {
    set_node(filler, 0, LOGIC_0);
    for (uint32_t i = 0; i < filler->view->input_count; i++)
        set_node(filler, i + 1, bit_get(care, i) ? (Logic)bit_get(pattern, i) : LOGIC_X);
    for (uint32_t i = 0; i < filler->map->cone.count; i++)
        set_node(filler, filler->map->cone.at[i], evaluate(filler, filler->map->cone.at[i]));
    filler->trail.count = 0;
    memset(filler->settled, 0, filler->map->cells.count * sizeof(bool));
}

/* Treats the fanins of a gate as independent. */
static float chance_of_unknown(const LaunchFiller *filler, uint32_t node) {
    const View *view = filler->view;
    const Literal *pin = view->fanins + view->fanin_start[node];
    const float *chance = filler->chance;
    if (view->op[node] == OP_XOR)
        return chance[pin[0]] * chance[literal_not(pin[1])] +
               chance[literal_not(pin[0])] * chance[pin[1]];
    float product = 1;
    for (; pin < view->fanins + view->fanin_start[node + 1]; pin++)
        product *= chance[*pin];
    return product;
}

static void set_chance(LaunchFiller *filler, uint32_t node, float chance) {
    filler->chance[node_literal(node)] = chance;
    filler->chance[literal_not(node_literal(node))] = 1 - chance;
}

static void find_chances(LaunchFiller *filler) {
    static const float of_logic[] = {0, 1, 0.5F};
    for (uint32_t node = 0; node <= filler->view->input_count; node++)
        set_chance(filler, node, of_logic[filler->logic[node_literal(node)]]);
    for (uint32_t i = 0; i < filler->map->cone.count; i++) {
        uint32_t node = filler->map->cone.at[i];
        Logic value = filler->logic[node_literal(node)];
        set_chance(filler, node,
                   value == LOGIC_X ? chance_of_unknown(filler, node) : of_logic[value]);
    }
}

/* Makes the literal of an unknown input true, with all that follows from it. */
static void assign(LaunchFiller *filler, Literal input) {
    const View *view = filler->view;
    Indices *trail = &filler->trail;
    INVARIANT(view->op[literal_node(input)] == OP_INPUT && filler->logic[input] == LOGIC_X);
    set_node(filler, literal_node(input), literal_value(input));
    trail->at[trail->count++] = literal_node(input);
    for (uint32_t next = trail->count - 1; next < trail->count; next++) {
        uint32_t from = trail->at[next];
        for (uint32_t i = view->fanout_start[from]; i < view->fanout_start[from + 1]; i++) {
            uint32_t node = view->fanouts[i];
            if (!filler->map->in_cone[node] || filler->logic[node_literal(node)] != LOGIC_X)
                continue;
            set_node(filler, node, evaluate(filler, node));
            if (filler->logic[node_literal(node)] != LOGIC_X)
                trail->at[trail->count++] = node;
        }
    }
}

static void undo(LaunchFiller *filler, uint32_t trail_length) {
    while (filler->trail.count > trail_length)
        set_node(filler, filler->trail.at[--filler->trail.count], LOGIC_X);
}

static Literal backtrace_xor(const LaunchFiller *filler, Literal wanted) {
    const Literal *pins = filler->view->fanins + filler->view->fanin_start[literal_node(wanted)];
    bool second = filler->logic[pins[0]] != LOGIC_X;
    Logic other = filler->logic[pins[!second]];
    bool other_is_one = other == LOGIC_X ? filler->chance[pins[!second]] > 0.5F : other == LOGIC_1;
    return pins[second] ^ literal_is_inverted(wanted) ^ other_is_one;
}

/* The fanin least likely to be 1 is the easiest way to a 0, and the first to fail for a 1. */
static Literal backtrace_and(const LaunchFiller *filler, Literal wanted) {
    const View *view = filler->view;
    Literal best = NONE;
    for (uint32_t i = view->fanin_start[literal_node(wanted)];
         i < view->fanin_start[literal_node(wanted) + 1]; i++) {
        Literal pin = view->fanins[i];
        if (filler->logic[pin] == LOGIC_X &&
            (best == NONE || filler->chance[pin] < filler->chance[best]))
            best = pin;
    }
    return best ^ literal_is_inverted(wanted);
}

/* Makes the literal true by giving values to unknown inputs, or changes nothing. */
static void justify(LaunchFiller *filler, Literal literal) {
    const uint8_t *op = filler->view->op;
    uint32_t start = filler->trail.count, reversals = 0;
    while (filler->logic[literal] == LOGIC_X) {
        Literal input = literal;
        while (op[literal_node(input)] != OP_INPUT)
            input =
                (op[literal_node(input)] == OP_XOR ? backtrace_xor : backtrace_and)(filler, input);
        uint32_t before = filler->trail.count;
        assign(filler, input);
        if (filler->logic[literal] == LOGIC_0 && reversals++ < MOST_REVERSALS) {
            undo(filler, before);
            assign(filler, literal_not(input));
        }
    }
    if (filler->logic[literal] == LOGIC_0)
        undo(filler, start);
}

static void stop_clocks(LaunchFiller *filler) {
    for (uint32_t g = 0; g < filler->map->groups.count; g++) {
        const ClockGroup *group = &filler->map->groups.at[g];
        filler->stopped[g] = group->parent != NONE && filler->stopped[group->parent];
        if (!filler->stopped[g])
            justify(filler, literal_not(group->open));
        filler->stopped[g] |= filler->logic[group->open] == LOGIC_0;
    }
}

/* Where one side of a cell is known, makes the other equal. Returns whether any cell is left. */
static bool match_known_sides(LaunchFiller *filler) {
    bool left = false;
    for (uint32_t before = NONE; before != filler->trail.count;) {
        before = filler->trail.count;
        left = false;
        for (uint32_t i = 0; i < filler->map->cells.count; i++) {
            const LaunchCell *cell = &filler->map->cells.at[i];
            Logic old = filler->logic[cell->before], new = filler->logic[cell->after];
            if (filler->settled[i])
                continue;
            if (old != LOGIC_X)
                justify(filler, cell->after ^ (old == LOGIC_0));
            else if (new != LOGIC_X)
                justify(filler, cell->before ^ (new == LOGIC_0));
            filler->settled[i] = old != LOGIC_X || new != LOGIC_X;
            left |= !filler->settled[i];
        }
    }
    return left;
}

/* Loads each unknown cell with the likely value of its input, if that is further from even than
   the margin. */
static void take_likely_values(LaunchFiller *filler, float margin) {
    for (uint32_t i = 0; i < filler->map->cells.count; i++) {
        const LaunchCell *cell = &filler->map->cells.at[i];
        float chance = filler->chance[cell->after];
        if (filler->logic[cell->before] == LOGIC_X && fabsf(chance - 0.5F) > margin)
            justify(filler, cell->before ^ (chance < 0.5F));
    }
}

/* What is left has no likely value. Each cell in turn keeps its old load, unless its input has
   become known by then. */
static void match_the_rest(LaunchFiller *filler, const uint64_t *pattern) {
    for (uint32_t i = 0; i < filler->map->cells.count; i++) {
        const LaunchCell *cell = &filler->map->cells.at[i];
        if (filler->settled[i])
            continue;
        uint32_t input = literal_node(cell->before) - 1;
        bool one = input < filler->view->input_count &&
                   bit_get(pattern, input) != literal_is_inverted(cell->before);
        if (filler->logic[cell->after] != LOGIC_X)
            one = filler->logic[cell->after] == LOGIC_1;
        justify(filler, cell->before ^ !one);
        justify(filler, cell->after ^ (filler->logic[cell->before] == LOGIC_0));
    }
}

static void jp_fill(LaunchFiller *filler, const uint64_t *pattern) {
    /* The surest guesses first, since what follows from them makes the others surer. */
    static const float margins[] = {0.35F, 0.2F, 0.05F};
    for (size_t round = 0; round < COUNT_OF(margins) && match_known_sides(filler); round++) {
        find_chances(filler);
        take_likely_values(filler, margins[round]);
    }
    if (match_known_sides(filler))
        match_the_rest(filler, pattern);
}

void launch_fill(LaunchFiller *filler, LaunchFill fill, const uint64_t *care, uint64_t *pattern) {
    load_cube(filler, care, pattern);
    find_chances(filler);
    if (fill == LAUNCH_FILL_STOP_CLOCKS)
        stop_clocks(filler);
    if (fill == LAUNCH_FILL_PREFERRED)
        take_likely_values(filler, 0);
    else
        jp_fill(filler, pattern);
    for (uint32_t i = 0; i < filler->view->input_count; i++)
        if (filler->logic[input_literal(i, true)] != LOGIC_X)
            bit_put(pattern, i, filler->logic[input_literal(i, true)] == LOGIC_1);
}
