#include "atpg/backlog.h"

#include "atpg/prover.h"
#include "base/progress.h"

enum { QUICK_CONFLICTS = 40, ENGINE_CONFLICTS = 2000, PROVER_CONFLICTS = 300000 };
enum { SHRINK_CONFLICTS = 4, SHRINK_WORK = 15000 };
enum { QUICK_RUN = 256, THOROUGH_RUN = 16, RUNS_PER_UPDATE = 64, TARGETS_PER_SAMPLE = 4096 };

Backlog *backlog_new(const View *view, Pool *pool, uint8_t *classes) {
    Backlog *backlog = NEW(Backlog, 1);
    *backlog = (Backlog){.view = view,
                         .pool = pool,
                         .simulator = simulator_new(view, pool),
                         .guide = guide_new(view),
                         .engines = NEW(Engine *, pool_size(pool)),
                         .classes = classes,
                         .cubes = NEW(Cube, view->target_count),
                         .waiting = NEW(bool, view->target_count),
                         .first = NEW(uint32_t, view->target_count)};
    for (uint32_t worker = 0; worker < pool_size(pool); worker++)
        backlog->engines[worker] = engine_new(backlog->guide);
    backlog_refresh(backlog);
    return backlog;
}

void backlog_free(Backlog *backlog) {
    for (uint32_t worker = 0; worker < pool_size(backlog->pool); worker++)
        engine_free(backlog->engines[worker]);
    for (uint32_t target = 0; target < backlog->view->target_count; target++)
        free((void *)backlog->cubes[target].bits);
    simulator_free(backlog->simulator);
    guide_free(backlog->guide);
    free(backlog->engines);
    free(backlog->open.at);
    free(backlog->cubes);
    free(backlog->waiting);
    free(backlog->first);
    free(backlog);
}

static bool is_open(const Backlog *backlog, uint32_t target) {
    return backlog->classes[target] == CLASS_SKIPPED || backlog->classes[target] == CLASS_ABORTED;
}

void backlog_refresh(Backlog *backlog) {
    backlog->open.count = 0;
    for (uint32_t target = 0; target < backlog->view->target_count; target++)
        if (is_open(backlog, target))
            PUSH(backlog->open, target);
}

static void forget_settled(Backlog *backlog) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < backlog->open.count; i++)
        if (is_open(backlog, backlog->open.at[i]))
            backlog->open.at[kept++] = backlog->open.at[i];
    backlog->open.count = kept;
}

void backlog_set_cube(Backlog *backlog, uint32_t target, Cube cube) {
    cube.bits = duplicate(cube.bits, cube.count, sizeof *cube.bits);
    free((void *)backlog->cubes[target].bits);
    backlog->cubes[target] = cube;
}

void backlog_settle(Backlog *backlog, uint32_t target, FaultClass fault_class) {
    backlog->classes[target] = (uint8_t)fault_class;
    backlog->waiting[target] = false;
}

/* Every care bit is a bit of the image, so other choices get a try for as long as they save some.
 */
static void shrink_cube(Backlog *backlog, Engine *engine, uint32_t target, uint64_t work_limit) {
    const Cube *best = &backlog->cubes[target];
    for (uint32_t variation = 1, last = backlog->patience; variation <= last; variation++) {
        if (best->count <= best->forced + 1 || engine_work(engine) > work_limit)
            return;
        Cube cube;
        Effort effort = {SHRINK_CONFLICTS, variation, best->count + 4};
        if (engine_test(engine, target, effort, &cube) != ANSWER_FOUND || cube.count >= best->count)
            continue;
        backlog_set_cube(backlog, target, cube);
        last = variation + backlog->patience;
    }
}

