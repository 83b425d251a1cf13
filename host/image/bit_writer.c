#include "image/bit_writer.h"

#include "base/invariant.h"
#include "hal/registers.h"

void put_bits(BitWriter *out, uint64_t value, uint32_t count) {
    if (!out->bytes) {
        out->bits += count;
        return;
    }
    for (uint32_t i = 0; i < count; i++, out->bits++, value >>= 1) {
        if (out->bits % 8 == 0)
            PUSH(*out->bytes, 0);
        out->bytes->at[out->bytes->count - 1] |= (uint8_t)((value & 1) << out->bits % 8);
    }
}

void put_prefix(BitWriter *out, uint32_t zeros) {
    put_bits(out, 0, zeros);
    put_bits(out, 1, 1);
}

void put_number(BitWriter *out, uint32_t value, uint32_t order) {
    INVARIANT(order < ORDER_COUNT);
    uint64_t raised = (uint64_t)value + (1u << order);
    uint32_t bits = highest_one(raised);
    put_prefix(out, bits - order);
    put_bits(out, raised, bits);
}

/* The first bit sent ends at the far end of the seed path. */
void put_seed(BitWriter *out, const Chip *chip, const Seed *seed) {
    if (!out->bytes) {
        out->bits += prpg_seed_bits(chip);
        return;
    }
    INVARIANT(gf2_fits(&seed->bits, prpg_free_bits(chip)));
    for (uint32_t bit = chip->inverter ? LBIST_INVERTER_BITS : 0; bit--;)
        put_bits(out, seed->inverter >> bit, 1);
    for (uint32_t bit = prpg_free_bits(chip); bit--;)
        put_bits(out, bit_get(seed->bits.word, bit), 1);
}

uint32_t best_order(const Indices *values) {
    uint32_t best = 0;
    uint64_t fewest = UINT64_MAX;
    for (uint32_t order = 0; order < ORDER_COUNT; order++) {
        uint64_t bits = 0;
        for (uint32_t i = 0; i < values->count; i++)
            bits += number_bits(values->at[i], order);
        if (bits < fewest) {
            fewest = bits;
            best = order;
        }
    }
    return best;
}
