#include "plan/reseed/last_fit.h"

#include <string.h>

enum { FORM_BYTES = GF2_BITS / 8 };

static const uint32_t CONSTANT = (uint32_t)1 << LAST_FIT_BITS;

/* A sum of the free bits and of CONSTANT, in each of several patterns. */
typedef struct {
    uint32_t of[LAST_FIT_PATTERNS];
} Sums;

struct LastFit {
    const XorNetwork *network;
    uint32_t blocks, inverter;
    uint32_t by_byte[FORM_BYTES][256]; /* What each byte of a form adds to its sum. */
    /* For each view input, its value in each block of patterns. Worked out when first needed. */
    Sums *inputs;
    bool *is_known;
};

LastFit *last_fit_new(const XorNetwork *network) {
    LastFit *fit = NEW(LastFit, 1);
    fit->network = network;
    fit->blocks = network->patterns / LAST_FIT_PATTERNS;
    fit->inputs = NEW(Sums, (size_t)network->input_count * fit->blocks);
    fit->is_known = NEW(bool, network->input_count);
    return fit;
}

void last_fit_free(LastFit *fit) {
    if (!fit)
        return;
    free(fit->inputs);
    free(fit->is_known);
    free(fit);
}

void last_fit_start(LastFit *fit, const Equations *equations, uint32_t inverter) {
    const Gf2Basis *basis = &equations->basis;
    uint32_t bits = fit->network->seed_bits, sums[GF2_BITS] = {0}, free_bits = 0;
    INVARIANT(bits - basis->rank <= LAST_FIT_BITS);
    /* A row has no bit below its pivot, so it gives that from the bits above. */
    for (uint32_t bit = bits; bit--;) {
        if (!bit_get(basis->pivots.word, bit)) {
            sums[bit] = (uint32_t)1 << free_bits++;
            continue;
        }
        uint32_t sum = bit_get(equations->values.word, bit) ? CONSTANT : 0;
        for (uint32_t w = 0; w < GF2_WORDS; w++)
            for (uint64_t terms = basis->rows[bit].word[w]; terms; terms &= terms - 1)
                sum ^= sums[64 * w + lowest_one(terms)];
        sums[bit] = sum;
    }
    for (uint32_t byte = 0; byte < FORM_BYTES; byte++)
        for (uint32_t value = 1; value < 256; value++)
            fit->by_byte[byte][value] =
                fit->by_byte[byte][value & (value - 1)] ^ sums[8 * byte + lowest_one(value)];
    fit->inverter = inverter;
    memset(fit->is_known, false, fit->network->input_count);
}

static const Sums *input_sums(LastFit *fit, uint32_t input) {
    const XorNetwork *network = fit->network;
    Sums *sums = fit->inputs + (size_t)input * fit->blocks;
    if (fit->is_known[input])
        return sums;
    fit->is_known[input] = true;
    for (uint32_t pattern = 0; pattern < fit->blocks * LAST_FIT_PATTERNS; pattern++) {
        const Gf2Vector *form = &network->forms[(size_t)pattern * network->input_count + input];
        uint32_t sum = network_is_inverted(network, fit->inverter, pattern, input) ? CONSTANT : 0;
        for (uint32_t w = 0; w < WORDS_FOR(network->seed_bits); w++)
#pragma GCC unroll 8
            for (uint32_t byte = 0; byte < 8; byte++)
                sum ^= fit->by_byte[8 * w + byte][form->word[w] >> 8 * byte & 0xff];
        sums[pattern / LAST_FIT_PATTERNS].of[pattern % LAST_FIT_PATTERNS] = sum;
    }
    return sums;
}

/* Gaussian elimination in each pattern of the block at once, with no branch that depends on one of
   them. An equation that comes down to CONSTANT alone says that 0 is 1. */
static uint32_t first_in_block(LastFit *fit, const Cube *cube, uint32_t block) {
    Sums rows[LAST_FIT_CUBE_BITS], pivots[LAST_FIT_CUBE_BITS], failed = {0};
    for (uint32_t i = 0; i < cube->count; i++) {
        Sums row = input_sums(fit, literal_input(cube->bits[i]))[block];
        uint32_t value = literal_value(cube->bits[i]) ? CONSTANT : 0, all_failed = UINT32_MAX;
        for (uint32_t earlier = 0; earlier < i; earlier++)
#pragma GCC unroll 4
            for (uint32_t p = 0; p < LAST_FIT_PATTERNS; p++)
                row.of[p] ^=
                    rows[earlier].of[p] & -(uint32_t)((row.of[p] & pivots[earlier].of[p]) != 0);
        for (uint32_t p = 0; p < LAST_FIT_PATTERNS; p++) {
            uint32_t sum = row.of[p] ^ value;
            rows[i].of[p] = sum;
            pivots[i].of[p] = sum & -sum & ~CONSTANT;
            failed.of[p] |= -(uint32_t)(sum == CONSTANT);
            all_failed &= failed.of[p];
        }
        if (all_failed)
            return NONE;
    }
    uint32_t pattern = 0;
    while (failed.of[pattern])
        pattern++;
    return block * LAST_FIT_PATTERNS + pattern;
}

uint32_t last_fit_pattern(LastFit *fit, const Cube *cube) {
    INVARIANT(cube->count <= LAST_FIT_CUBE_BITS);
    uint32_t pattern = NONE;
    for (uint32_t block = 0; block < fit->blocks && pattern == NONE; block++)
        pattern = first_in_block(fit, cube, block);
    return pattern;
}
