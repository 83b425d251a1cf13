/* Lets other patterns take over faults that only one pattern detects. */
#ifndef LBIST_POWER_LAUNCH_RELAX_MOVE_H
#define LBIST_POWER_LAUNCH_RELAX_MOVE_H

#include "power/launch/relax_set.h"

/* No other pattern reaches this one's WSA. It opens and closes the team, and returns the further
   effort as relax_climb() counts it. */
uint32_t relax_move_faults(RelaxSet *set, Team *team, uint32_t pattern, uint64_t seed);

#endif
