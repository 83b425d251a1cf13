/* What the chain test shifts. */
#ifndef LBIST_PLAN_BUILD_CHAIN_TEST_H
#define LBIST_PLAN_BUILD_CHAIN_TEST_H

#include "image/burst.h"

/* Its only burst, with which it takes at most `most_cycles` if one pattern can. */
Burst chain_test_burst(const Chip *chip, const Mode *mode, uint64_t most_cycles);

#endif
