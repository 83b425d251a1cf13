/* Lets other patterns take over faults that only one pattern detects. */
#ifndef LBIST_POWER_RELAX_MOVE_H
#define LBIST_POWER_RELAX_MOVE_H

#include "power/relax_set.h"

/* No other pattern gets as loud as this one. It opens and closes the team, and returns the further
   effort as relax_climb() counts it. */
uint32_t relax_move_faults(RelaxSet *set, Team *team, uint32_t pattern, uint64_t seed);

#endif
