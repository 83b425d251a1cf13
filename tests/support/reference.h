/* A naive fault simulator: one pattern, one fault and one gate at a time, on the circuit itself.
   It shares nothing with views or the bit-parallel simulator, so it can judge both. */
#ifndef LBIST_TESTS_REFERENCE_H
#define LBIST_TESTS_REFERENCE_H

#include "fault/view.h"

/* Each array has an entry for every cell. `launch` is read only for the bits that a view with these
   options takes as WORD_LAUNCH, and may be NULL if there are none. */
typedef struct {
    const Circuit *circuit;
    ViewOptions options;
    const Logic *load, *launch;
} ReferencePattern;

/* What the cells hold after the last capture. `fault` is NONE for the good circuit. */
void reference_respond(const ReferencePattern *pattern, uint32_t fault, Logic *response);
/* Whether some cell is known to differ from the good response. */
bool reference_detects(const ReferencePattern *pattern, uint32_t fault);
/* The weights of the nets that the launch is known to change. */
uint64_t reference_switching(const ReferencePattern *pattern);

#endif
