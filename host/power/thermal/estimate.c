#include "power/thermal/estimate.h"

#include <math.h>
#include <string.h>

#include "base/random.h"

/* Regions this far apart hardly feel each other, so one simulation measures D for all of them. */
enum { STRIDE = 8 };
/* Of 63 clocks, for each entry of a table. Noise falls only with the root of the time spent. */
enum { SAMPLE_WORDS = 6 };
enum { RATE_COUNT = RATE_STEPS + 1 };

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
            PUSH(estimate->watchers[other], (Watcher){region, {own, !own}});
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
        for (uint32_t radius = 0; radius < regions->grid && tables->own_scale == 0; radius++) {
            tables->own_scale = watch_ring(estimate, cells_in, region, radius, true);
            if (cells_in[region])
                tables->around_scale = watch_ring(estimate, cells_in, region, 1, false);
        }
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
    const Regions *regions = layout->regions;
    Estimate estimate = {
        layout, NEW(RegionTables, regions->count), regions->count,
        duplicate(regions->of_cell, layout->circuit->cells.count, sizeof(uint32_t)),
        NEW(Watchers, regions->count)};
    find_watchers(&estimate);
    Analysis analysis = {&estimate, random_waves(layout->circuit->cells.count)};
    pool_run(pool, RATE_COUNT, measure_base, &analysis);
    pool_run(pool, STRIDE * STRIDE, measure_change, &analysis);
    free(analysis.waves);
    return estimate;
}

void estimate_free(Estimate *estimate) {
    for (uint32_t group = 0; group < estimate->group_count; group++)
        free(estimate->watchers[group].at);
    free(estimate->watchers);
    free(estimate->group_of_cell);
    free(estimate->of);
    *estimate = (Estimate){0};
}

void estimate_activities(const Estimate *estimate, const uint32_t *toggles,
                         RegionActivity *activities) {
    int64_t *sums = NEW(int64_t, estimate->group_count);
    for (uint32_t cell = 0; cell < estimate->layout->circuit->cells.count; cell++)
        sums[estimate->group_of_cell[cell]] += toggles[cell];
    memset(activities, 0, estimate->layout->regions->count * sizeof *activities);
    for (uint32_t group = 0; group < estimate->group_count; group++)
        for (uint32_t i = 0; i < estimate->watchers[group].count; i++) {
            const Watcher *watcher = &estimate->watchers[group].at[i];
            activities[watcher->region].own += sums[group] * watcher->weight.own;
            activities[watcher->region].around += sums[group] * watcher->weight.around;
        }
    free(sums);
}

/* A cell sees the pattern's transitions that end behind it, and the response's before it. */
static void chain_toggles(const Indices *cells, const uint8_t *pattern, const uint8_t *state,
                          uint32_t *toggles) {
    uint32_t seen = pattern[cells->at[cells->count - 1]] != state[cells->at[0]];
    for (uint32_t i = 1; i < cells->count; i++)
        seen += pattern[cells->at[i - 1]] != pattern[cells->at[i]];
    toggles[cells->at[0]] = seen;
    for (uint32_t i = 1; i < cells->count; i++) {
        seen += state[cells->at[i - 1]] != state[cells->at[i]];
        seen -= pattern[cells->at[i - 1]] != pattern[cells->at[i]];
        toggles[cells->at[i]] = seen;
    }
}

void shift_toggles(const Chip *chip, const uint8_t *pattern, const uint8_t *state,
                   uint32_t *toggles) {
    for (uint32_t chain = 0; chain < chip->chain_count; chain++)
        chain_toggles(&chip->chains[chain].cells, pattern, state, toggles);
}
