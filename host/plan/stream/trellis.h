/* Chooses clocks and bundles for a PRPG that runs freely: a beam search over its time. */
#ifndef LBIST_PLAN_STREAM_TRELLIS_H
#define LBIST_PLAN_STREAM_TRELLIS_H

#include "plan/stream/demand.h"

/* Flash is dearer than test time, but not infinitely so: a stored bit is worth this many cycles. */
enum { CYCLES_PER_BIT = 64 };

/* The least that choosing clocks has been seen to cost for each care bit, in cycles. A higher
   price would drop paths that could still win, and a lower one would follow losers for longer. */
enum { CARE_BIT_PRICE = CYCLES_PER_BIT * 5 / 4 };

typedef struct {
    Cursor cursor;
    PrpgState state; /* At the cursor. */
    StreamCode code; /* The bundles' freedom, and the code lengths to search with. */
    uint64_t budget; /* In cycles. The search gives up when it cannot stay below. */
} TrellisStart;

/* Appends the slices from the cursor to the end of the demand, or gives up and appends none. */
bool trellis_finish(const Demand *demand, const TrellisStart *start, Delivery *delivery);

#endif
