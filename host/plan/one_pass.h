/* One-pass seed generation: asks for a test that the generator can produce, so that "none" is a
   proof that no seed detects the fault. */
#ifndef LBIST_PLAN_ONE_PASS_H
#define LBIST_PLAN_ONE_PASS_H

#include "atpg/backlog.h"
#include "plan/network.h"

/* Tries a few other cubes for a target whose own has no seed, and keeps one that has. */
Answer one_pass_glance(Backlog *backlog, const Network *network, uint32_t target, uint32_t worker);
/* The same with SAT, which gives up on a round after so many conflicts. */
Answer one_pass_decide(Backlog *backlog, const Network *network, uint32_t target, uint32_t worker,
                       uint32_t conflicts);
/* The same for many targets, by simulating every seed of a narrow generator with no inverter. */
void one_pass_sweep(Backlog *backlog, const Network *network, const Indices *targets,
                    Answer *answers);

#endif
