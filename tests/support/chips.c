#include "tests/support/chips.h"

#include "chip/choose/choose.h"
#include "tests/support/circuits.h"
#include "tests/support/support.h"

Circuit *circuit_with_flops(uint64_t seed, uint32_t flops) {
    return random_circuit(seed, 5, flops, 40 + flops);
}

Chip *chip_for(const Circuit *circuit, ChipOptions options) {
    Error error;
    Chip *chip = chip_design(circuit, &options, &error);
    REQUIRE_OK(chip, error);
    return chip;
}

uint32_t read_register(Controller *model, uint32_t offset) {
    uint32_t value;
    REQUIRE(model->read(model, offset, &value) == ACCESS_DONE);
    return value;
}
