/* The algebra over GF(2), against trying every case. */
#include "tests/support/support.h"

#include "base/gf2_elimination.h"

enum { UNKNOWNS = 7, CASES = 1 << UNKNOWNS, TRIALS = 200, STEPS = 24 };

/* A small problem stands on these bits of a vector, so that it meets every word and their edges. */
static const uint32_t places[UNKNOWNS] = {0, 63, 64, 100, 191, 192, 255};

static Gf2Vector spread(uint32_t small) {
    Gf2Vector vector = {0};
    for (uint32_t i = 0; i < UNKNOWNS; i++)
        bit_put(vector.word, places[i], small >> i & 1);
    return vector;
}

static uint32_t gather(const Gf2Vector *vector) {
    uint32_t small = 0;
    for (uint32_t i = 0; i < UNKNOWNS; i++)
        small |= (uint32_t)bit_get(vector->word, places[i]) << i;
    return small;
}

static Gf2Vector random_vector(Random *random, uint32_t from, uint32_t end) {
    Gf2Vector vector = {0};
    for (uint32_t bit = from; bit < end; bit++)
        bit_put(vector.word, bit, random_next(random) & 1);
    return vector;
}

static bool dot_by_bits(const Gf2Vector *a, const Gf2Vector *b) {
    bool sum = false;
    for (uint32_t bit = 0; bit < GF2_BITS; bit++)
        sum ^= bit_get(a->word, bit) && bit_get(b->word, bit);
    return sum;
}

TEST(vectors_behave_as_their_bits_do) {
    Random random = {1};
    assert_int_equal(gf2_lowest(&(Gf2Vector){0}), NONE);
    for (uint32_t at = 0; at < GF2_BITS; at++) {
        Gf2Vector high = random_vector(&random, at, GF2_BITS), low = random_vector(&random, 0, at);
        Gf2Vector other = random_vector(&random, 0, GF2_BITS), sum = other, shifted = other;
        bit_put(high.word, at, true);
        assert_int_equal(gf2_lowest(&high), at);
        assert_int_equal(gf2_dot(&high, &other), dot_by_bits(&high, &other));
        gf2_add(&sum, &high);
        gf2_shift_up(&shifted);
        for (uint32_t bit = 0; bit < GF2_BITS; bit++) {
            REQUIRE(bit_get(sum.word, bit) ==
                    (bit_get(other.word, bit) != bit_get(high.word, bit)));
            REQUIRE(bit_get(shifted.word, bit) == (bit && bit_get(other.word, bit - 1)));
        }
        Gf2Vector longer = low;
        assert_true(gf2_equal(&low, &longer) && gf2_fits(&low, at));
        bit_flip(longer.word, at);
        assert_false(gf2_equal(&low, &longer) || gf2_fits(&longer, at));
    }
}

/* The set of the members whose sum is the wanted one, or NONE. */
static uint32_t find_subset(const uint32_t *members, uint32_t count, uint32_t wanted) {
    for (uint32_t subset = 0; subset < 1u << count; subset++) {
        uint32_t sum = 0;
        for (uint32_t i = 0; i < count; i++)
            sum ^= subset >> i & 1 ? members[i] : 0;
        if (sum == wanted)
            return subset;
    }
    return NONE;
}

TEST(a_basis_refuses_exactly_the_sums_of_its_members_and_names_their_parts) {
    Random random = {2};
    Gf2Basis basis;
    for (int trial = 0; trial < TRIALS; trial++) {
        uint32_t members[UNKNOWNS] = {0}, count = 0;
        gf2_basis_clear(&basis);
        for (int step = 0; step < STEPS; step++) {
            if (!random_below(&random, 6))
                gf2_basis_truncate(&basis, count = random_below(&random, count + 1));
            uint32_t small = random_below(&random, CASES);
            uint32_t subset = find_subset(members, count, small);
            Gf2Vector vector = spread(small);
            assert_int_equal(gf2_basis_add(&basis, &vector), subset == NONE);
            if (subset == NONE) {
                members[count++] = small;
            } else {
                Gf2Vector parts = gf2_basis_express(&basis, &vector), expected = {{subset}};
                assert_memory_equal(&parts, &expected, sizeof parts);
            }
            assert_int_equal(basis.rank, count);
        }
    }
}

