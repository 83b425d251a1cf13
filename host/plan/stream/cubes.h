/* A user's test cubes, as the chip can apply them. */
#ifndef LBIST_PLAN_STREAM_CUBES_H
#define LBIST_PLAN_STREAM_CUBES_H

#include "chip/chip.h"
#include "fault/clocking.h"
#include "pattern/patterns.h"

/* A copy in which each value that a cube wants after the launch is asked of the bit that it comes
   from, so that only chain heads keep a WORD_LAUNCH. Warns of values that the chip cannot give. */
Patterns cubes_for_chip(const Patterns *cubes, const Circuit *circuit, const Chip *chip,
                        Launch launch);
/* In the loads and launches of `count` cubes from `first` on. */
uint64_t cubes_care_bits(const Patterns *cubes, uint32_t first, uint32_t count);

#endif
