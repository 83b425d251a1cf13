/* A cube with more bits than a seed has left fits by luck: once in 2^n, where n is the excess. With
   many cubes and many patterns to try, a seed thus takes over a dozen bits more than it has. This
   makes such tries quick, by working only in the few dimensions that are left. */
#ifndef LBIST_PLAN_RESEED_LAST_FIT_H
#define LBIST_PLAN_RESEED_LAST_FIT_H

#include "plan/reseed/network.h"

enum {
    LAST_FIT_BITS = 31,      /* With its constant, an equation then fills 32 bits. */
    LAST_FIT_CUBE_BITS = 64, /* No larger cube would ever be so lucky. */
    LAST_FIT_PATTERNS = 16   /* Tried side by side. */
};

typedef struct LastFit LastFit;

LastFit *last_fit_new(const XorNetwork *network);
void last_fit_free(LastFit *fit);
/* Turns to a seed whose equations leave at most LAST_FIT_BITS free. */
void last_fit_start(LastFit *fit, const Equations *equations, uint32_t inverter);
/* The first pattern in which network_place() would take the cube, or NONE. It looks at whole
   multiples of LAST_FIT_PATTERNS. */
uint32_t last_fit_pattern(LastFit *fit, const Cube *cube);

#endif