static void find_cube(Backlog *backlog, Engine *engine, uint32_t target, Search search) {
    if (backlog->cubes[target].bits || backlog->classes[target] != CLASS_SKIPPED)
        return;
    uint64_t work_limit = engine_work(engine) + SHRINK_WORK;
    Cube cube;
    Effort effort = {.conflicts = search == SEARCH_QUICK ? QUICK_CONFLICTS : ENGINE_CONFLICTS};
    Answer answer = engine_test(engine, target, effort, &cube);
    if (answer == ANSWER_UNDECIDED && search == SEARCH_THOROUGH) {
        Prover *prover = prover_new(backlog->view, target);
        answer = prover_solve(prover, PROVER_CONFLICTS, engine, &cube);
        prover_free(prover);
    }
    if (answer == ANSWER_FOUND) {
        backlog_set_cube(backlog, target, cube);
        shrink_cube(backlog, engine, target, work_limit);
    } else if (answer == ANSWER_NONE || search == SEARCH_THOROUGH) {
        backlog_settle(backlog, target, answer == ANSWER_NONE ? CLASS_REDUNDANT : CLASS_ABORTED);
    }
}

typedef struct {
    Backlog *backlog;
    Search search;
    uint32_t stride, run_length, first_run;
} Runs;

/* Neighbouring targets meet the same conflicts. The runs are fixed, so that what the engine
   remembers does not depend on the threads. */
static void find_cubes_in_run(void *context, uint32_t item, uint32_t worker) {
    const Runs *runs = context;
    Backlog *backlog = runs->backlog;
    uint32_t first = (runs->first_run + item) * runs->run_length;
    engine_remember(backlog->engines[worker], true);
    for (uint32_t i = first; i < MIN(first + runs->run_length, backlog->open.count);
         i += runs->stride) {
        uint32_t target = backlog->open.at[i];
        find_cube(backlog, backlog->engines[worker], target, runs->search);
        backlog->waiting[target] =
            backlog->cubes[target].bits && backlog->classes[target] == CLASS_SKIPPED;
    }
    engine_remember(backlog->engines[worker], false);
}

void backlog_find_cubes(Backlog *backlog, Search search, uint32_t stride) {
    Progress progress = {.label = "deciding faults"};
    uint32_t length = stride * (search == SEARCH_QUICK ? QUICK_RUN : THOROUGH_RUN);
    uint32_t runs = DIVIDE_UP(backlog->open.count, length);
    for (uint32_t done = 0; done < runs; done += RUNS_PER_UPDATE) {
        progress_update(&progress, (uint64_t)done * length, backlog->open.count);
        pool_run(backlog->pool, MIN(runs - done, RUNS_PER_UPDATE), find_cubes_in_run,
                 &(Runs){backlog, search, stride, length, done});
    }
    progress_end(&progress);
    forget_settled(backlog);
}

uint32_t backlog_next_stride(const Backlog *backlog, uint32_t stride) {
    return MAX(MIN(stride / 2, backlog->open.count / TARGETS_PER_SAMPLE), 1);
}

void backlog_drop(Backlog *backlog, const Lanes *value, const Lanes *care, uint32_t count) {
    forget_settled(backlog);
    if (!backlog->open.count)
        return;
    simulator_load(backlog->simulator, value, care, count);
    simulator_first(backlog->simulator, backlog->open.at, backlog->open.count, backlog->first);
    for (uint32_t i = 0; i < backlog->open.count; i++)
        if (backlog->first[i] != NONE)
            backlog_settle(backlog, backlog->open.at[i], CLASS_DETECTED);
    forget_settled(backlog);
}

void backlog_drop_lanes(Backlog *backlog, const Lanes *detects, const Lanes *chosen) {
    for (uint32_t i = 0; i < backlog->open.count; i++) {
        uint64_t common = 0;
        for (int w = 0; w < LANE_WORDS; w++)
            common |= detects[i].word[w] & chosen->word[w];
        if (common)
            backlog_settle(backlog, backlog->open.at[i], CLASS_DETECTED);
    }
    forget_settled(backlog);
}

uint32_t backlog_worth(const Backlog *backlog, uint32_t target) {
    return backlog->cubes[target].count + 1;
}
