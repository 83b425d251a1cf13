/* Finds the bits of a full pattern that justify a net's value or a fault's detection. Patterns and
   sets of bits are bit vectors over the view's inputs. */
#ifndef LBIST_POWER_LAUNCH_RELAX_TRACE_H
#define LBIST_POWER_LAUNCH_RELAX_TRACE_H

#include "fault/view.h"

typedef struct Tracer Tracer;

Tracer *tracer_new(const View *view);
void tracer_free(Tracer *tracer);

/* The calls that follow add bits to `care`. Where they have a choice, they take bits that it holds
   already, and keep off those in `avoid`, which may be NULL. */
void tracer_start(Tracer *tracer, const uint64_t *pattern, const uint64_t *avoid, uint64_t *care);
bool tracer_value(const Tracer *tracer, Literal literal);
/* After these, any values of the other bits leave the net as it is, or detect the target. */
void tracer_keep_net(Tracer *tracer, Literal literal);
void tracer_keep_target(Tracer *tracer, uint32_t target);

#endif
