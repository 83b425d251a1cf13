#include "tests/support/tangle.h"

#include <stdio.h>

#include "base/random.h"
#include "base/text.h"
#include "tests/support/support.h"

enum { FLOPS = 12, STEPS = 60, OUTPUTS = 5 };

typedef struct {
    FILE *out;
    Random random;
    const Strings *faults;
    Strings data, clocks, resets, scan_enables;
    uint32_t cells, nets;
    Arena arena;
} Tangle;

static bool chance(Tangle *tangle, uint32_t one_in) {
    return !random_below(&tangle->random, one_in);
}

/* Mostly a late one, which makes trees and cones deep. */
static const char *pick(Tangle *tangle, const Strings *nets) {
    uint32_t span = chance(tangle, 2) ? nets->count : MIN(nets->count, 3);
    return nets->at[nets->count - 1 - random_below(&tangle->random, span)];
}

static const char *pick_data(Tangle *tangle) {
    if (chance(tangle, 40))
        return pick(tangle, chance(tangle, 2) ? &tangle->clocks : &tangle->resets);
    return pick(tangle, &tangle->data);
}

static const char *new_net(Tangle *tangle) {
    const char *name = arena_format(&tangle->arena, "n%u", tangle->nets++);
    fprintf(tangle->out, "  wire %s;\n", name);
    return name;
}

static const char *broken(Tangle *tangle, const char *place, const char *text) {
    for (uint32_t k = 0; tangle->faults && k < tangle->faults->count; k++) {
        const char *name = tangle->faults->at[k] + strlen("stuck:");
        if (!strncmp(name, place, strlen(place)) && name[strlen(place)] == '=')
            text = arena_format(&tangle->arena, "(pick == %u ? 1'b%c : %s)", k,
                                name[strlen(place) + 1], text);
    }
    return text;
}

/* The wire for a net's driver. */
static const char *driven(Tangle *tangle, const char *net) {
    if (!tangle->faults)
        return net;
    const char *raw = arena_format(&tangle->arena, "%s_raw", net);
    fprintf(tangle->out, "  wire %s;\n  assign %s = %s;\n", raw, net, broken(tangle, net, raw));
    return raw;
}

/* `pins` has blanks between them. The first is the output, and `in` has the nets of the others. */
static const char *add_cell(Tangle *tangle, const char *type, const char *pins, const char *out,
                            const char *const *in) {
    uint32_t number = tangle->cells++;
    out = out ? out : new_net(tangle);
    const char *wire = driven(tangle, out);
    Span rest = {pins, strlen(pins)}, pin = span_take_word(&rest);
    fprintf(tangle->out, "  sky130_fd_sc_hd__%s_1 u%u (.%.*s(%s)", type, number, QUOTED(pin), wire);
    for (; (pin = span_take_word(&rest)).length; in++) {
        const char *place = arena_format(&tangle->arena, "u%u/%.*s", number, QUOTED(pin));
        fprintf(tangle->out, ", .%.*s(%s)", QUOTED(pin), broken(tangle, place, *in));
    }
    fputs(");\n", tangle->out);
    return out;
}

typedef struct {
    const char *type, *pins;
    const char *feeds; /* For each input: d data, c clock, r reset, e scan enable, s the chain. */
} Shape;

static const char *add_shape(Tangle *tangle, const Shape *shape, const char *out,
                             const char *chain) {
    const char *in[6] = {0};
    for (size_t i = 0; shape->feeds[i]; i++) {
        char kind = shape->feeds[i];
        in[i] = kind == 'd'   ? pick_data(tangle)
                : kind == 's' ? chain
                              : pick(tangle, kind == 'c'   ? &tangle->clocks
                                             : kind == 'r' ? &tangle->resets
                                                           : &tangle->scan_enables);
    }
    return add_cell(tangle, shape->type, shape->pins, out, in);
}

