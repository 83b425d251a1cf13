/* How coverage rises over an image. */
#ifndef LBIST_PLAN_BUILD_CURVE_H
#define LBIST_PLAN_BUILD_CURVE_H

#include "plan/signature/golden.h"

typedef struct {
    uint64_t patterns, detected; /* Of one kind of test. */
    Cost cost;                   /* Of the whole image up to there. */
} CurvePoint;

typedef ARRAY(CurvePoint) Curve;

/* A few hundred points at most, for the intervals from `first` on. `golden` has run those, and
   what precedes them costs `before`. */
Curve coverage_curve(const GoldenRun *golden, const Intervals *intervals, uint32_t first,
                     Cost before);

/* The same for random patterns alone, from one seed, until they have taken `cycles` or a few
   hundred thousand have run. What precedes them costs `before`. */
Curve random_curve(const Chip *chip, const Mode *mode, const View *view, Cost before,
                   uint64_t cycles, Pool *pool);

#endif
