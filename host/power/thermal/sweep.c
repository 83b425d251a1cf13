#include "power/thermal/sweep.h"

#include <math.h>

#include "pattern/patterns.h"

/* Only bounds the time: sweeps end by themselves when no flip helps. */
enum { MAX_SWEEPS = 24 };
/* A flip must cut the variance by this share. Smaller gains only drag the sweeps out. */
static const double LEAST_GAIN = 1e-4;

/* What the cells before the present one in its chain add to a region's activity if each toggles
   once more, and what the present cell adds. */
typedef struct {
    RegionActivity before, here;
    bool listed;
} Reach;

struct Sweeper {
    const Estimate *estimate;
    uint32_t *toggles;
    RegionActivity *activities;
    double *power, *offset, *tried;
    double sum, squares;
    Reach *reach;
    Indices reached;
};

Sweeper *sweeper_new(const Estimate *estimate) {
    uint32_t regions = estimate->layout->regions->count;
    Sweeper *sweeper = NEW(Sweeper, 1);
    *sweeper = (Sweeper){.estimate = estimate,
                         .toggles = NEW(uint32_t, estimate->layout->circuit->cells.count),
                         .activities = NEW(RegionActivity, regions),
                         .power = NEW(double, regions),
                         .offset = NEW(double, regions),
                         .tried = NEW(double, regions),
                         .reach = NEW(Reach, regions)};
    return sweeper;
}

void sweeper_free(Sweeper *sweeper) {
    free(sweeper->toggles);
    free(sweeper->activities);
    free(sweeper->power);
    free(sweeper->offset);
    free(sweeper->tried);
    free(sweeper->reach);
    free(sweeper->reached.at);
    free(sweeper);
}

static void start_estimate(Sweeper *sweeper, const uint8_t *pattern, const uint8_t *state,
                           const double *simulated) {
    const Estimate *estimate = sweeper->estimate;
    const Indices *used = &estimate->layout->regions->used;
    shift_toggles(estimate->layout->chip, pattern, state, sweeper->toggles);
    estimate_activities(estimate, sweeper->toggles, sweeper->activities);
    sweeper->sum = sweeper->squares = 0;
    for (uint32_t i = 0; i < used->count; i++) {
        uint32_t region = used->at[i];
        double power = estimate_power(estimate, region, sweeper->activities[region]);
        sweeper->offset[region] = simulated ? simulated[region] - power : 0;
        power = sweeper->power[region] = power + sweeper->offset[region];
        sweeper->sum += power;
        sweeper->squares += power * power;
    }
}

static double variance(const Sweeper *sweeper, double sum, double squares) {
    double count = sweeper->estimate->layout->regions->used.count;
    return fmax(squares / count - sum * sum / (count * count), 0);
}

static RegionActivity activity_after(const Sweeper *sweeper, uint32_t region, int before,
                                     int here) {
    const Reach *reach = &sweeper->reach[region];
    RegionActivity activity = sweeper->activities[region];
    activity.own += before * reach->before.own + here * reach->here.own;
    activity.around += before * reach->before.around + here * reach->here.around;
    return activity;
}

/* Takes the flip if it helps. It makes the present cell toggle `here` times more, and each cell
   before it `before` times, so only the regions that watch those cells change. */
static bool try_flip(Sweeper *sweeper, int before, int here, double price) {
    double sum = sweeper->sum, squares = sweeper->squares;
    for (uint32_t i = 0; i < sweeper->reached.count; i++) {
        uint32_t region = sweeper->reached.at[i];
        double old = sweeper->power[region];
        double power = sweeper->tried[i] =
            sweeper->offset[region] + estimate_power(sweeper->estimate, region,
                                                     activity_after(sweeper, region, before, here));
        sum += power - old;
        squares += power * power - old * old;
    }
    if (variance(sweeper, sum, squares) + price >=
        variance(sweeper, sweeper->sum, sweeper->squares) * (1 - LEAST_GAIN))
        return false;
    for (uint32_t i = 0; i < sweeper->reached.count; i++) {
        uint32_t region = sweeper->reached.at[i];
        sweeper->activities[region] = activity_after(sweeper, region, before, here);
        sweeper->power[region] = sweeper->tried[i];
    }
    sweeper->sum = sum;
    sweeper->squares = squares;
    return true;
}

static void enter_cell(Sweeper *sweeper, const Watchers *watchers) {
    for (uint32_t i = 0; i < watchers->count; i++) {
        Watcher watcher = watchers->at[i];
        Reach *reach = &sweeper->reach[watcher.region];
        if (!reach->listed)
            PUSH(sweeper->reached, watcher.region);
        reach->listed = true;
        reach->here = watcher.weight;
    }
}

static void leave_cell(Sweeper *sweeper, const Watchers *watchers) {
    for (uint32_t i = 0; i < watchers->count; i++) {
        Reach *reach = &sweeper->reach[watchers->at[i].region];
        reach->before.own += reach->here.own;
        reach->before.around += reach->here.around;
        reach->here = (RegionActivity){0};
    }
}

/* A flip makes or ends the transitions on both sides of its bit. The one behind passes through this
   cell and all before it, the one in front only through those before it. */
static bool sweep_chain(Sweeper *sweeper, const Indices *cells, const Sweep *sweep) {
    const Estimate *estimate = sweeper->estimate;
    uint8_t *pattern = sweep->pattern;
    bool changed = false;
    for (uint32_t i = 0; i < cells->count; i++) {
        uint32_t cell = cells->at[i], next = i + 1 < cells->count ? cells->at[i + 1] : NONE;
        const Watchers *watchers = &estimate->watchers[estimate->group_of_cell[cell]];
        enter_cell(sweeper, watchers);
        int behind =
            pattern[cell] == (next != NONE ? pattern[next] : sweep->state[cells->at[0]]) ? 1 : -1;
        int in_front = i && pattern[cell] == pattern[cells->at[i - 1]] ? 1 : -1;
        double price = 0;
        if (sweep->prices)
            price =
                in_front * sweep->prices[cell] + (next != NONE ? behind * sweep->prices[next] : 0);
        bool is_free =
            sweep->cube[cell] == LOGIC_X && estimate->layout->circuit->cells.at[cell].q != NONE;
        if (is_free && try_flip(sweeper, in_front + behind, behind, price)) {
            pattern[cell] ^= 1;
            changed = true;
        }
        leave_cell(sweeper, watchers);
    }
    while (sweeper->reached.count)
        sweeper->reach[sweeper->reached.at[--sweeper->reached.count]] = (Reach){0};
    return changed;
}

double sweeper_run(Sweeper *sweeper, const Sweep *sweep) {
    const Chip *chip = sweeper->estimate->layout->chip;
    start_estimate(sweeper, sweep->pattern, sweep->state, sweep->simulated);
    uint32_t sweeps = 0;
    for (bool changed = true; changed && sweeps < MAX_SWEEPS; sweeps += changed) {
        changed = false;
        for (uint32_t chain = 0; chain < chip->chain_count; chain++)
            changed |= sweep_chain(sweeper, &chip->chains[chain].cells, sweep);
    }
    return sweeps ? sqrt(variance(sweeper, sweeper->sum, sweeper->squares)) : -1;
}
