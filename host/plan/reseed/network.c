#include "plan/reseed/network.h"

#include <string.h>

enum { INVERTER_PERIOD = INVERTER_STATES - 1, MAX_FORMS = 1 << 22 };

static InverterSet *tabulate_inverter(const Chip *chip, uint32_t threshold) {
    InverterSet *inverts = NEW(InverterSet, INVERTER_PERIOD);
    uint32_t next[INVERTER_STATES];
    bool acts[INVERTER_STATES];
    for (uint32_t start = 0; start < INVERTER_STATES; start++) {
        PrpgState state = {.inverter = start};
        acts[start] = prpg_scan_in(chip, &state, threshold, 0);
        prpg_advance(chip, &state, 1);
        next[start] = state.inverter;
    }
    for (uint32_t start = 0; start < INVERTER_STATES; start++)
        for (uint32_t step = 0, state = start; step < INVERTER_PERIOD; step++, state = next[state])
            bit_put(inverts[step].word, start, acts[state]);
    return inverts;
}

/* With one seed bit set in each lane, an input's lanes spell out its form. */
static void unroll(XorNetwork *network, Expander *expander) {
    for (uint32_t bit = 0; bit < network->seed_bits; bit++) {
        Seed seed = {0};
        bit_flip(seed.word, bit);
        PrpgState state = prpg_from_seed(expander->chip, &seed);
        expander_queue(expander, &state);
    }
    expander_expand(expander);
    for (size_t pattern = 0; pattern < network->patterns; pattern++, expander_follow(expander))
        for (uint32_t input = 0; input < network->input_count; input++)
            memcpy(&network->forms[pattern * network->input_count + input],
                   &expander->inputs[input], sizeof(Form));
}

XorNetwork network_new(const View *view, const Chip *chip, const Mode *mode, uint32_t patterns) {
    patterns = MIN(patterns, MAX(MAX_FORMS / (view->input_count + 1), 1));
    XorNetwork network = {.input_count = view->input_count,
                          .seed_bits = prpg_free_bits(chip),
                          .steps = pattern_steps(chip, mode),
                          .patterns = patterns,
                          .forms = NEW(Form, (size_t)patterns * view->input_count),
                          .clocks = NEW(uint32_t, view->input_count),
                          .inverts =
                              chip->inverter ? tabulate_inverter(chip, mode->threshold) : NULL};
    Expander *expander = expander_new(view, chip, mode);
    unroll(&network, expander);
    for (uint32_t i = 0; i < view->input_count; i++)
        network.clocks[expander->feeds[i].input] = expander->feeds[i].clock;
    expander_free(expander);
    return network;
}

void network_free(XorNetwork *network) {
    free(network->forms);
    free(network->clocks);
    free(network->inverts);
}

static const Form *form_of(const XorNetwork *network, uint32_t pattern, Literal bit) {
    return &network->forms[(size_t)pattern * network->input_count + bit / 2 - 1];
}

static const InverterSet *network_inverts(const XorNetwork *network, uint32_t pattern,
                                          Literal bit) {
    uint64_t step = (uint64_t)pattern * network->steps + network->clocks[bit / 2 - 1];
    return &network->inverts[step % INVERTER_PERIOD];
}

bool network_place(const XorNetwork *network, Equations *equations, uint32_t inverter,
                   uint32_t pattern, const Literal *bits, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        bool inverted =
            network->inverts && bit_get(network_inverts(network, pattern, bits[i])->word, inverter);
        Equation equation = {*form_of(network, pattern, bits[i]), !(bits[i] & 1) ^ inverted};
        if (!equations_try(equations, equation))
            return false;
    }
    equations_keep(equations);
    return true;
}

/* An elimination that remembers which of the independent bits each row is the sum of. */
typedef struct {
    uint32_t count;
    Literal bits[MAX_PRPG_BITS];
    uint32_t pivots[MAX_PRPG_BITS];
    Form rows[MAX_PRPG_BITS], parts[MAX_PRPG_BITS];
} Basis;

/* False if the bit is independent and joins the basis; else `parts` names what it is the sum of. */
static bool depends(Basis *basis, Form form, Literal bit, Form *parts) {
    *parts = (Form){0};
    for (uint32_t i = 0; i < basis->count; i++)
        if (bit_get(form.word, basis->pivots[i])) {
            form_add(&form, &basis->rows[i]);
            form_add(parts, &basis->parts[i]);
        }
    uint32_t pivot = form_pivot(&form), row = basis->count;
    if (pivot == NONE)
        return true;
    bit_flip(parts->word, row);
    basis->bits[row] = bit;
    basis->pivots[row] = pivot;
    basis->rows[row] = form;
    basis->parts[basis->count++] = *parts;
    return false;
}

static Dependency dependency_of(const XorNetwork *network, const Basis *basis, const Form *parts,
                                Literal last) {
    Dependency dependency = {0};
    for (uint32_t row = 0; row < basis->count; row++)
        if (bit_get(parts->word, row))
            PUSH(dependency.bits, basis->bits[row]);
    PUSH(dependency.bits, last);
    for (uint32_t i = 0; i < dependency.bits.count; i++) {
        Literal bit = dependency.bits.at[i];
        for (size_t w = 0; w < COUNT_OF(dependency.odd.word); w++)
            dependency.odd.word[w] ^=
                -(uint64_t)(bit & 1) ^
                (network->inverts ? network_inverts(network, 0, bit)->word[w] : 0);
    }
    return dependency;
}

uint32_t network_reach(const XorNetwork *network, const Literal *bits, uint32_t count,
                       Dependencies *broken) {
    Basis basis;
    basis.count = 0;
    InverterSet allowed;
    memset(&allowed, 0xff, sizeof allowed);
    for (uint32_t i = 0; i < count; i++) {
        Form parts;
        if (!depends(&basis, *form_of(network, 0, bits[i]), bits[i], &parts))
            continue;
        Dependency dependency = dependency_of(network, &basis, &parts, bits[i]);
        uint64_t refused = 0; /* In the cube, all of its bits are true. */
        for (size_t w = 0; w < COUNT_OF(allowed.word); w++) {
            uint64_t wrong = dependency.odd.word[w] ^ -(uint64_t)(dependency.bits.count & 1);
            allowed.word[w] &= ~wrong;
            refused |= wrong;
        }
        if (broken && refused)
            PUSH(*broken, dependency);
        else
            free(dependency.bits.at);
    }
    /* Start 0 never inverts, so it comes last. */
    uint32_t start = network->inverts ? bits_next(allowed.word, COUNT_OF(allowed.word), 1) : NONE;
    return start == NONE && bit_get(allowed.word, 0) ? 0 : start;
}
