/* A block is patterns that reach the chains in one way, whatever ran before it. The planner makes
   blocks; an interval's program is a list of them. */
#ifndef LBIST_IMAGE_BLOCK_H
#define LBIST_IMAGE_BLOCK_H

#include "chip/generator.h"
#include "chip/timing.h"

typedef enum {
    BLOCK_SEED,   /* The generator runs from the seed. */
    BLOCK_STREAM, /* The generator runs from the seed, and chosen clocks shift. */
    BLOCK_VECTOR, /* Every bit is stored. */
} BlockKind;

typedef struct {
    BlockKind kind;
    uint32_t patterns; /* That are captured. */
    Seed seed;
    bool random; /* Part of the random phase, not of the top-up. */
    /* Seeds only; may be NULL. For each pattern, how many the generator passes over before it,
       with the chains standing still. */
    uint32_t *passed_over;
    struct Delivery *delivery; /* Streams and vectors. */
} Block;

typedef ARRAY(Block) Blocks;

/* What the block adds to an interval. */
uint64_t block_cycles(const Chip *chip, const Mode *mode, const Block *block);
uint64_t block_bits(const Chip *chip, const Mode *mode, const Block *block);
/* Keeps the first `patterns` in the block, and returns a block with the very same others. */
Block block_split(const Chip *chip, const Mode *mode, Block *block, uint32_t patterns);
void block_free(Block *block);
void blocks_free(Blocks *blocks);

#endif
