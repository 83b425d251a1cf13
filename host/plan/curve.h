/* How coverage rises over an image. */
#ifndef LBIST_PLAN_CURVE_H
#define LBIST_PLAN_CURVE_H

#include "plan/seal.h"

typedef struct {
    uint64_t patterns, detected; /* Of one fault model. */
    Cost cost;                   /* Of the whole image up to there. */
} CurvePoint;

typedef ARRAY(CurvePoint) Curve;

/* A few hundred points at most, for the intervals from `first` on. The sealer has sealed those, and
   what precedes them costs `before`. */
Curve coverage_curve(const Sealer *sealer, const Intervals *intervals, uint32_t first, Cost before);

#endif
