/* Regional power from the scan cells' toggles alone: P(i) = (1 + D(i, a)) * Pbase(i, r).

   r is the mean toggle rate of region i's scan cells, and a is its neighbours' rate minus r. A
   region with no scan cell takes r from the nearest ones. Power is in loads per cycle. */
#ifndef LBIST_POWER_THERMAL_ESTIMATE_H
#define LBIST_POWER_THERMAL_ESTIMATE_H

#include "base/parallel.h"
#include "power/thermal/toggles.h"

/* The tables have a row for every 10%. D is measured around a region held at 30%, which is near
   the rate of a filled cube. */
enum { RATE_STEPS = 10, HELD_STEP = 3 };

/* The scan cells' toggles in one pattern that count for a region's r, and for its neighbours'. */
typedef struct {
    int64_t own, around;
} RegionActivity;

/* What one toggle of a scan cell adds to a region's Activity. */
typedef struct {
    uint32_t region;
    RegionActivity weight;
} Watcher;

typedef ARRAY(Watcher) Watchers;

typedef struct {
    double base[RATE_STEPS + 1];    /* Pbase for r = 0%, 10%, ... */
    double change[RATE_STEPS + 1];  /* D for a = -30%, -20%, ... */
    double own_scale, around_scale; /* From Activity to rates; 0 without such cells. */
} RegionTables;

typedef struct {
    const ScanLayout *layout;
    RegionTables *of;
    uint32_t group_count; /* Cells of one group have the same watchers. */
    uint32_t *group_of_cell;
    Watchers *watchers;
} Estimate;

/* The tables come from simulating cells that toggle at random, so they suit any pattern. */
Estimate estimate_new(const ScanLayout *layout, Pool *pool);
/* A finer estimate with the same Pbase and no D: r weighs each cell of the die by the power that
   its toggles cause in the region. That suits logic which is driven from afar. */
Estimate estimate_by_influence(const Estimate *tables, Pool *pool);
void estimate_free(Estimate *estimate);

static inline double table_at(const double *table, double step) {
    step = step < 0 ? 0 : step > (double)RATE_STEPS ? (double)RATE_STEPS : step;
    int below = MIN((int)step, RATE_STEPS - 1);
    return table[below] + (step - below) * (table[below + 1] - table[below]);
}

static inline double estimate_power(const Estimate *estimate, uint32_t region,
                                    RegionActivity activity) {
    const RegionTables *tables = &estimate->of[region];
    double rate = (double)activity.own * tables->own_scale;
    double base = table_at(tables->base, rate * (double)RATE_STEPS);
    if (tables->around_scale == 0)
        return base;
    double lead = (double)activity.around * tables->around_scale - rate;
    return (1 + table_at(tables->change, (double)HELD_STEP + lead * (double)RATE_STEPS)) * base;
}

/* Each region's Activity, from each cell's toggles. */
void estimate_activities(const Estimate *estimate, const uint32_t *toggles,
                         RegionActivity *activities);

/* How often each scan cell toggles while `pattern` shifts in and `state` out. */
void shift_toggles(const Chip *chip, const uint8_t *pattern, const uint8_t *state,
                   uint32_t *toggles);

#endif
