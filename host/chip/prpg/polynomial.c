#include "chip/prpg/polynomial.h"

#include "base/invariant.h"
#include "base/random.h"

enum {
    /* Room for the primes of any 2^degree - 1, with repeats. */
    MAX_PERIOD_FACTORS = 64,
    /* For each bit of the degree, as primitive polynomials grow rarer with it. Fewer would give up
       on a number of terms that has enough of them; more lose time on one that has not. */
    TRIES_PER_TERM_COUNT = 64,
};

static const char *const cyclotomic_factors[MAX_PRPG_BITS + 1] = {
#define FACTORS(index, primes) [index] = (primes),
#include "chip/prpg/period_factors.def"
#undef FACTORS
};

typedef struct {
    uint32_t limb[MAX_PRPG_BITS / 32];
} Natural;

static const Gf2Vector ONE = {{1}}, X = {{2}};

void residue_step(Gf2Vector *residue, const Polynomial *modulus) {
    uint32_t top = modulus->degree - 1;
    uint64_t carry = bit_get(residue->word, top);
    residue->word[top / 64] ^= carry << top % 64;
    gf2_shift_up(residue);
    for (int w = 0; w < GF2_WORDS; w++)
        residue->word[w] ^= modulus->low.word[w] & -carry;
}

Gf2Vector residue_product(const Gf2Vector *a, const Gf2Vector *b, const Polynomial *modulus) {
    INVARIANT(gf2_fits(a, modulus->degree) && gf2_fits(b, modulus->degree));
    Gf2Vector product = {0};
    for (uint32_t i = modulus->degree; i--;) {
        residue_step(&product, modulus);
        if (bit_get(b->word, i))
            gf2_add(&product, a);
    }
    return product;
}

static Gf2Vector power(Gf2Vector base, const Natural *exponent, const Polynomial *modulus) {
    uint32_t limbs = COUNT_OF(exponent->limb);
    while (limbs > 1 && !exponent->limb[limbs - 1])
        limbs--;
    Gf2Vector result = ONE;
    for (uint32_t i = 32 * (limbs - 1) + highest_one(exponent->limb[limbs - 1] | 1) + 1; i--;) {
        result = residue_product(&result, &result, modulus);
        if (exponent->limb[i / 32] >> i % 32 & 1)
            result = residue_product(&result, &base, modulus);
    }
    return result;
}

Gf2Vector residue_power_of_x(uint64_t exponent, const Polynomial *modulus) {
    return power(X, &(Natural){{(uint32_t)exponent, (uint32_t)(exponent >> 32)}}, modulus);
}

Gf2Vector residue_times_code(const Gf2Vector *residue, uint32_t code) {
    INVARIANT(gf2_fits(residue, GF2_BITS - highest_one(code)));
    Gf2Vector product = {0}, term = *residue;
    for (; code; code >>= 1, gf2_shift_up(&term))
        if (code & 1)
            gf2_add(&product, &term);
    return product;
}

/* Divides from the constant term up, which every code has. */
Gf2Vector residue_over_code(const Gf2Vector *residue, uint32_t code, uint32_t bits) {
    INVARIANT(code & 1);
    Gf2Vector quotient = {0};
    uint32_t carry = 0;
    for (uint32_t i = 0; i < bits; i++, carry >>= 1)
        if (bit_get(residue->word, i) != (carry & 1)) {
            bit_flip(quotient.word, i);
            carry ^= code;
        }
    return quotient;
}

Polynomial polynomial_times_code(const Polynomial *polynomial, uint32_t code) {
    Polynomial product = {residue_times_code(&polynomial->low, code),
                          polynomial->degree + highest_one(code)};
    for (uint32_t i = 0; i < highest_one(code); i++)
        if (code >> i & 1)
            bit_flip(product.low.word, polynomial->degree + i);
    return product;
}

bool polynomial_over_code(const Polynomial *polynomial, uint32_t code, Polynomial *quotient) {
    quotient->degree = polynomial->degree - highest_one(code);
    quotient->low = residue_over_code(&polynomial->low, code, quotient->degree);
    Polynomial product = polynomial_times_code(quotient, code);
    return gf2_equal(&product.low, &polynomial->low);
}

static Natural parse_natural(const char **text) {
    Natural number = {0};
    for (; **text >= '0'; ++*text) {
        uint64_t carry = (uint64_t)(**text - '0');
        for (size_t i = 0; i < COUNT_OF(number.limb); i++, carry >>= 32) {
            carry += (uint64_t)number.limb[i] * 10;
            number.limb[i] = (uint32_t)carry;
        }
    }
    *text += **text == ' ';
    return number;
}

/* The primes whose product is 2^degree - 1, with repeats. */
static uint32_t period_factors(uint32_t degree, Natural *primes) {
    uint32_t count = 0;
    for (uint32_t divisor = 2; divisor <= degree; divisor++)
        for (const char *text = cyclotomic_factors[divisor]; degree % divisor == 0 && *text;) {
            INVARIANT(count < MAX_PERIOD_FACTORS);
            primes[count++] = parse_natural(&text);
        }
    return count;
}

static bool order_divides_period(const Polynomial *polynomial) {
    Gf2Vector square = X;
    for (uint32_t i = 0; i < polynomial->degree; i++)
        square = residue_product(&square, &square, polynomial);
    return gf2_equal(&square, &X);
}

bool polynomial_is_primitive(const Polynomial *polynomial) {
    if (polynomial->degree < 2 || !bit_get(polynomial->low.word, 0) ||
        !order_divides_period(polynomial))
        return false;
    Natural primes[MAX_PERIOD_FACTORS];
    uint32_t count = period_factors(polynomial->degree, primes);
    Gf2Vector before = X; /* x to the product of the primes before the one left out. */
    for (uint32_t left_out = 0; left_out < count; left_out++) {
        Gf2Vector all_but_one = before;
        for (uint32_t i = left_out + 1; i < count; i++)
            all_but_one = power(all_but_one, &primes[i], polynomial);
        if (gf2_equal(&all_but_one, &ONE))
            return false;
        before = power(before, &primes[left_out], polynomial);
    }
    return true;
}

static Polynomial draw_polynomial(uint32_t degree, uint32_t terms, Random *random) {
    Polynomial drawn = {ONE, degree};
    while (bits_count(drawn.low.word, GF2_WORDS) + 1 < terms)
        bit_put(drawn.low.word, 1 + random_below(random, degree - 1), true);
    return drawn;
}

static bool is_among(const Polynomial *polynomial, const Polynomial *others, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (gf2_equal(&polynomial->low, &others[i].low))
            return true;
    return false;
}

void polynomials_find_primitive(uint32_t degree, uint32_t terms, uint32_t count,
                                Polynomial *found) {
    Random random = {degree};
    uint32_t have = 0, most_terms = degree | 1; /* An even number would make x + 1 a factor. */
    terms = MIN(terms, most_terms);
    /* Every odd number of terms gets a turn, the wanted one first. */
    for (uint32_t turn = 0; turn < most_terms / 2 && have < count; turn++) {
        for (uint32_t try = 0; try < TRIES_PER_TERM_COUNT * degree && have < count; try++) {
            Polynomial drawn = draw_polynomial(degree, terms, &random);
            if (!is_among(&drawn, found, have) && polynomial_is_primitive(&drawn))
                found[have++] = drawn;
        }
        terms = terms < most_terms ? terms + 2 : 3;
    }
    INVARIANT(have > 0);
    for (uint32_t i = have; i < count; i++)
        found[i] = found[i - have];
}
