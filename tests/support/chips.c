#include "tests/support/chips.h"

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
