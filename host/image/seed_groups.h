/* How a program states seed blocks. */
#ifndef LBIST_IMAGE_SEED_GROUPS_H
#define LBIST_IMAGE_SEED_GROUPS_H

#include "image/bit_writer.h"
#include "image/block.h"

/* Cuts a row of seed blocks into the groups that take fewest bits, and writes them. */
void put_seed_groups(BitWriter *out, const Chip *chip, const Block *blocks, uint32_t count);
/* Patterns that the generator passes over before the block's first `patterns`. */
uint64_t patterns_passed(const Block *block, uint32_t patterns);

#endif
