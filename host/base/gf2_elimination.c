#include "base/gf2_elimination.h"

#include "base/invariant.h"

_Static_assert(GF2_BITS - 1 <= UINT8_MAX, "a pivot must fit Gf2Basis.pivot_of");

/* A vector, as the sum of some rows and a rest that holds no pivot. */
typedef struct {
    Gf2Vector rest, rows;
} Reduction;

static bool holds_no_pivot(const Gf2Basis *basis, const Gf2Vector *vector) {
    for (int w = 0; w < GF2_WORDS; w++)
        if (vector->word[w] & basis->pivots.word[w])
            return false;
    return true;
}

/* A row has no bit below its pivot, so one pass from the lowest bit up clears every pivot. */
static inline Reduction reduce(const Gf2Basis *basis, const Gf2Vector *vector) {
    Reduction reduction = {.rest = *vector};
#pragma GCC unroll 4
    for (uint32_t w = 0; w < GF2_WORDS; w++)
        for (uint64_t left; (left = reduction.rest.word[w] & basis->pivots.word[w]);) {
            const Gf2Vector *row = &basis->rows[64 * w] + lowest_one(left);
            for (uint32_t part = w; part < GF2_WORDS; part++)
                reduction.rest.word[part] ^= row->word[part];
            reduction.rows.word[w] |= left & -left;
        }
    INVARIANT(holds_no_pivot(basis, &reduction.rest));
    return reduction;
}

/* Makes the rest a row, and gives its pivot. NONE if there is no rest. */
static inline uint32_t join(Gf2Basis *basis, const Reduction *reduction) {
    uint32_t pivot = gf2_lowest(&reduction->rest);
    if (pivot == NONE)
        return NONE;
    INVARIANT(basis->rank == bits_count(basis->pivots.word, GF2_WORDS));
    bit_flip(basis->pivots.word, pivot);
    basis->pivot_of[basis->rank++] = (uint8_t)pivot;
    basis->rows[pivot] = reduction->rest;
    basis->added[pivot] = reduction->rows;
    return pivot;
}

void gf2_basis_clear(Gf2Basis *basis) {
    basis->rank = 0;
    basis->pivots = (Gf2Vector){0};
}

bool gf2_basis_add(Gf2Basis *basis, const Gf2Vector *vector) {
    Reduction reduction = reduce(basis, vector);
    return join(basis, &reduction) != NONE;
}

void gf2_basis_truncate(Gf2Basis *basis, uint32_t rank) {
    INVARIANT(rank <= basis->rank);
    while (basis->rank > rank)
        bit_flip(basis->pivots.word, basis->pivot_of[--basis->rank]);
}

/* From the latest row back, each gives way to its member and the earlier rows that went into it. */
Gf2Vector gf2_basis_express(const Gf2Basis *basis, const Gf2Vector *vector) {
    Reduction reduction = reduce(basis, vector);
    INVARIANT(gf2_lowest(&reduction.rest) == NONE);
    Gf2Vector members = {0};
    for (uint32_t member = basis->rank; member--;)
        if (bit_get(reduction.rows.word, basis->pivot_of[member])) {
            gf2_add(&reduction.rows, &basis->added[basis->pivot_of[member]]);
            bit_flip(members.word, member);
        }
    return members;
}

void equations_clear(Equations *equations) {
    gf2_basis_clear(&equations->basis);
    equations->kept = 0;
    equations->values = equations->kept_pivots = (Gf2Vector){0};
}

bool equations_add(Equations *equations, const Gf2Vector *terms, bool value) {
    INVARIANT(equations->kept <= equations->basis.rank);
    /* The terms say at once which kept rows they need, so no row has to wait for another. */
    Gf2Vector rest = *terms, used;
    for (uint32_t w = 0; w < GF2_WORDS; w++) {
        used.word[w] = terms->word[w] & equations->kept_pivots.word[w];
        for (uint64_t left = used.word[w]; left; left &= left - 1)
            gf2_add(&rest, &equations->basis.rows[64 * w + lowest_one(left)]);
    }
    Reduction reduction = reduce(&equations->basis, &rest);
    gf2_add(&used, &reduction.rows);
    value ^= gf2_dot(&used, &equations->values);
    uint32_t pivot = join(&equations->basis, &reduction);
    if (pivot != NONE)
        bit_put(equations->values.word, pivot, value);
    return pivot != NONE || !value;
}

void equations_keep(Equations *equations) {
    Gf2Basis *basis = &equations->basis;
    for (; equations->kept < basis->rank; equations->kept++) {
        uint32_t pivot = basis->pivot_of[equations->kept];
        Gf2Vector row = basis->rows[pivot];
        uint64_t value = bit_get(equations->values.word, pivot);
        for (uint32_t member = 0; member < equations->kept; member++) {
            uint32_t earlier = basis->pivot_of[member];
            uint64_t holds = -(uint64_t)bit_get(basis->rows[earlier].word, pivot);
            for (int w = 0; w < GF2_WORDS; w++)
                basis->rows[earlier].word[w] ^= row.word[w] & holds;
            equations->values.word[earlier / 64] ^= (value & holds) << earlier % 64;
        }
        bit_flip(equations->kept_pivots.word, pivot);
    }
}

Equation equations_row(const Equations *equations, uint32_t member) {
    INVARIANT(member < equations->basis.rank);
    uint32_t pivot = equations->basis.pivot_of[member];
    return (Equation){equations->basis.rows[pivot], bit_get(equations->values.word, pivot)};
}

static bool solves(const Equations *equations, const Gf2Vector *solution) {
    for (uint32_t member = 0; member < equations->basis.rank; member++) {
        Equation row = equations_row(equations, member);
        if (gf2_dot(&row.terms, solution) != row.value)
            return false;
    }
    return true;
}

/* Every unknown starts at random. From the highest pivot down, each then puts its own row right. */
Gf2Vector equations_solve(const Equations *equations, uint32_t bits, Random *random) {
    const Gf2Basis *basis = &equations->basis;
    Gf2Vector solution = {0};
    for (uint32_t w = 0; w < WORDS_FOR(bits); w++)
        solution.word[w] = random_next(random) & low_bits(bits - 64 * w);
#pragma GCC unroll 4
    for (uint32_t w = GF2_WORDS; w--;)
        for (uint64_t left = basis->pivots.word[w]; left;) {
            uint32_t bit = highest_one(left);
            uint64_t pivot = (uint64_t)1 << bit, sum = equations->values.word[w] & pivot;
            for (uint32_t part = w; part < GF2_WORDS; part++)
                sum ^= basis->rows[64 * w + bit].word[part] & solution.word[part];
            solution.word[w] ^= (uint64_t)parity(sum) << bit;
            left ^= pivot;
        }
    INVARIANT(gf2_fits(&solution, bits));
    INVARIANT(solves(equations, &solution));
    return solution;
}
