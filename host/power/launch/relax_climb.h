/* Local search on one pattern. It simulates candidates, so it may change care bits too. */
#ifndef LBIST_POWER_LAUNCH_RELAX_CLIMB_H
#define LBIST_POWER_LAUNCH_RELAX_CLIMB_H

#include "power/launch/relax_set.h"

typedef struct {
    uint32_t wsa;         /* At the end. */
    uint32_t simulations; /* Of LANE_COUNT candidates. */
} Climb;

/* Lowers the pattern's WSA while it detects every duty and keeps the held nets that it has at their
   values. */
Climb relax_climb(const RelaxSet *set, RelaxTools *tools, const Indices *duties, uint64_t seed,
                  uint64_t *pattern);

#endif
