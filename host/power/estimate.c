#include "power/estimate.h"

#include <math.h>
#include <string.h>

#include "base/random.h"

/* Regions this far apart hardly feel each other, so one simulation measures D for all of them. */
enum { SAMPLE_WORDS = 6, STRIDE = 8, RATE_COUNT = RATE_STEPS + 1 };

typedef struct {
    Estimate *estimate;
    uint64_t *waves; /* [word][rate][cell] */
} Analysis;

static uint32_t gap(uint32_t a, uint32_t b) {
    return a > b ? a - b : b - a;
}

static uint32_t distance(uint32_t grid, uint32_t a, uint32_t b) {
    return MAX(gap(a / grid, b / grid), gap(a % grid, b % grid));
}

/* Lets a region watch the cells at that distance, and gives the scale for their toggles. */
static double watch_ring(Estimate *estimate, const uint32_t *cells_in, uint32_t region,
                         uint32_t radius, bool own) {
    const Regions *regions = estimate->layout->regions;
    uint64_t cells = 0;
    for (uint32_t other = 0; other < regions->count; other++)
        if (cells_in[other] && distance(regions->grid, region, other) == radius) {
            PUSH(estimate->of[other].watchers, (Watcher){region, own});
            cells += cells_in[other];
        }
    return cells ? 1 / (double)(cells * estimate->layout->chip->length) : 0;
}

static void find_watchers(Estimate *estimate) {
    const Regions *regions = estimate->layout->regions;
    uint32_t *cells_in = NEW(uint32_t, regions->count);
    for (uint32_t cell = 0; cell < estimate->layout->circuit->cells.count; cell++)
        cells_in[regions->of_cell[cell]]++;
    for (uint32_t i = 0; i < regions->used.count; i++) {
        uint32_t region = regions->used.at[i];
        RegionTables *tables = &estimate->of[region];
        for (uint32_t radius = 0; radius < regions->grid && tables->own_scale == 0; radius++)
            tables->own_scale = watch_ring(estimate, cells_in, region, radius, true);
        if (cells_in[region])
            tables->around_scale = watch_ring(estimate, cells_in, region, 1, false);
    }
    free(cells_in);
}

/* A higher rate only adds toggles to a lower one's, which keeps the tables smooth. */
static uint64_t *random_waves(uint32_t cell_count) {
    uint64_t *waves = NEW(uint64_t, (size_t)SAMPLE_WORDS * RATE_COUNT * cell_count);
    Random random = {1};
    for (size_t word = 0; word < SAMPLE_WORDS; word++)
        for (uint32_t cell = 0; cell < cell_count; cell++) {
            uint64_t from_rate[RATE_COUNT] = {0}, wave = random_next(&random) & 1 ? UINT64_MAX : 0;
            for (uint32_t clock = 1; clock <= CLOCKS_PER_WORD; clock++)
                from_rate[1 + random_below(&random, RATE_STEPS)] ^= UINT64_MAX << clock;
            for (size_t rate = 0; rate < RATE_COUNT; rate++)
                waves[(word * RATE_COUNT + rate) * cell_count + cell] = wave ^= from_rate[rate];
        }
    return waves;
}

/* Each region's power when the cells of each toggle at its rate, in tenths. The caller frees it. */
static double *simulate_rates(const Analysis *analysis, const uint8_t *rates) {
    const ScanLayout *layout = analysis->estimate->layout;
    size_t cell_count = layout->circuit->cells.count;
    ToggleCounter counter = toggle_counter_new(layout);
    for (size_t word = 0; word < SAMPLE_WORDS; word++) {
        for (size_t cell = 0; cell < cell_count; cell++) {
            size_t rate = rates[layout->regions->of_cell[cell]];
            counter.cells[cell] = analysis->waves[(word * RATE_COUNT + rate) * cell_count + cell];
        }
        toggle_counter_run(&counter, CLOCKS_PER_WORD);
    }
    double *power = NEW(double, layout->regions->count);
    toggle_counter_take(&counter, SAMPLE_WORDS * CLOCKS_PER_WORD, power);
    toggle_counter_free(&counter);
    return power;
}

static void measure_base(void *context, uint32_t rate, uint32_t worker) {
    (void)worker;
    const Analysis *analysis = context;
    const ScanLayout *layout = analysis->estimate->layout;
    uint8_t *rates = NEW(uint8_t, layout->regions->count);
    memset(rates, (int)rate, layout->regions->count);
    double *power = simulate_rates(analysis, rates);
    double duty = (double)layout->chip->length / pattern_cycles(layout->chip, &layout->mode);
    for (uint32_t region = 0; region < layout->regions->count; region++)
        analysis->estimate->of[region].base[rate] = power[region] * duty;
    free(power);
    free(rates);
}

