/* Bit-parallel fault simulation of a view, up to LANE_COUNT patterns at a time. */
#ifndef LBIST_FAULT_SIMULATOR_H
#define LBIST_FAULT_SIMULATOR_H

#include "base/parallel.h"
#include "fault/view.h"

typedef struct Simulator Simulator;

/* Results do not depend on the pool, which may be NULL. */
Simulator *simulator_new(const View *view, Pool *pool);
void simulator_free(Simulator *simulator);
/* "avx512", "avx2" or "portable": the best that the processor and $LBIST_SIMD allow. */
const char *simulator_instructions(void);

/* Simulates the good circuit on the first `count` lanes of one Lanes per input. Fewer lanes cost
   less. With `care`, simulation has three values, and a fault counts as detected only where it is
   for every fill of the X bits. */
void simulator_load(Simulator *simulator, const Lanes *value, const Lanes *care, uint32_t count);
/* Until the next load, each output counts only in its lanes of `observed`, which is borrowed. */
void simulator_observe(Simulator *simulator, const Lanes *observed);
/* The loaded lanes in which the literal is known to be true. */
Lanes simulator_true(const Simulator *simulator, Literal literal);
/* Those in which the two are known to differ. */
Lanes simulator_opposite(const Simulator *simulator, Literal a, Literal b);

/* These take target indices in any order, ascending being quickest, and give a result for each. */

/* The lanes that detect it. */
void simulator_detect(Simulator *simulator, const uint32_t *targets, uint32_t count, Lanes *lanes);
/* The first lane that detects it, or NONE. */
void simulator_first(Simulator *simulator, const uint32_t *targets, uint32_t count,
                     uint32_t *first);
/* XORs into its digest weights[output * LANE_COUNT + lane] for every response bit that it flips.
   A MISR is linear, so the right weights give the change of a signature. Two values only. */
void simulator_digest(Simulator *simulator, const uint32_t *targets, uint32_t count,
                      const uint64_t *weights, uint64_t *digests);

#endif
