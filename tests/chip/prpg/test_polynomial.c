#include "chip/prpg/polynomial.h"
#include "tests/support/support.h"

enum { LIMBS = 9 }; /* Room for twice a number of 256 bits. */

typedef struct {
    uint32_t limb[LIMBS];
} Big;

static const char *const factors[MAX_PRPG_BITS + 1] = {
#define FACTORS(index, primes) [index] = (primes),
#include "chip/prpg/period_factors.def"
#undef FACTORS
};

static const Big BIG_ONE = {{1}};

static bool big_equal(Big a, Big b) {
    return !memcmp(&a, &b, sizeof a);
}

static bool big_bit(const Big *number, int bit) {
    return number->limb[bit / 32] >> bit % 32 & 1;
}

static int big_top(const Big *number) {
    int bit = 32 * LIMBS - 1;
    while (bit >= 0 && !big_bit(number, bit))
        bit--;
    return bit;
}

/* a + b, less the modulus if there is one and the sum reaches it. */
static Big big_add(Big a, const Big *b, const Big *modulus) {
    Big less;
    int64_t carry = 0, borrow = 0;
    for (int i = 0; i < LIMBS; i++, carry >>= 32, borrow = borrow < 0 ? -1 : 0) {
        carry += (int64_t)a.limb[i] + b->limb[i];
        a.limb[i] = (uint32_t)carry;
        borrow += (int64_t)a.limb[i] - (modulus ? modulus->limb[i] : 0);
        less.limb[i] = (uint32_t)borrow;
    }
    return borrow ? a : less;
}

static Big big_times(Big a, Big b, const Big *modulus) {
    Big product = {0};
    for (int bit = big_top(&b); bit >= 0; bit--) {
        product = big_add(product, &product, modulus);
        if (big_bit(&b, bit))
            product = big_add(product, &a, modulus);
    }
    return product;
}

static Big big_parse(const char **text) {
    Big number = {0};
    for (; **text >= '0'; ++*text)
        number =
            big_add(big_times(number, (Big){{10}}, NULL), &(Big){{(uint32_t)(**text - '0')}}, NULL);
    *text += **text == ' ';
    return number;
}

/* The strong test to base 3. Base 2 would pass every divisor of these numbers. */
static bool is_probable_prime(Big odd) {
    Big even = odd, power = BIG_ONE;
    even.limb[0]--;
    int zeros = 0;
    while (!big_bit(&even, zeros))
        zeros++;
    for (int bit = big_top(&even); bit > 0; bit--) {
        power = big_times(power, power, &odd);
        if (big_bit(&even, bit))
            power = big_times(power, (Big){{3}}, &odd);
        if ((bit == zeros && big_equal(power, BIG_ONE)) || (bit <= zeros && big_equal(power, even)))
            return true;
    }
    return big_equal(odd, (Big){{3}});
}

TEST(the_table_factors_every_period_into_primes) {
    assert_false(is_probable_prime((Big){{2047}}));
    Big period = BIG_ONE;
    for (uint32_t degree = 2; degree <= MAX_PRPG_BITS; degree++) {
        period = big_add(big_add(period, &period, NULL), &BIG_ONE, NULL);
        Big product = BIG_ONE;
        for (uint32_t divisor = 2; divisor <= degree; divisor++)
            for (const char *text = factors[divisor]; degree % divisor == 0 && *text;) {
                Big prime = big_parse(&text);
                product = big_times(product, prime, NULL);
                REQUIRE(divisor < degree || is_probable_prime(prime));
            }
        REQUIRE(big_equal(product, period));
    }
}

static uint32_t period_by_stepping(const Polynomial *polynomial) {
    uint64_t state = 1, whole = polynomial->low.word[0] | 1u << polynomial->degree;
    uint32_t steps = 0;
    do {
        state <<= 1;
        state ^= state >> polynomial->degree ? whole : 0;
        steps++;
    } while (state != 1);
    return steps;
}

TEST(primitive_means_a_full_period_for_every_small_polynomial) {
    for (uint32_t degree = 2; degree <= 12; degree++)
        for (uint64_t low = 1; low < 1u << degree; low += 2) {
            Polynomial polynomial = {{{low}}, degree};
            REQUIRE(polynomial_is_primitive(&polynomial) ==
                    (period_by_stepping(&polynomial) == (1u << degree) - 1));
        }
}

TEST(found_polynomials_differ_while_the_degree_has_enough) {
    static const uint32_t existing[] = {[2] = 1, 2, 2, 6, 6, 18, 16};
    for (uint32_t degree = 2; degree <= 16; degree++) {
        Polynomial found[MAX_UNITS];
        polynomials_find_primitive(degree, 5, MAX_UNITS, found);
        uint32_t different = 0;
        for (uint32_t i = 0; i < MAX_UNITS; i++) {
            REQUIRE(period_by_stepping(&found[i]) == (1u << degree) - 1);
            uint32_t first = 0;
            while (found[first].low.word[0] != found[i].low.word[0])
                first++;
            different += first == i;
        }
        assert_int_equal(different, degree < COUNT_OF(existing) ? existing[degree] : MAX_UNITS);
    }
}

static Polynomial trinomial(uint32_t degree, uint32_t middle) {
    Polynomial polynomial = {{{1}}, degree};
    bit_flip(polynomial.low.word, middle);
    return polynomial;
}

TEST(wide_trinomials_are_judged_as_the_tables_have_them) {
    static const uint32_t primitive[][2] = {{100, 37}, {127, 1}, {250, 103}, {255, 52}};
    /* Both are irreducible, so only the factors of the period can tell. */
    static const uint32_t short_period[][2] = {{100, 15}, {162, 81}};
    for (size_t i = 0; i < COUNT_OF(primitive); i++) {
        Polynomial polynomial = trinomial(primitive[i][0], primitive[i][1]);
        assert_true(polynomial_is_primitive(&polynomial));
    }
    for (size_t i = 0; i < COUNT_OF(short_period); i++) {
        Polynomial polynomial = trinomial(short_period[i][0], short_period[i][1]);
        assert_false(polynomial_is_primitive(&polynomial));
    }
}

TEST(the_parity_example_has_period_2047_and_stays_even) {
    Polynomial primitive = trinomial(11, 2), quotient;
    Polynomial feedback = polynomial_times_code(&primitive, 3);
    assert_int_equal(feedback.degree, 12);
    assert_int_equal(feedback.low.word[0], 0x80f); /* x^11 + x^3 + x^2 + x + 1 */
    REQUIRE(polynomial_over_code(&feedback, 3, &quotient));
    assert_true(polynomial_is_primitive(&quotient));
    assert_false(polynomial_over_code(&feedback, 0xb, &quotient));
    Gf2Vector unit = {{3}};
    uint32_t steps = 0;
    do {
        residue_step(&unit, &feedback);
        assert_false(parity(unit.word[0]));
        steps++;
    } while (unit.word[0] != 3);
    assert_int_equal(steps, 2047);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_table_factors_every_period_into_primes),
        cmocka_unit_test(primitive_means_a_full_period_for_every_small_polynomial),
        cmocka_unit_test(found_polynomials_differ_while_the_degree_has_enough),
        cmocka_unit_test(wide_trinomials_are_judged_as_the_tables_have_them),
        cmocka_unit_test(the_parity_example_has_period_2047_and_stays_even),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
