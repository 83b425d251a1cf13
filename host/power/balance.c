#include "power/balance.h"

#include <math.h>
#include <string.h>

enum { MAX_SWEEPS = 24, CORRECTIONS = 4 };
/* A flip must cut the variance by this share, so that rounding cannot keep a sweep going. */
static const double LEAST_GAIN = 1e-6;

/* What the cells before the present one in its chain add to a region's Activity if each toggles
   once more, and what the present cell adds. */
typedef struct {
    Activity before, here;
    bool listed;
} Reach;

struct Balancer {
    const Estimate *estimate;
    ToggleCounter counter;
    int64_t *toggles;
    Activity *activities;
    double *power, *offset, *tried;
    double sum, squares;
    Reach *reach;
    Indices reached;
    uint8_t *candidate, *response, *best_response;
    double *simulated;
};

void fill_randomly(const Circuit *circuit, const uint8_t *cube, Random *random, uint8_t *pattern) {
    for (uint32_t cell = 0; cell < circuit->cells.count; cell++)
        pattern[cell] = cube[cell] == LOGIC_X ? random_next(random) & 1 : cube[cell];
}

void fill_min_transition(const Chip *chip, const uint8_t *cube, const uint8_t *state,
                         uint8_t *pattern) {
    for (const Chain *chain = chip->chains; chain < chip->chains + chip->chain_count; chain++) {
        uint8_t last = state[chain->cells.at[0]];
        for (uint32_t i = chain->cells.count; i--;) {
            uint32_t cell = chain->cells.at[i];
            last = pattern[cell] = cube[cell] == LOGIC_X ? last : cube[cell];
        }
    }
}

Balancer *balancer_new(const Estimate *estimate) {
    uint32_t regions = estimate->layout->regions->count;
    uint32_t cells = estimate->layout->circuit->cells.count;
    Balancer *balancer = NEW(Balancer, 1);
    *balancer = (Balancer){.estimate = estimate,
                           .counter = toggle_counter_new(estimate->layout),
                           .toggles = NEW(int64_t, regions),
                           .activities = NEW(Activity, regions),
                           .power = NEW(double, regions),
                           .offset = NEW(double, regions),
                           .tried = NEW(double, regions),
                           .reach = NEW(Reach, regions),
                           .candidate = NEW(uint8_t, cells),
                           .response = NEW(uint8_t, cells),
                           .best_response = NEW(uint8_t, cells),
                           .simulated = NEW(double, regions)};
    return balancer;
}

void balancer_free(Balancer *balancer) {
    void *arrays[] = {balancer->toggles,   balancer->activities,   balancer->power,
                      balancer->offset,    balancer->tried,        balancer->reach,
                      balancer->candidate, balancer->response,     balancer->reached.at,
                      balancer->simulated, balancer->best_response};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    toggle_counter_free(&balancer->counter);
    free(balancer);
}

static void start_estimate(Balancer *balancer, const uint8_t *pattern, const uint8_t *state,
                           const double *simulated) {
    const Estimate *estimate = balancer->estimate;
    const Indices *used = &estimate->layout->regions->used;
    shift_toggles(estimate->layout, pattern, state, balancer->toggles);
    estimate_activities(estimate, balancer->toggles, balancer->activities);
    balancer->sum = balancer->squares = 0;
    for (uint32_t i = 0; i < used->count; i++) {
        uint32_t region = used->at[i];
        double power = estimate_power(estimate, region, balancer->activities[region]);
        balancer->offset[region] = simulated ? simulated[region] - power : 0;
        power = balancer->power[region] = power + balancer->offset[region];
        balancer->sum += power;
        balancer->squares += power * power;
    }
}

static double variance(const Balancer *balancer, double sum, double squares) {
    double count = balancer->estimate->layout->regions->used.count;
    return fmax(squares / count - sum * sum / (count * count), 0);
}

static Activity activity_after(const Balancer *balancer, uint32_t region, int before, int here) {
    const Reach *reach = &balancer->reach[region];
    Activity activity = balancer->activities[region];
    activity.own += before * reach->before.own + here * reach->here.own;
    activity.around += before * reach->before.around + here * reach->here.around;
    return activity;
}

/* Takes the flip if it helps. It makes the present cell toggle `here` times more, and each cell
   before it `before` times, so only the regions that watch those cells change. */
