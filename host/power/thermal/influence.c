/* Measures where the power goes that a group of scan cells causes. All cells toggle at random, and
   one group after the other toggles in just the clocks in which it would have rested. */
#include <math.h>
#include <string.h>

#include "base/random.h"
#include "power/thermal/estimate.h"

/* Each group costs a simulation of so many words, so larger designs put neighbouring cells into one
   group. Background and probe share their random waves, which lets a short sample do. */
enum { SAMPLE_WORDS = 3, MOST_GROUPS = 2048 };
static const uint64_t EVERY_CLOCK = 0xaaaaaaaaaaaaaaaa;
/* A region does not watch a group that has less than this share of its largest effect there. */
static const double LEAST_SHARE = 0.03;

typedef struct {
    Estimate *estimate;
    uint64_t *waves; /* [word][cell] */
    double *background;
} Probe;

static uint64_t wave_of_toggles(uint64_t toggles) {
    for (int shift = 1; shift < 64; shift *= 2)
        toggles ^= toggles << shift;
    return toggles;
}

/* A quarter of all clocks toggle a cell. */
static uint64_t *background_waves(size_t count) {
    uint64_t *waves = NEW(uint64_t, count);
    Random random = {2};
    for (size_t i = 0; i < count; i++) {
        uint64_t half = random_next(&random), start = random_next(&random) & 1;
        waves[i] = wave_of_toggles((half & random_next(&random) & ~(uint64_t)1) | start);
    }
    return waves;
}

/* Each region's loads. The caller frees them. */
static double *simulate(const Probe *probe, uint32_t busy_group) {
    const ScanLayout *layout = probe->estimate->layout;
    ToggleCounter counter = toggle_counter_new(layout);
    size_t cells = layout->circuit->cells.count;
    for (size_t word = 0; word < SAMPLE_WORDS; word++) {
        for (size_t cell = 0; cell < cells; cell++)
            counter.cells[cell] =
                probe->waves[word * cells + cell] ^
                (probe->estimate->group_of_cell[cell] == busy_group ? EVERY_CLOCK : 0);
        toggle_counter_run(&counter, CLOCKS_PER_WORD);
    }
    double *loads = NEW(double, layout->regions->count);
    toggle_counter_take(&counter, 1, loads);
    toggle_counter_free(&counter);
    return loads;
}

static void probe_group(void *context, uint32_t group, uint32_t worker) {
    (void)worker;
    const Probe *probe = context;
    uint32_t count = probe->estimate->layout->regions->count;
    double *effect = simulate(probe, group), most = 0;
    for (uint32_t region = 0; region < count; region++)
        most = fmax(most, effect[region] -= probe->background[region]);
    for (uint32_t region = 0; region < count; region++)
        if (effect[region] > LEAST_SHARE * most)
            PUSH(probe->estimate->watchers[group], (Watcher){region, {(int64_t)effect[region], 0}});
    free(effect);
}

/* So that r is 1 when all cells toggle in every shift. */
static void set_scales(Estimate *estimate) {
    const ScanLayout *layout = estimate->layout;
    uint32_t *always = NEW(uint32_t, layout->circuit->cells.count);
    RegionActivity *most = NEW(RegionActivity, layout->regions->count);
    for (uint32_t cell = 0; cell < layout->circuit->cells.count; cell++)
        always[cell] = layout->chip->length;
    estimate_activities(estimate, always, most);
    for (uint32_t region = 0; region < layout->regions->count; region++)
        estimate->of[region].own_scale = most[region].own ? 1 / (double)most[region].own : 0;
    free(always);
    free(most);
}

Estimate estimate_by_influence(const Estimate *tables, Pool *pool) {
    const ScanLayout *layout = tables->layout;
    uint32_t cells = layout->circuit->cells.count, size = DIVIDE_UP(cells, MOST_GROUPS), next = 0;
    uint32_t groups = DIVIDE_UP(cells, size);
    Estimate estimate = {layout, NEW(RegionTables, layout->regions->count), groups,
                         NEW(uint32_t, cells), NEW(Watchers, groups)};
    for (uint32_t chain = 0; chain < layout->chip->chain_count; chain++)
        for (uint32_t i = 0; i < layout->chip->chains[chain].cells.count; i++)
            estimate.group_of_cell[layout->chip->chains[chain].cells.at[i]] = next++ / size;
    for (uint32_t region = 0; region < layout->regions->count; region++)
        memcpy(estimate.of[region].base, tables->of[region].base, sizeof tables->of->base);
    Probe probe = {&estimate, background_waves((size_t)SAMPLE_WORDS * cells), NULL};
    probe.background = simulate(&probe, NONE);
    pool_run(pool, groups, probe_group, &probe);
    free(probe.waves);
    free(probe.background);
    set_scales(&estimate);
    return estimate;
}
