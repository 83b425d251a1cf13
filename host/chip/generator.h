/* The planner's algebra of the pattern generator. The device model has its own. */
#ifndef LBIST_CHIP_GENERATOR_H
#define LBIST_CHIP_GENERATOR_H

#include "base/bits.h"
#include "base/random.h"
#include "chip/chip.h"

/* What an image stores. With n = unit_bits - degree of g, bits slot * n to slot * n + n - 1 are a
   polynomial whose product with g(x) is that slot's state. So every seed gives codewords. */
typedef struct {
    uint64_t word[GENERATOR_WORDS];
    uint32_t inverter; /* The inverter's state, where the chip has one. */
} Seed;

typedef struct {
    uint64_t word[GENERATOR_WORDS]; /* Bit slot * unit_bits + i is x^i of that slot. */
    uint32_t inverter;
} GeneratorState;

uint32_t generator_free_bits(const Chip *chip); /* In Seed.word. */
uint32_t generator_seed_bits(const Chip *chip); /* Those and the inverter's. */
uint32_t generator_path_bits(const Chip *chip); /* The length of the serial seed path. */

/* A seed that leaves no unit, nor the inverter, at zero, where it would stay. */
Seed random_running_seed(const Chip *chip, Random *random);
GeneratorState generator_from_seed(const Chip *chip, const Seed *seed);
Seed generator_to_seed(const Chip *chip, const GeneratorState *state);
void generator_advance(const Chip *chip, GeneratorState *state, uint64_t clocks);
/* The bit that a chain would take in this state. */
bool generator_scan_in(const Chip *chip, const GeneratorState *state, uint32_t threshold,
                       uint32_t chain);

/* LANE_COUNT generators side by side. */
typedef struct LaneGenerator LaneGenerator;

LaneGenerator *lane_generator_new(const Chip *chip, uint32_t threshold);
void lane_generator_free(LaneGenerator *generator);
/* Lanes from `count` on start at zero. */
void lane_generator_load(LaneGenerator *generator, const GeneratorState *states, uint32_t count);
void lane_generator_step(LaneGenerator *generator);
Lanes lane_generator_scan_in(const LaneGenerator *generator, uint32_t chain);

#endif
