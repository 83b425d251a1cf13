/* Rewrites a launch-on-capture set for less launch switching. See docs/launch-power.md. */
#ifndef LBIST_POWER_RELAX_H
#define LBIST_POWER_RELAX_H

#include "base/parallel.h"
#include "power/launch_map.h"

typedef enum { RELAX_CTX, RELAX_JP, RELAX_PREFERRED } RelaxMethod;

enum { RELAX_DEFAULT_EFFORT = 10, RELAX_MOST_STAGES = 5 };

typedef struct {
    RelaxMethod method;
    uint32_t captures;
    uint32_t effort; /* Simulations per pattern for the work on the peak. */
    HeldNets held;
} RelaxOptions;

/* Over the patterns of a set. */
typedef struct {
    uint32_t peak;
    double mean;
} LaunchFigure;

typedef struct {
    const char *name;
    LaunchFigure wsa, toggling_flops, open_gates;
} RelaxStage;

typedef struct {
    Patterns patterns; /* Without X, and with their responses. The caller frees them. */
    uint32_t clock_gates, gated_flops;
    uint32_t stage_count;
    RelaxStage stages[RELAX_MOST_STAGES]; /* The first is the input, with X filled at random. */
    uint64_t detected_before, detected_after;
} Relaxed;

/* Fails if the set is not one of launch on capture, or if grading shows a fault as lost. */
bool relax_patterns(const Circuit *circuit, const Patterns *patterns, const RelaxOptions *options,
                    Pool *pool, Relaxed *relaxed, Error *error);

#endif
