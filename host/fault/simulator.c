/* Chooses a kernel, groups the targets by tree and shares the trees out among threads. */
#include "fault/simulator.h"

#include <string.h>

#include "fault/kernel.h"

enum {
    LEAST_PARALLEL_TARGETS = 512, /* Fewer take less time than waking a thread. */
    CACHE_LINE = 64,
};

typedef struct {
    Workspace space;
    void *blocks[3];
    size_t node_bytes; /* The layout that `value_at` was made for; 0 before the first. */
} Worker;

struct Simulator {
    Forest forest;
    Pool *pool;
    const Kernel *wide, *kernel;
    GoodValues good;
    void *good_block;
    Worker *workers;

    Query query;
    uint32_t *head;     /* For each tree, its first position in the query, or NONE. */
    uint64_t *in_query; /* A bit for each tree, to list them in order. */
    Indices next, trees;
};

static bool processor_has(const Kernel *kernel) {
#ifdef __x86_64__
    if (kernel == &kernel_avx512)
        return kernel->words && __builtin_cpu_supports("avx512f");
    if (kernel == &kernel_avx2)
        return kernel->words && __builtin_cpu_supports("avx2");
#endif
    return kernel->words;
}

static const Kernel *widest_kernel(void) {
    const char *limit = getenv("LBIST_SIMD");
    bool portable = limit && strcmp(limit, "portable") == 0;
    bool avx2 = limit && strcmp(limit, "avx2") == 0;
    if (!portable && !avx2 && processor_has(&kernel_avx512))
        return &kernel_avx512;
    return !portable && processor_has(&kernel_avx2) ? &kernel_avx2 : &kernel_portable;
}

const char *simulator_instructions(void) {
    const Kernel *kernel = widest_kernel();
    return kernel == &kernel_avx512 ? "avx512" : kernel == &kernel_avx2 ? "avx2" : "portable";
}

/* Two words for every node, on a cache line. They are not zeroed: most are never used, and their
   pages then cost nothing. */
static void *allocate_values(const View *view, void **block) {
    *block = reallocate(NULL, 2 * (size_t)view->node_count + 1, sizeof(Lanes));
    return (char *)*block + (CACHE_LINE - (uintptr_t)*block % CACHE_LINE);
}

Simulator *simulator_new(const View *view, Pool *pool) {
    Simulator *simulator = NEW(Simulator, 1);
    simulator->forest = forest_new(view);
    simulator->pool = pool;
    simulator->wide = simulator->kernel = widest_kernel();
    simulator->good.forest = &simulator->forest;
    simulator->good.values = allocate_values(view, &simulator->good_block);
    simulator->workers = NEW(Worker, pool_size(pool));
    uint32_t trees = simulator->forest.tree_start.count;
    simulator->head = memset(NEW(uint32_t, trees), 0xff, trees * sizeof(uint32_t));
    simulator->in_query = NEW(uint64_t, WORDS_FOR(trees));
    return simulator;
}

void simulator_free(Simulator *simulator) {
    if (!simulator)
        return;
    for (uint32_t i = 0; i < pool_size(simulator->pool); i++) {
        Workspace *space = &simulator->workers[i].space;
        for (size_t b = 0; b < COUNT_OF(simulator->workers[i].blocks); b++)
            free(simulator->workers[i].blocks[b]);
        free(space->doubt_at);
        free(space->doubted);
        free(space->relevant);
        free(space->value_at);
        free(space->changed);
        free(space->queue);
        free(space->queue_words);
        free(space->flipped);
        free(space->visited);
        free(space->excited.at);
    }
    forest_free(&simulator->forest);
    free(simulator->good_block);
    free(simulator->workers);
    free(simulator->head);
    free(simulator->in_query);
    free(simulator->next.at);
    free(simulator->trees.at);
    free(simulator);
}

void simulator_load(Simulator *simulator, const Lanes *value, const Lanes *care, uint32_t count) {
    INVARIANT(count <= LANE_COUNT);
    simulator->kernel = count <= 64 ? &kernel_narrow : simulator->wide;
    simulator->good.observed = NULL;
    simulator->good.three_valued = care != NULL;
    for (uint32_t w = 0; w < LANE_WORDS; w++)
        simulator->good.loaded.word[w] = count > 64 * w ? low_bits(count - 64 * w) : 0;
    simulator->kernel->simulate_good(&simulator->good, value, care);
}

void simulator_observe(Simulator *simulator, const Lanes *observed) {
    simulator->good.observed = observed;
}

/* Lanes that were not loaded hold anything. */
static inline Lanes read_literal(const Simulator *simulator, Literal literal) {
    const GoodValues *good = &simulator->good;
    size_t index = forest_literal(&simulator->forest, literal) >> !good->three_valued;
    const uint64_t *words = (uint64_t *)good->values + simulator->kernel->words * index;
    uint64_t invert = !good->three_valued && literal_is_inverted(literal) ? UINT64_MAX : 0;
    Lanes lanes;
    for (uint32_t w = 0; w < LANE_WORDS; w++)
        lanes.word[w] = words[w] ^ invert;
    return lanes;
}

Lanes simulator_true(const Simulator *simulator, Literal literal) {
    Lanes lanes = read_literal(simulator, literal);
    for (uint32_t w = 0; w < LANE_WORDS; w++)
        lanes.word[w] &= simulator->good.loaded.word[w];
    return lanes;
}

