/* The choice between cycles and bytes: what a mix of random patterns and seeds will cost, and which
   one to plan next. */
#ifndef LBIST_PLAN_RESEED_MIX_H
#define LBIST_PLAN_RESEED_MIX_H

#include "plan/reseed/planning.h"

/* A plan that was made, as far as it tells what another would cost. */
typedef struct {
    Mix mix;
    Cost cost; /* Of the whole test. */
    uint64_t detected;
    uint32_t seeds; /* Of the top-up. */
    /* The two things that set that number: how many seeds their cubes would fill, and how many
       patterns those need. */
    double full_seeds;
    uint32_t least_patterns;
    Cost deliveries; /* Its streams and vectors. */
    uint64_t delivered_patterns;
    /* For each count up to PROBE_PATTERNS, how many of the targets that it detects so many patterns
       of the probe miss. */
    uint32_t *missed;
} Sample;

Sample sample_of(const Planning *planning, const Indices *tests, const Planned *planned);
Cost estimate_cost(const Planning *planning, const Sample *sample, Mix mix);
/* Of the mix's random phase alone. */
Cost random_cost(const Planning *planning, Mix mix);
/* The share of the budget that the cost takes, in cycles or in bytes, whichever is more. */
double budget_share(const Planning *planning, Cost cost);

/* The mix to start with, before anything is known of the design. */
Mix first_mix(const Planning *planning);
/* The one that suits the budget and the preference best, to judge by the sample. That is the
   sample's own unless another promises enough to repay planning it. */
Mix next_mix(const Planning *planning, const Sample *sample);
/* For a goal that takes so many bytes with this mix: the same with just enough more patterns per
   seed to fit the budget. The mix itself if that is not open to the planner, or not enough. */
Mix thriftier_start(const Planning *planning, Mix mix, uint64_t bytes);
/* Appends estimates over the range of patterns per seed, but for those that are there already. */
void add_estimates(const Planning *planning, const Sample *sample, Choices *choices);

#endif
