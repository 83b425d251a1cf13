/* Regional power from the scan cells' toggles alone: P(i) = (1 + D(i, a)) * Pbase(i, r).

   r is the mean toggle rate of region i's scan cells, and a is its neighbours' rate minus r. A
   region with no scan cell takes r from the nearest ones. Power is in loads per cycle. */
#ifndef LBIST_POWER_ESTIMATE_H
#define LBIST_POWER_ESTIMATE_H

#include "base/parallel.h"
#include "power/toggles.h"

enum { RATE_STEPS = 10, HELD_STEP = 3 };

/* The scan cells' toggles in one pattern that count for a region's r, and for its neighbours'. */
typedef struct {
    int64_t own, around;
} Activity;

/* A region whose Activity counts the toggles of another. */
typedef struct {
    uint32_t region;
    bool own;
} Watcher;

typedef struct {
    double base[RATE_STEPS + 1];    /* Pbase for r = 0%, 10%, ... */
    double change[RATE_STEPS + 1];  /* D for a = -30%, -20%, ... */
    double own_scale, around_scale; /* From Activity to rates; 0 without such cells. */
    ARRAY(Watcher) watchers;
} RegionTables;

typedef struct {
    const ScanLayout *layout;
    RegionTables *of;
} Estimate;

/* The tables come from simulating cells that toggle at random, so they suit any pattern. */
Estimate estimate_new(const ScanLayout *layout, Pool *pool);
void estimate_free(Estimate *estimate);
double estimate_power(const Estimate *estimate, uint32_t region, Activity activity);
/* Each region's Activity, from the toggles of each region's cells. */
void estimate_activities(const Estimate *estimate, const int64_t *toggles, Activity *activities);

/* How often each region's scan cells toggle while `pattern` shifts in and `state` out. */
void shift_toggles(const ScanLayout *layout, const uint8_t *pattern, const uint8_t *state,
                   int64_t *toggles);

#endif