Lanes simulator_opposite(const Simulator *simulator, Literal a, Literal b) {
    Lanes lanes = read_literal(simulator, a), not_a = read_literal(simulator, literal_not(a));
    Lanes is_b = read_literal(simulator, b), not_b = read_literal(simulator, literal_not(b));
    for (uint32_t w = 0; w < LANE_WORDS; w++)
        lanes.word[w] = ((lanes.word[w] & not_b.word[w]) | (not_a.word[w] & is_b.word[w])) &
                        simulator->good.loaded.word[w];
    return lanes;
}

static void allocate_workspace(Worker *worker, const Forest *forest) {
    uint32_t nodes = forest->view->node_count;
    Workspace *space = &worker->space;
    space->value_at = NEW(const void *, nodes);
    space->faulty = allocate_values(forest->view, &worker->blocks[0]);
    space->changed = NEW(uint32_t, nodes);
    space->queue = allocate_aligned(WORDS_FOR(nodes), sizeof(uint64_t));
    space->queue_words = allocate_aligned(WORDS_FOR(WORDS_FOR(nodes)), sizeof(uint64_t));
    space->flips = allocate_values(forest->view, &worker->blocks[1]);
    space->doubts = allocate_values(forest->view, &worker->blocks[2]);
    space->doubt_at = NEW(uint32_t, nodes);
    space->doubted = NEW(uint32_t, nodes);
    space->relevant = NEW(uint64_t, WORDS_FOR(nodes));
    space->flipped = allocate_aligned(WORDS_FOR(forest->largest_tree), sizeof(uint64_t));
    space->visited = NEW(uint32_t, nodes);
}

static Workspace *ready_workspace(const Simulator *simulator, Worker *worker) {
    size_t node_bytes = simulator->kernel->words * sizeof(uint64_t) << simulator->good.three_valued;
    if (worker->node_bytes == 0)
        allocate_workspace(worker, &simulator->forest);
    if (worker->node_bytes != node_bytes)
        for (uint32_t node = 0; node < simulator->forest.view->node_count; node++)
            worker->space.value_at[node] = (char *)simulator->good.values + node * node_bytes;
    worker->node_bytes = node_bytes;
    memset(worker->space.doubts, 0, 2 * sizeof(Lanes)); /* The entry that nodes share. */
    return &worker->space;
}

/* What kernel.h promises between jobs. */
static bool workspace_is_clean(const Simulator *simulator, const Worker *worker) {
    const Workspace *space = &worker->space;
    const char *good = simulator->good.values;
    for (uint32_t node = 0; worker->node_bytes && node < simulator->forest.view->node_count; node++)
        if (space->value_at[node] != good + node * worker->node_bytes || space->doubt_at[node] ||
            bit_get(space->queue, node) || bit_get(space->relevant, node))
            return false;
    return true;
}

static void simulate_trees(void *context, uint32_t job, uint32_t worker) {
    const Simulator *simulator = context;
    Workspace *space = ready_workspace(simulator, &simulator->workers[worker]);
    uint32_t first = job * TREES_PER_JOB;
    simulator->kernel->simulate_trees(&simulator->good, space, &simulator->query,
                                      simulator->trees.at + first,
                                      MIN(TREES_PER_JOB, simulator->trees.count - first));
}

static void run_query(Simulator *simulator, Query query, uint32_t count) {
    RESERVE(simulator->next, (size_t)count + 1);
    simulator->trees.count = 0;
    for (uint32_t position = 0; position < count; position++) {
        INVARIANT(query.targets[position] < simulator->forest.view->target_count);
        uint32_t tree = simulator->forest.probes[query.targets[position]].tree;
        if (tree == NONE)
            continue;
        bit_put(simulator->in_query, tree, true);
        simulator->next.at[position] = simulator->head[tree];
        simulator->head[tree] = position;
    }
    for (uint32_t w = 0; w < WORDS_FOR(simulator->forest.tree_start.count); w++)
        for (uint64_t *bits = &simulator->in_query[w]; *bits; *bits &= *bits - 1)
            PUSH(simulator->trees, 64 * w + lowest_one(*bits));
    simulator->query = query;
    simulator->query.head = simulator->head;
    simulator->query.next = simulator->next.at;
    pool_run(count < LEAST_PARALLEL_TARGETS ? NULL : simulator->pool,
             DIVIDE_UP(simulator->trees.count, TREES_PER_JOB), simulate_trees, simulator);
    for (uint32_t i = 0; i < simulator->trees.count; i++)
        simulator->head[simulator->trees.at[i]] = NONE;
    INVARIANT(workspace_is_clean(simulator, &simulator->workers[0]));
}

void simulator_detect(Simulator *simulator, const uint32_t *targets, uint32_t count, Lanes *lanes) {
    for (uint32_t i = 0; i < count; i++)
        lanes[i] = (Lanes){{0}};
    run_query(simulator, (Query){.targets = targets, .lanes = lanes}, count);
}

void simulator_first(Simulator *simulator, const uint32_t *targets, uint32_t count,
                     uint32_t *first) {
    for (uint32_t i = 0; i < count; i++)
        first[i] = NONE;
    run_query(simulator, (Query){.targets = targets, .first = first}, count);
}

void simulator_digest(Simulator *simulator, const uint32_t *targets, uint32_t count,
                      const uint64_t *weights, uint64_t *digests) {
    INVARIANT(!simulator->good.three_valued);
    run_query(simulator, (Query){.targets = targets, .digests = digests, .weights = weights},
              count);
}
