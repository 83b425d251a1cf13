#include "atpg/backlog.h"

#include "atpg/prover.h"
#include "base/progress.h"

enum { ENGINE_CONFLICTS = 2000, PROVER_CONFLICTS = 300000, SHRINK_CONFLICTS = 10 };
enum { TARGETS_PER_RUN = 256, RUNS_PER_UPDATE = 64 };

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
static void shrink_cube(Backlog *backlog, Engine *engine, uint32_t target) {
    const Cube *best = &backlog->cubes[target];
    for (uint32_t variation = 1, last = backlog->patience;
         variation <= last && best->count > best->forced + 1; variation++) {
        Cube cube;
        Effort effort = {SHRINK_CONFLICTS, variation, best->count + 4};
        if (engine_test(engine, target, effort, &cube) != ANSWER_FOUND || cube.count >= best->count)
            continue;
        backlog_set_cube(backlog, target, cube);
        last = variation + backlog->patience;
    }
}

static void find_cube(Backlog *backlog, Engine *engine, uint32_t target) {
    backlog->waiting[target] = backlog->classes[target] == CLASS_SKIPPED;
    if (backlog->cubes[target].bits || !backlog->waiting[target])
        return;
    Cube cube;
    Answer answer = engine_test(engine, target, (Effort){.conflicts = ENGINE_CONFLICTS}, &cube);
    if (answer == ANSWER_UNDECIDED) {
        Prover *prover = prover_new(backlog->view, target);
        answer = prover_solve(prover, PROVER_CONFLICTS, engine, &cube);
        prover_free(prover);
    }
    if (answer != ANSWER_FOUND) {
        backlog_settle(backlog, target, answer == ANSWER_NONE ? CLASS_REDUNDANT : CLASS_ABORTED);
        return;
    }
    backlog_set_cube(backlog, target, cube);
    shrink_cube(backlog, engine, target);
}

typedef struct {
    Backlog *backlog;
    uint32_t first_run;
} CubeSearch;

/* Neighbouring targets meet the same conflicts. The runs are fixed, so that what the engine
   remembers does not depend on the threads. */
static void find_cubes_in_run(void *context, uint32_t item, uint32_t worker) {
    const CubeSearch *search = context;
    Backlog *backlog = search->backlog;
    uint32_t first = (search->first_run + item) * TARGETS_PER_RUN;
    engine_remember(backlog->engines[worker], true);
    for (uint32_t i = first; i < MIN(first + TARGETS_PER_RUN, backlog->open.count); i++)
        find_cube(backlog, backlog->engines[worker], backlog->open.at[i]);
    engine_remember(backlog->engines[worker], false);
}

void backlog_find_cubes(Backlog *backlog) {
    Progress progress = {.label = "deciding faults"};
    uint32_t runs = DIVIDE_UP(backlog->open.count, TARGETS_PER_RUN);
    for (uint32_t done = 0; done < runs; done += RUNS_PER_UPDATE) {
        progress_update(&progress, (uint64_t)done * TARGETS_PER_RUN, backlog->open.count);
        pool_run(backlog->pool, MIN(runs - done, RUNS_PER_UPDATE), find_cubes_in_run,
                 &(CubeSearch){backlog, done});
    }
    progress_end(&progress);
    forget_settled(backlog);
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
