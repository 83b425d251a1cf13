#include "power/thermal/balance.h"

#include <math.h>
#include <string.h>

#include "base/invariant.h"
#include "power/thermal/sweep.h"

enum {
    /* Of sweeping and simulating: one by the tables, the others by influence. Each corrects the
       estimate for the next, and costs a full simulation. */
    ROUNDS = 4,
    /* Patterns that a running mean reaches back: enough to smooth single ones, and few enough to
       follow a set whose cubes get sparser. */
    MEMORY = 16,
};

typedef struct {
    uint8_t *pattern, *response;
    double *power;
} Candidate;

/* Many cells keep their value through a capture, so a busy fill heats again as it shifts out, when
   nothing can even it. Running means over the last patterns put a price on that. */
typedef struct {
    double *excess;  /* For each region, its power above the mean. */
    double *keeping; /* For each cell, the correlation of its load and its response. */
    double *leaving; /* For each cell, the price of a response that differs from the cell before. */
    double *prices;  /* The same for a load. */
    uint32_t seen;
} Outlook;

struct Balancer {
    const Estimate *influence;
    Sweeper *coarse, *fine;
    ToggleCounter counter;
    Candidate tried, best;
    Outlook outlook;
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

static Candidate candidate_new(uint32_t cells, uint32_t regions) {
    return (Candidate){NEW(uint8_t, cells), NEW(uint8_t, cells), NEW(double, regions)};
}

Balancer *balancer_new(const Estimate *tables, const Estimate *influence) {
    uint32_t regions = tables->layout->regions->count, cells = tables->layout->circuit->cells.count;
    Balancer *balancer = NEW(Balancer, 1);
    *balancer = (Balancer){
        influence,
        sweeper_new(tables),
        sweeper_new(influence),
        toggle_counter_new(tables->layout),
        candidate_new(cells, regions),
        candidate_new(cells, regions),
        {NEW(double, regions), NEW(double, cells), NEW(double, cells), NEW(double, cells), 0}};
    return balancer;
}

void balancer_free(Balancer *balancer) {
    const Outlook *outlook = &balancer->outlook;
    void *arrays[] = {balancer->tried.pattern, balancer->tried.response, balancer->tried.power,
                      balancer->best.pattern,  balancer->best.response,  balancer->best.power,
                      outlook->excess,         outlook->keeping,         outlook->leaving,
                      outlook->prices};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    sweeper_free(balancer->coarse);
    sweeper_free(balancer->fine);
    toggle_counter_free(&balancer->counter);
    free(balancer);
}

/* What one more toggle of the cell adds to the variance, at a rate of about 25%. */
static double toggle_price(const Balancer *balancer, uint32_t cell) {
    const Estimate *estimate = balancer->influence;
    const Watchers *watchers = &estimate->watchers[estimate->group_of_cell[cell]];
    double price = 0;
    for (const Watcher *watcher = watchers->at; watcher != watchers->at + watchers->count;
         watcher++) {
        const RegionTables *tables = &estimate->of[watcher->region];
        double slope = (tables->base[3] - tables->base[2]) * (double)RATE_STEPS * tables->own_scale;
        price += balancer->outlook.excess[watcher->region] * slope * (double)watcher->weight.own;
    }
    return 2 * price / estimate->layout->regions->used.count;
}

/* A transition in a response toggles every cell from there to the chain's end. */
static void price_chain(Balancer *balancer, const Indices *cells) {
    Outlook *outlook = &balancer->outlook;
    double sum = 0;
    for (uint32_t i = cells->count - 1; i; i--) {
        uint32_t cell = cells->at[i];
        outlook->leaving[cell] = sum += toggle_price(balancer, cell);
        outlook->prices[cell] = sum * outlook->keeping[cell] * outlook->keeping[cells->at[i - 1]];
    }
}

static void learn(Balancer *balancer) {
    const ScanLayout *layout = balancer->influence->layout;
    const Candidate *best = &balancer->best;
    Outlook *outlook = &balancer->outlook;
    outlook->seen += outlook->seen < MEMORY;
    double mean = regions_sum(layout->regions, best->power) / layout->regions->used.count;
    for (uint32_t region = 0; region < layout->regions->count; region++)
        outlook->excess[region] +=
            (best->power[region] - mean - outlook->excess[region]) / outlook->seen;
    for (uint32_t cell = 0; cell < layout->circuit->cells.count; cell++) {
        double kept = best->pattern[cell] == best->response[cell] ? 1 : -1;
        outlook->keeping[cell] += (kept - outlook->keeping[cell]) / outlook->seen;
    }
    for (uint32_t chain = 0; chain < layout->chip->chain_count; chain++)
        price_chain(balancer, &layout->chip->chains[chain].cells);
}

/* A pattern file holds no bit for an output's wrapper, so there the bit before it repeats. */
static void repeat_into_outputs(const ScanLayout *layout, const Sweep *sweep) {
    for (uint32_t cell = 0; cell < layout->circuit->cells.count; cell++)
        if (layout->circuit->cells.at[cell].q == NONE)
            sweep->pattern[cell] = sweep->cube[cell];
    fill_min_transition(layout->chip, sweep->pattern, sweep->state, sweep->pattern);
}

/* Simulates the tried pattern. Its cost is its variance, and the price of its true response. */
static double judge(Balancer *balancer, const uint8_t *state) {
    const ScanLayout *layout = balancer->influence->layout;
    Candidate *tried = &balancer->tried;
    memcpy(tried->response, state, layout->circuit->cells.count);
    toggle_counter_apply(&balancer->counter, tried->pattern, tried->response, tried->power);
    double spread = regions_spread(layout->regions, tried->power), cost = spread * spread;
    for (uint32_t chain = 0; chain < layout->chip->chain_count; chain++) {
        const Indices *cells = &layout->chip->chains[chain].cells;
        for (uint32_t i = 1; i < cells->count; i++)
            if (tried->response[cells->at[i]] != tried->response[cells->at[i - 1]])
                cost += balancer->outlook.leaving[cells->at[i]];
    }
    return cost;
}

static void copy_out(const ScanLayout *layout, const Candidate *from, Candidate to) {
    memcpy(to.pattern, from->pattern, layout->circuit->cells.count);
    memcpy(to.response, from->response, layout->circuit->cells.count);
    memcpy(to.power, from->power, layout->regions->count * sizeof *to.power);
}

static bool keeps_care_bits(const Circuit *circuit, const uint8_t *cube, const uint8_t *pattern) {
    for (uint32_t cell = 0; cell < circuit->cells.count; cell++)
        if (cube[cell] != LOGIC_X && pattern[cell] != cube[cell])
            return false;
    return true;
}

void balancer_fill(Balancer *balancer, const uint8_t *cube, uint8_t *pattern, uint8_t *state,
                   double *power) {
    const ScanLayout *layout = balancer->influence->layout;
    Sweep sweep = {cube, state, balancer->tried.pattern, balancer->tried.power,
                   balancer->outlook.prices};
    fill_min_transition(layout->chip, cube, state, sweep.pattern);
    double least = judge(balancer, state);
    copy_out(layout, &balancer->tried, balancer->best);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        if (sweeper_run(round ? balancer->fine : balancer->coarse, &sweep) < 0)
            continue;
        repeat_into_outputs(layout, &sweep);
        double cost = judge(balancer, state);
        if (cost < least) {
            least = cost;
            copy_out(layout, &balancer->tried, balancer->best);
        }
    }
    INVARIANT(keeps_care_bits(layout->circuit, cube, balancer->best.pattern));
    learn(balancer);
    copy_out(layout, &balancer->best, (Candidate){pattern, state, power});
}
