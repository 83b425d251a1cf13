/* How coverage rises over an image. */
#ifndef LBIST_PLAN_BUILD_CURVE_H
#define LBIST_PLAN_BUILD_CURVE_H

#include "image/listing.h"
#include "plan/folder/folder.h"
#include "plan/signature/golden.h"

/* A few hundred points at most, for the intervals from `first` on. `golden` has run those, and
   what precedes them costs `before`. */
Curve coverage_curve(const GoldenRun *golden, const Intervals *intervals, uint32_t first,
                     Cost before);

/* The same for random patterns alone, from one seed, in the place that one of the folder's tests
   has in its image: until they have taken that test's cycles or a few hundred thousand have run.
   Empty if the test has no interval. It takes a fault simulation, so builds leave it to the report.
 */
Curve random_curve(const Folder *folder, const ImageListing *image, const Coverage *test,
                   Pool *pool);

#endif
