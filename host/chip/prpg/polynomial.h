/* Arithmetic on polynomials over GF(2), modulo a feedback polynomial of degree up to 256.
   Bit i of a vector is the coefficient of x^i. A residue has a lower degree than its modulus. */
#ifndef LBIST_CHIP_PRPG_POLYNOMIAL_H
#define LBIST_CHIP_PRPG_POLYNOMIAL_H

#include "chip/chip.h"

/* x^degree + low. */
typedef struct {
    Gf2Vector low;
    uint32_t degree;
} Polynomial;

void residue_step(Gf2Vector *residue, const Polynomial *modulus); /* Multiplies by x. */
/* The same for a modulus of degree up to 64. */
static inline uint64_t word_step(uint64_t residue, uint64_t modulus_low, uint32_t degree) {
    return (residue << 1 & low_bits(degree)) ^ (modulus_low & -(residue >> (degree - 1)));
}

Gf2Vector residue_product(const Gf2Vector *a, const Gf2Vector *b, const Polynomial *modulus);
Gf2Vector residue_power_of_x(uint64_t exponent, const Polynomial *modulus);

/* A code is a small polynomial with its top term, as in Chip.code. The product must fit. */
Gf2Vector residue_times_code(const Gf2Vector *residue, uint32_t code);
/* The quotient of a multiple of the code, in its lowest `bits` bits. */
Gf2Vector residue_over_code(const Gf2Vector *residue, uint32_t code, uint32_t bits);
Polynomial polynomial_times_code(const Polynomial *polynomial, uint32_t code);
/* False if the code does not divide it. */
bool polynomial_over_code(const Polynomial *polynomial, uint32_t code, Polynomial *quotient);

/* Whether x has the order 2^degree - 1. */
bool polynomial_is_primitive(const Polynomial *polynomial);
/* Finds `count` primitive polynomials with about `terms` terms, spread over the degree. They
   differ unless the degree, from 2 to 256, has too few. */
void polynomials_find_primitive(uint32_t degree, uint32_t terms, uint32_t count, Polynomial *found);

#endif
