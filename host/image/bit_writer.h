/* Writes the fields and numbers of a program, or only counts their bits. */
#ifndef LBIST_IMAGE_BIT_WRITER_H
#define LBIST_IMAGE_BIT_WRITER_H

#include "chip/prpg/prpg.h"
#include "firmware/image_format.h"

enum { ORDER_COUNT = 1 << LBIST_ORDER_BITS };

typedef struct {
    Bytes *bytes; /* NULL: only count. */
    uint64_t bits;
} BitWriter;

/* The length of what put_number() writes. */
static inline uint32_t number_bits(uint32_t value, uint32_t order) {
    return 2 * highest_one((uint64_t)value + (1u << order)) - order + 1;
}

void put_bits(BitWriter *out, uint64_t value, uint32_t count);
/* That many zeros, and a 1. */
void put_prefix(BitWriter *out, uint32_t zeros);
/* An exponential Golomb code. */
void put_number(BitWriter *out, uint32_t value, uint32_t order);
void put_seed(BitWriter *out, const Chip *chip, const Seed *seed);
/* The order in which these numbers take the fewest bits. */
uint32_t best_order(const Indices *values);

#endif
