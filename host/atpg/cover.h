/* Which tests detect which targets, and the choice of few tests that detect them all. */
#ifndef LBIST_ATPG_COVER_H
#define LBIST_ATPG_COVER_H

#include "fault/simulator.h"

/* A test is whatever is kept or dropped as one: a pattern, a seed, a stream. */
typedef struct {
    const View *view;
    Indices targets;
    ARRAY(uint64_t *) rows; /* For each test, a bit for each of `targets`. */
    Lanes *detects;
    /* After so many patterns, a target that many tests have been credited with is simulated no
       more, which saves most of the time. Later rows then lack some of their bits. 0: never. */
    uint64_t exact_patterns, patterns;
    uint32_t *credits; /* For each of `targets`, about how many. 0 has it simulated again. */
} Cover;

Cover cover_new(const View *view, const Indices *targets);
void cover_free(Cover *cover);
/* Credits what each loaded lane detects to the test in `owners`, which ascend. */
void cover_record(Cover *cover, Simulator *simulator, const uint32_t *owners, uint32_t count);

/* Few of these tests, that detect all that they all do; ascending. */
Indices cover_choose(const Cover *cover, const Indices *tests);
/* Sorts the tests so that each adds the most faults for its cost (one for each test in the cover,
   or NULL for equal ones). */
void cover_order(const Cover *cover, Indices *tests, const double *costs);
/* For each of the tests, the faults that it adds to those before it. The caller frees it. */
uint64_t *cover_gains(const Cover *cover, const Indices *tests);
/* For each of `targets`, how many of the tests detect it. The caller frees it. */
uint32_t *cover_count(const Cover *cover, const Indices *tests);

#endif
