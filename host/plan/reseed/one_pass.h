/* One-pass seed generation (JP 6391336 B2): asks for a test that the PRPG can produce, so that
   "none" is a proof that no seed detects the fault. */
#ifndef LBIST_PLAN_RESEED_ONE_PASS_H
#define LBIST_PLAN_RESEED_ONE_PASS_H

#include "atpg/fault_list.h"
#include "plan/reseed/network.h"

/* Tries a few other cubes for a target whose own has no seed, and keeps one that has. */
Answer one_pass_glance(FaultList *fault_list, const XorNetwork *network, uint32_t target,
                       uint32_t worker);
/* The same with SAT, which gives up on a round after so many conflicts. */
Answer one_pass_decide(FaultList *fault_list, const XorNetwork *network, uint32_t target,
                       uint32_t worker, uint32_t conflicts);
/* The same for many targets, by simulating every seed of a narrow PRPG with no inverter. */
void one_pass_sweep(FaultList *fault_list, const XorNetwork *network, const Indices *targets,
                    Answer *answers);

#endif
