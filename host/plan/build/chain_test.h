/* The patterns of the chain tests, which are yet to be signed. Each keeps within those cycles if
   one pattern does. */
#ifndef LBIST_PLAN_BUILD_CHAIN_TEST_H
#define LBIST_PLAN_BUILD_CHAIN_TEST_H

#include "plan/signature/interval.h"

Interval serial_chain_test(const Chip *chip, const Mode *mode, uint64_t most_cycles);
Interval fed_chain_test(const Chip *chip, const Mode *mode, uint64_t most_cycles);

#endif
