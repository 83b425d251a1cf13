/* Arithmetic on polynomials over GF(2), modulo a feedback polynomial of degree up to 256. */
#ifndef LBIST_CHIP_PRPG_POLYNOMIAL_H
#define LBIST_CHIP_PRPG_POLYNOMIAL_H

#include "base/bits.h"
#include "chip/chip.h"

/* Like a Feedback, bit i is the coefficient of x^i; the degree is below that of the modulus. */
typedef Feedback Residue;

/* x^degree + low. */
typedef struct {
    Feedback low;
    uint32_t degree;
} Polynomial;

void residue_step(Residue *residue, const Polynomial *modulus); /* Multiplies by x. */
/* The same for a modulus of degree up to 64. */
static inline uint64_t word_step(uint64_t residue, uint64_t modulus_low, uint32_t degree) {
    return (residue << 1 & low_bits(degree)) ^ (modulus_low & -(residue >> (degree - 1)));
}

Residue residue_product(const Residue *a, const Residue *b, const Polynomial *modulus);
Residue residue_power_of_x(uint64_t exponent, const Polynomial *modulus);

/* A code is a small polynomial with its top term, as in Chip.code. The product must fit. */
Residue residue_times_code(const Residue *residue, uint32_t code);
/* The quotient of a multiple of the code, in its lowest `bits` bits. */
Residue residue_over_code(const Residue *residue, uint32_t code, uint32_t bits);
Polynomial polynomial_times_code(const Polynomial *polynomial, uint32_t code);
/* False if the code does not divide it. */
bool polynomial_over_code(const Polynomial *polynomial, uint32_t code, Polynomial *quotient);

/* Whether x has the order 2^degree - 1. */
bool polynomial_is_primitive(const Polynomial *polynomial);
/* Finds `count` primitive polynomials with about `terms` terms, spread over the degree. They
   differ unless the degree, from 2 to 256, has too few. */
void polynomials_find_primitive(uint32_t degree, uint32_t terms, uint32_t count, Polynomial *found);

#endif