static void set_neighbours(const Regions *regions, const Indices *centres, uint8_t *rates,
                           uint32_t rate) {
    for (uint32_t i = 0; i < centres->count; i++)
        for (uint32_t region = 0; region < regions->count; region++)
            if (distance(regions->grid, centres->at[i], region) == 1)
                rates[region] = (uint8_t)rate;
}

static void measure_change(void *context, uint32_t item, uint32_t worker) {
    (void)worker;
    const Analysis *analysis = context;
    const Regions *regions = analysis->estimate->layout->regions;
    RegionTables *tables = analysis->estimate->of;
    Indices centres = {0};
    for (uint32_t region = 0; region < regions->count; region++)
        if (region / regions->grid % STRIDE * STRIDE + region % regions->grid % STRIDE == item &&
            tables[region].around_scale > 0)
            PUSH(centres, region);
    if (!centres.count)
        return;
    uint8_t *rates = NEW(uint8_t, regions->count);
    memset(rates, HELD_STEP, regions->count);
    double *held = simulate_rates(analysis, rates);
    for (uint32_t rate = 0; rate < RATE_COUNT; rate++) {
        set_neighbours(regions, &centres, rates, rate);
        double *power = simulate_rates(analysis, rates);
        for (uint32_t i = 0; i < centres.count; i++)
            tables[centres.at[i]].change[rate] = power[centres.at[i]] / held[centres.at[i]] - 1;
        free(power);
    }
    free(held);
    free(rates);
    free(centres.at);
}

Estimate estimate_new(const ScanLayout *layout, Pool *pool) {
    Estimate estimate = {layout, NEW(RegionTables, layout->regions->count)};
    find_watchers(&estimate);
    Analysis analysis = {&estimate, random_waves(layout->circuit->cells.count)};
    pool_run(pool, RATE_COUNT, measure_base, &analysis);
    pool_run(pool, STRIDE * STRIDE, measure_change, &analysis);
    free(analysis.waves);
    return estimate;
}

void estimate_free(Estimate *estimate) {
    for (uint32_t region = 0; estimate->of && region < estimate->layout->regions->count; region++)
        free(estimate->of[region].watchers.at);
    free(estimate->of);
    *estimate = (Estimate){0};
}

static double interpolate(const double *table, double step) {
    step = step < 0 ? 0 : step > RATE_STEPS ? RATE_STEPS : step;
    int below = MIN((int)step, RATE_STEPS - 1);
    return table[below] + (step - below) * (table[below + 1] - table[below]);
}

double estimate_power(const Estimate *estimate, uint32_t region, Activity activity) {
    const RegionTables *tables = &estimate->of[region];
    double rate = (double)activity.own * tables->own_scale;
    double lead = (double)activity.around * tables->around_scale - rate;
    return (1 + interpolate(tables->change, HELD_STEP + lead * RATE_STEPS)) *
           interpolate(tables->base, rate * RATE_STEPS);
}

void estimate_activities(const Estimate *estimate, const int64_t *toggles, Activity *activities) {
    uint32_t count = estimate->layout->regions->count;
    memset(activities, 0, count * sizeof *activities);
    for (uint32_t region = 0; region < count; region++)
        for (uint32_t i = 0; i < estimate->of[region].watchers.count; i++) {
            Watcher watcher = estimate->of[region].watchers.at[i];
            Activity *activity = &activities[watcher.region];
            *(watcher.own ? &activity->own : &activity->around) += toggles[region];
        }
}

/* A cell sees the pattern's transitions that end behind it, and the response's before it. */
static void chain_toggles(const Regions *regions, const Indices *cells, const uint8_t *pattern,
                          const uint8_t *state, int64_t *toggles) {
    int64_t seen = pattern[cells->at[cells->count - 1]] != state[cells->at[0]];
    for (uint32_t i = 1; i < cells->count; i++)
        seen += pattern[cells->at[i - 1]] != pattern[cells->at[i]];
    for (uint32_t i = 0; i < cells->count; i++) {
        if (i)
            seen += (state[cells->at[i - 1]] != state[cells->at[i]]) -
                    (pattern[cells->at[i - 1]] != pattern[cells->at[i]]);
        toggles[regions->of_cell[cells->at[i]]] += seen;
    }
}

void shift_toggles(const ScanLayout *layout, const uint8_t *pattern, const uint8_t *state,
                   int64_t *toggles) {
    memset(toggles, 0, layout->regions->count * sizeof *toggles);
    for (uint32_t chain = 0; chain < layout->chip->chain_count; chain++)
        chain_toggles(layout->regions, &layout->chip->chains[chain].cells, pattern, state, toggles);
}