#define ADD_ANY(tangle, shapes, out, chain)                                                        \
    add_shape(tangle, &(shapes)[random_below(&(tangle)->random, COUNT_OF(shapes))], out, chain)

static const Shape logic[] = {{"nand2", "Y A B", "dd"},
                              {"and2", "X A B", "dd"},
                              {"xor2", "X A B", "dd"},
                              {"xor2", "X A B", "dd"},
                              {"mux2", "X A0 A1 S", "ddd"},
                              {"inv", "Y A", "d"},
                              {"buf", "X A", "d"},
                              {"nand2", "Y A B", "dd"},
                              {"dlxtp", "Q D GATE", "dc"},
                              {"dlxtn", "Q D GATE_N", "dd"},
                              {"dlrtp", "Q D GATE RESET_B", "dcr"}};
enum { GATE_SHAPES = 8 }; /* The rest are latches. */

static void add_wild(Tangle *tangle, const char *loop) {
    static const Shape drivers[] = {{"ebufn", "Z A TE_B", "dd"}, {"einvp", "Z A TE", "dd"}};
    uint32_t kind = random_below(&tangle->random, 6);
    const char *net = kind == 0 ? loop : new_net(tangle);
    if (kind == 1) {
        const char *clock = pick(tangle, &tangle->clocks);
        fprintf(tangle->out, "  box u%u (.c(%s), .a(%s), .y(%s));\n", tangle->cells++, clock,
                pick_data(tangle), net);
    } else if (kind == 2) {
        fprintf(tangle->out, "  assign %s = 1'b%c;\n", net, chance(tangle, 2) ? 'x' : 'z');
    } else if (kind > 2) {
        for (uint32_t count = 1 + random_below(&tangle->random, 5); count--;)
            ADD_ANY(tangle, drivers, net, NULL);
    }
    PUSH(tangle->data, net);
}

static void add_step(Tangle *tangle, bool latches) {
    static const Shape clocks[] = {{"buf", "X A", "c"},
                                   {"buf", "X A", "c"},
                                   {"buf", "X A", "c"},
                                   {"inv", "Y A", "c"},
                                   {"dlclkp", "GCLK CLK GATE", "cd"},
                                   {"sdlclkp", "GCLK CLK GATE SCE", "cde"},
                                   {"and2", "X A B", "cd"},
                                   {"mux2", "X A0 A1 S", "ccd"},
                                   {"buf", "X A", "d"}};
    static const Shape resets[] = {{"buf", "X A", "r"}, {"buf", "X A", "r"},
                                   {"inv", "Y A", "r"}, {"nand2", "Y A B", "dd"},
                                   {"conb", "HI", ""},  {"buf", "X A", "d"}};
    static const Shape enables[] = {{"buf", "X A", "e"}};
    uint32_t kind = random_below(&tangle->random, 20);
    const char *net =
        kind < 4   ? ADD_ANY(tangle, clocks, NULL, NULL)
        : kind < 7 ? ADD_ANY(tangle, resets, NULL, NULL)
        : kind < 8 ? ADD_ANY(tangle, enables, NULL, NULL)
        : latches
            ? ADD_ANY(tangle, logic, NULL, NULL)
            : add_shape(tangle, &logic[random_below(&tangle->random, GATE_SHAPES)], NULL, NULL);
    Strings *pool = kind < 4   ? &tangle->clocks
                    : kind < 7 ? &tangle->resets
                    : kind < 8 ? &tangle->scan_enables
                               : &tangle->data;
    PUSH(*pool, net);
}

