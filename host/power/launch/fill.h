/* Fills the X bits of a cube so that the launch clock changes few flip-flops. */
#ifndef LBIST_POWER_LAUNCH_FILL_H
#define LBIST_POWER_LAUNCH_FILL_H

#include "power/launch/map.h"

typedef enum {
    LAUNCH_FILL_PREFERRED,   /* Each flip-flop takes the likely value of its input, in one pass. */
    LAUNCH_FILL_JP,          /* Justification, and probabilities where that cannot decide. */
    LAUNCH_FILL_STOP_CLOCKS, /* Closes what gates it can, and then as LAUNCH_FILL_JP. */
} LaunchFill;

typedef struct LaunchFiller LaunchFiller;

LaunchFiller *launch_filler_new(const LaunchMap *map);
void launch_filler_free(LaunchFiller *filler);

/* Both are bit vectors over the view's inputs. The bits in `care` keep their values, and so does
   any other that the fill has no reason to choose. */
void launch_fill(LaunchFiller *filler, LaunchFill fill, const uint64_t *care, uint64_t *pattern);

#endif
