/* Gaussian elimination over GF(2), one vector at a time. */
#ifndef LBIST_BASE_GF2_ELIMINATION_H
#define LBIST_BASE_GF2_ELIMINATION_H

#include "base/gf2.h"
#include "base/random.h"

/* Independent vectors, its members, numbered as they joined. Each has a row: the member plus
   earlier rows, so that it holds none of their pivots. A row's pivot is its lowest bit. Rows never
   change, so the latest members can leave again. Zero is the empty basis. */
typedef struct {
    uint32_t rank;
    Gf2Vector pivots;
    uint8_t pivot_of[GF2_BITS]; /* By member. */
    Gf2Vector rows[GF2_BITS];   /* By pivot. */
    Gf2Vector added[GF2_BITS];  /* By pivot: the pivots of the earlier rows that went into it. */
} Gf2Basis;

/* Empties it, whatever it held. */
void gf2_basis_clear(Gf2Basis *basis);
/* False, with no change, if the vector is a sum of members. */
bool gf2_basis_add(Gf2Basis *basis, const Gf2Vector *vector);
/* Keeps the first `rank` members. */
void gf2_basis_truncate(Gf2Basis *basis, uint32_t rank);
/* For a sum of members: a bit for each of them. */
Gf2Vector gf2_basis_express(const Gf2Basis *basis, const Gf2Vector *vector);

typedef struct {
    Gf2Vector terms;
    bool value;
} Equation;

/* Linear equations with a solution. To drop the latest, truncate the basis, but not below those
   that were kept. Zero is the empty system. */
typedef struct {
    Gf2Basis basis;
    Gf2Vector values; /* Of the rows, by pivot. */
    uint32_t kept;    /* So many of the first rows hold none of each other's pivots. */
    Gf2Vector kept_pivots;
} Equations;

void equations_clear(Equations *equations);
/* False, with no change, if it contradicts the others. */
bool equations_add(Equations *equations, const Gf2Vector *terms, bool value);
/* Gives up dropping any that are there now, which makes further ones quicker to add. */
void equations_keep(Equations *equations);
/* Those below the rank make a system with the same solutions, which needs no more elimination. */
Equation equations_row(const Equations *equations, uint32_t member);
/* A random solution, where the unknowns are the lowest `bits`. */
Gf2Vector equations_solve(const Equations *equations, uint32_t bits, Random *random);

#endif
