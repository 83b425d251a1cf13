/* How a program states seed bursts. */
#ifndef LBIST_IMAGE_SEED_GROUPS_H
#define LBIST_IMAGE_SEED_GROUPS_H

#include "image/bit_writer.h"
#include "image/burst.h"

/* Cuts a row of seed bursts into the groups that take fewest bits, and writes them. */
void put_seed_groups(BitWriter *out, const Chip *chip, const Burst *bursts, uint32_t count);
/* Patterns that the PRPG passes over before the burst's first `patterns`. */
uint64_t patterns_passed(const Burst *burst, uint32_t patterns);

#endif
