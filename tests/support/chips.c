#include "tests/support/chips.h"

#include "hal/registers.h"
#include "tests/support/circuits.h"
#include "tests/support/support.h"

Circuit *circuit_with_flops(uint64_t seed, uint32_t flops) {
    char *text = random_bench(seed, 5, flops, 40 + flops);
    Circuit *circuit = circuit_from_bench(text);
    free(text);
    return circuit;
}

Chip *chip_for(const Circuit *circuit, ChipOptions options) {
    Error error;
    Chip *chip = chip_design(circuit, &options, &error);
    REQUIRE_OK(chip, error);
    return chip;
}

Seed any_seed(const Chip *chip, Random *random) {
    Seed seed = {.inverter = chip->inverter ? random_below(random, 1 << LBIST_INVERTER_BITS) : 0};
    for (uint32_t bit = 0; bit < generator_free_bits(chip); bit++)
        bit_put(seed.word, bit, random_next(random) & 1);
    return seed;
}