static bool try_flip(Balancer *balancer, int before, int here) {
    double sum = balancer->sum, squares = balancer->squares;
    for (uint32_t i = 0; i < balancer->reached.count; i++) {
        uint32_t region = balancer->reached.at[i];
        double old = balancer->power[region];
        double power = balancer->tried[i] =
            balancer->offset[region] +
            estimate_power(balancer->estimate, region,
                           activity_after(balancer, region, before, here));
        sum += power - old;
        squares += power * power - old * old;
    }
    if (variance(balancer, sum, squares) >=
        variance(balancer, balancer->sum, balancer->squares) * (1 - LEAST_GAIN))
        return false;
    for (uint32_t i = 0; i < balancer->reached.count; i++) {
        uint32_t region = balancer->reached.at[i];
        balancer->activities[region] = activity_after(balancer, region, before, here);
        balancer->power[region] = balancer->tried[i];
    }
    balancer->sum = sum;
    balancer->squares = squares;
    return true;
}

static void enter_cell(Balancer *balancer, const RegionTables *home) {
    for (uint32_t i = 0; i < home->watchers.count; i++) {
        Watcher watcher = home->watchers.at[i];
        Reach *reach = &balancer->reach[watcher.region];
        if (!reach->listed)
            PUSH(balancer->reached, watcher.region);
        reach->listed = true;
        reach->here = (Activity){watcher.own, !watcher.own};
    }
}

static void leave_cell(Balancer *balancer, const RegionTables *home) {
    for (uint32_t i = 0; i < home->watchers.count; i++) {
        Reach *reach = &balancer->reach[home->watchers.at[i].region];
        reach->before.own += reach->here.own;
        reach->before.around += reach->here.around;
        reach->here = (Activity){0};
    }
}

/* A flip makes or ends the transitions on both sides of its bit. The one behind passes through this
   cell and all before it, the one in front only through those before it. */
static bool sweep_chain(Balancer *balancer, const Indices *cells, const uint8_t *cube,
                        const uint8_t *state, uint8_t *pattern) {
    const Estimate *estimate = balancer->estimate;
    bool changed = false;
    for (uint32_t i = 0; i < cells->count; i++) {
        uint32_t cell = cells->at[i];
        const RegionTables *home = &estimate->of[estimate->layout->regions->of_cell[cell]];
        enter_cell(balancer, home);
        uint8_t next = i + 1 < cells->count ? pattern[cells->at[i + 1]] : state[cells->at[0]];
        int behind = pattern[cell] == next ? 1 : -1;
        int in_front = i && pattern[cell] == pattern[cells->at[i - 1]] ? 1 : -1;
        if (cube[cell] == LOGIC_X && try_flip(balancer, in_front + behind, behind)) {
            pattern[cell] ^= 1;
            changed = true;
        }
        leave_cell(balancer, home);
    }
    while (balancer->reached.count)
        balancer->reach[balancer->reached.at[--balancer->reached.count]] = (Reach){0};
    return changed;
}

double balancer_sweep(Balancer *balancer, const uint8_t *cube, const uint8_t *state,
                      const double *simulated, uint8_t *pattern) {
    const Chip *chip = balancer->estimate->layout->chip;
    start_estimate(balancer, pattern, state, simulated);
    uint32_t sweeps = 0;
    for (bool changed = true; changed && sweeps < MAX_SWEEPS; sweeps += changed) {
        changed = false;
        for (uint32_t chain = 0; chain < chip->chain_count; chain++)
            changed |= sweep_chain(balancer, &chip->chains[chain].cells, cube, state, pattern);
    }
    return sweeps ? sqrt(variance(balancer, balancer->sum, balancer->squares)) : -1;
}

void balancer_fill(Balancer *balancer, const uint8_t *cube, uint8_t *pattern, uint8_t *state,
                   double *power) {
    const ScanLayout *layout = balancer->estimate->layout;
    size_t cells = layout->circuit->cells.count;
    double best = INFINITY;
    fill_min_transition(layout->chip, cube, state, balancer->candidate);
    for (uint32_t round = 0;; round++) {
        memcpy(balancer->response, state, cells);
        toggle_counter_apply(&balancer->counter, balancer->candidate, balancer->response,
                             balancer->simulated);
        double spread = regions_spread(layout->regions, balancer->simulated);
        if (spread < best) {
            best = spread;
            memcpy(pattern, balancer->candidate, cells);
            memcpy(balancer->best_response, balancer->response, cells);
            memcpy(power, balancer->simulated, layout->regions->count * sizeof *power);
        }
        if (round == CORRECTIONS ||
            balancer_sweep(balancer, cube, state, balancer->simulated, balancer->candidate) < 0)
            break;
    }
    memcpy(state, balancer->best_response, cells);
}
