/* One-pass seed generation: asks for a test that the generator can produce, so that "none" is a
   proof that no seed detects the fault. */
#ifndef LBIST_PLAN_ONE_PASS_H
#define LBIST_PLAN_ONE_PASS_H

#include "atpg/backlog.h"
#include "plan/network.h"

/* Tries a few other cubes for a target whose own has no seed, and keeps one that has. */
Answer one_pass_glance(Backlog *backlog, const Network *network, uint32_t target, uint32_t worker);
/* The same with SAT, until it is decided or the effort is spent. */
Answer one_pass_decide(Backlog *backlog, const Network *network, uint32_t target, uint32_t worker);

#endif
