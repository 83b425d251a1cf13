/* A burst is patterns that reach the chains in one way, whatever ran before it. The planner makes
   bursts; an interval's program is a list of them. */
#ifndef LBIST_IMAGE_BURST_H
#define LBIST_IMAGE_BURST_H

#include "chip/prpg/prpg.h"
#include "chip/timing.h"

typedef enum {
    BURST_SEED, /* The PRPG runs from the seed. */
    /* The same but for the first shifts, which take the feed's words. Those bring the PRPG to where
       the seed would be by then. */
    BURST_FED,
    BURST_STREAM, /* The PRPG runs from the seed, and chosen clocks shift. */
    BURST_VECTOR, /* Every bit is stored. */
} BurstKind;

typedef struct {
    BurstKind kind;
    uint32_t patterns; /* That are captured. */
    Seed seed;
    bool random; /* Part of the random phase, not of the top-up. */
    /* Serial seeds only; may be NULL. For each pattern, how many the PRPG passes over before it,
       with the chains standing still. */
    uint32_t *passed_over;
    struct Delivery *delivery; /* Streams and vectors. */
} Burst;

typedef ARRAY(Burst) Bursts;

static inline bool burst_is_seed(const Burst *burst) {
    return burst->kind == BURST_SEED || burst->kind == BURST_FED;
}

/* What the burst adds to an interval. */
uint64_t burst_cycles(const Chip *chip, const Mode *mode, const Burst *burst);
uint64_t burst_bits(const Chip *chip, const Mode *mode, const Burst *burst);
/* Keeps the first `patterns` in the burst, and returns a burst with the very same others. */
Burst burst_split(const Chip *chip, const Mode *mode, Burst *burst, uint32_t patterns);
Burst burst_copy(const Burst *burst);
uint64_t bursts_patterns(const Bursts *bursts);
void burst_free(Burst *burst);
void bursts_free(Bursts *bursts);

#endif
