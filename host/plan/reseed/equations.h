/* Linear equations over the bits of a seed. */
#ifndef LBIST_PLAN_RESEED_EQUATIONS_H
#define LBIST_PLAN_RESEED_EQUATIONS_H

#include "base/random.h"
#include "chip/prpg/prpg.h"

/* The XOR of the seed bits that are set in it. */
typedef struct {
    uint64_t word[PRPG_WORDS];
} Form;

typedef struct {
    Form form;
    bool value;
} Equation;

static inline void form_add(Form *sum, const Form *other) {
    for (int w = 0; w < PRPG_WORDS; w++)
        sum->word[w] ^= other->word[w];
}

/* The lowest bit that is set, or NONE. */
static inline uint32_t form_pivot(const Form *form) {
    for (uint32_t w = 0; w < PRPG_WORDS; w++)
        if (form->word[w])
            return 64 * w + lowest_one(form->word[w]);
    return NONE;
}

/* Zero is the empty system. Equations are added on trial, and then kept or dropped together. */
typedef struct {
    uint32_t rank;
    Form pivots, values;
    Form rows[MAX_PRPG_BITS]; /* By pivot; no row holds another's pivot. */

    uint32_t trial_count;
    Equation trials[MAX_PRPG_BITS];
    uint32_t trial_pivots[MAX_PRPG_BITS];
} Equations;

void equations_clear(Equations *equations);
/* False, with every trial dropped, if it contradicts the others. */
bool equations_try(Equations *equations, Equation equation);
void equations_keep(Equations *equations);
/* A random solution of the kept equations, for a seed of so many bits. */
Form equations_solve(const Equations *equations, uint32_t bits, Random *random);

#endif