typedef struct {
    bool solves[CASES];
    uint32_t count;
} Solutions;

static Solutions narrowed(const Solutions *before, uint32_t terms, bool value) {
    Solutions after = {0};
    for (uint32_t small = 0; small < CASES; small++)
        after.count += after.solves[small] =
            before->solves[small] && parity(small & terms) == value;
    return after;
}

static Solutions all_cases(void) {
    Solutions all = {.count = CASES};
    memset(all.solves, true, sizeof all.solves);
    return all;
}

/* Random draws give every solution and nothing else, and so do the rows. */
static void check_solutions(const Equations *equations, const Solutions *expected, Random *random) {
    Solutions drawn = {0}, of_rows = all_cases();
    for (uint32_t draw = 0; draw < 20 * expected->count; draw++) {
        Gf2Vector solution = equations_solve(equations, GF2_BITS, random);
        drawn.solves[gather(&solution)] = true;
    }
    assert_memory_equal(drawn.solves, expected->solves, sizeof drawn.solves);
    for (uint32_t i = 0; i < equations->basis.rank; i++) {
        Equation row = equations_row(equations, i);
        of_rows = narrowed(&of_rows, gather(&row.terms), row.value);
    }
    assert_memory_equal(of_rows.solves, expected->solves, sizeof of_rows.solves);
}

TEST(equations_are_refused_exactly_when_nothing_solves_them) {
    Random random = {3};
    Equations equations;
    for (int trial = 0; trial < TRIALS; trial++) {
        Solutions at_rank[UNKNOWNS + 1] = {all_cases()};
        uint32_t rank = 0;
        equations_clear(&equations);
        for (int step = 0; step < STEPS; step++) {
            if (!random_below(&random, 6)) {
                rank = equations.kept + random_below(&random, rank - equations.kept + 1);
                gf2_basis_truncate(&equations.basis, rank);
            }
            if (!random_below(&random, 8))
                equations_keep(&equations);
            uint32_t small = random_below(&random, CASES);
            bool value = random_below(&random, 2);
            Solutions left = narrowed(&at_rank[rank], small, value);
            Gf2Vector terms = spread(small);
            assert_int_equal(equations_add(&equations, &terms, value), left.count > 0);
            if (left.count && left.count < at_rank[rank].count)
                at_rank[++rank] = left;
            assert_int_equal(equations.basis.rank, rank);
        }
        check_solutions(&equations, &at_rank[rank], &random);
    }
}

TEST(a_full_system_of_any_width_gives_back_the_values_that_it_came_from) {
    static const uint32_t widths[] = {1, 63, 64, 65, 128, 200, 255, GF2_BITS};
    Random random = {4};
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        Equations equations = {0};
        Gf2Vector hidden = random_vector(&random, 0, widths[i]);
        for (uint32_t count = 0; count < widths[i] + 30; count++) {
            Gf2Vector terms = random_vector(&random, 0, widths[i]);
            bool value = dot_by_bits(&terms, &hidden);
            assert_true(equations_add(&equations, &terms, value));
            assert_false(equations_add(&equations, &terms, !value));
        }
        assert_int_equal(equations.basis.rank, widths[i]);
        Gf2Vector solution = equations_solve(&equations, widths[i], &random);
        assert_memory_equal(&solution, &hidden, sizeof hidden);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vectors_behave_as_their_bits_do),
        cmocka_unit_test(a_basis_refuses_exactly_the_sums_of_its_members_and_names_their_parts),
        cmocka_unit_test(equations_are_refused_exactly_when_nothing_solves_them),
        cmocka_unit_test(a_full_system_of_any_width_gives_back_the_values_that_it_came_from),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