/* Gives the end of the scan chain. */
static const char *add_flop(Tangle *tangle, uint32_t number, const char *chain, bool scanned) {
    static const Shape plain[] = {{"dfxtp", "Q D CLK", "dc"},
                                  {"dfxbp", "Q_N D CLK", "dc"},
                                  {"dfrtp", "Q D CLK RESET_B", "dcr"},
                                  {"dfstp", "Q D CLK SET_B", "dcr"},
                                  {"dfrtn", "Q D CLK_N RESET_B", "dcr"},
                                  {"dfbbp", "Q D CLK RESET_B SET_B", "dcrr"},
                                  {"edfxtp", "Q D CLK DE", "dcd"},
                                  {"sdfxtp", "Q D CLK SCE SCD", "dcdd"}};
    static const Shape scan[] = {{"sdfxtp", "Q D CLK SCE SCD", "dces"},
                                 {"sdfxbp", "Q_N D CLK SCE SCD", "dces"},
                                 {"sdfrtp", "Q D CLK SCE SCD RESET_B", "dcesr"}};
    static const Shape links[] = {
        {"buf", "X A", "s"}, {"inv", "Y A", "s"}, {"dlxtn", "Q D GATE_N", "sc"}};
    const char *q = arena_format(&tangle->arena, "q%u", number);
    if (!scanned || chance(tangle, 6)) {
        ADD_ANY(tangle, plain, q, NULL);
        return chain;
    }
    return ADD_ANY(tangle, scan, q,
                   chance(tangle, 3) ? ADD_ANY(tangle, links, NULL, chain) : chain);
}

static void add_ports(Tangle *tangle, const char *module) {
    static const char *const inputs[] = {"c0", "c1", "r0", "r1", "se", "si", "a", "b", "d"};
    Strings *pools[] = {&tangle->clocks, &tangle->clocks,       &tangle->resets,
                        &tangle->resets, &tangle->scan_enables, NULL,
                        &tangle->data,   &tangle->data,         &tangle->data};
    fprintf(tangle->out, "module %s (%s", module, tangle->faults ? "input [15:0] pick, " : "");
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        fprintf(tangle->out, "input %s%s, ", inputs[i], tangle->faults ? "_pad" : "");
    fprintf(tangle->out, "output [%d:0] y);\n", OUTPUTS - 1);
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        if (tangle->faults)
            fprintf(tangle->out, "  wire %s = %s;\n", inputs[i],
                    broken(tangle, inputs[i], arena_format(&tangle->arena, "%s_pad", inputs[i])));
        if (pools[i])
            PUSH(*pools[i], inputs[i]);
    }
    for (uint32_t i = 0; i < FLOPS; i++) {
        PUSH(tangle->data, arena_format(&tangle->arena, "q%u", i));
        fprintf(tangle->out, "  wire q%u;\n", i);
    }
}

char *tangle_text(uint64_t seed, bool wild, const char *module, const Strings *faults) {
    char *text;
    size_t size;
    Tangle tangle = {.out = open_memstream(&text, &size), .random = {seed}, .faults = faults};
    add_ports(&tangle, module);
    bool scanned = chance(&tangle, 3), latches = !chance(&tangle, 3);
    const char *chain = "si", *loop = new_net(&tangle);
    for (uint32_t step = 1; step <= STEPS; step++) {
        if (wild && chance(&tangle, 10))
            add_wild(&tangle, loop);
        add_step(&tangle, latches);
        if (step % (STEPS / FLOPS) == 0)
            chain = add_flop(&tangle, step / (STEPS / FLOPS) - 1, chain, scanned);
    }
    add_shape(&tangle, &logic[0], loop, NULL);
    for (uint32_t i = 0; i < OUTPUTS; i++) {
        const char *place = arena_format(&tangle.arena, "y[%u]/PORT", i);
        fprintf(tangle.out, "  assign y[%u] = %s;\n", i,
                broken(&tangle, place, !i && scanned ? chain : pick_data(&tangle)));
    }
    fputs("endmodule\n", tangle.out);
    fclose(tangle.out);
    void *owned[] = {tangle.data.at, tangle.clocks.at, tangle.resets.at, tangle.scan_enables.at};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
    arena_free(&tangle.arena);
    return text;
}

uint64_t tangle_count(uint64_t usual) {
    const char *count = getenv("TANGLES");
    return count ? strtoull(count, NULL, 10) : usual;
}
