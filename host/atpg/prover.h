/* One target as a SAT problem for CaDiCaL: for faults that the engine gives up on, and for tests
   that must also obey parity constraints. */
#ifndef LBIST_ATPG_PROVER_H
#define LBIST_ATPG_PROVER_H

#include "atpg/engine.h"

typedef struct Prover Prover;

Prover *prover_new(const View *view, uint32_t target);
void prover_free(Prover *prover);

/* Demands that an odd number of these input literals be true, or an even number. */
void prover_require_parity(Prover *prover, const Indices *bits, bool odd);
/* The same where the parity depends on a free choice among 2^choice_bits cases: odd in case c if
   bit c of the table is set. All such demands share the one choice. */
void prover_require_parity_by_case(Prover *prover, const Indices *bits, const uint64_t *table,
                                   uint32_t choice_bits);

/* May be called again, with more demands. The engine, which has no fixed bits, trims the cube. */
Answer prover_solve(Prover *prover, uint32_t conflicts, Engine *engine, Cube *cube);

#endif
