#include "atpg/fault_list.h"

#include "atpg/prover.h"
#include "base/progress.h"

enum { QUICK_CONFLICTS = 40, ENGINE_CONFLICTS = 2000, PROVER_CONFLICTS = 300000 };
enum { SHRINK_CONFLICTS = 4, SHRINK_WORK = 15000 };
enum { QUICK_RUN = 256, THOROUGH_RUN = 16, RUNS_PER_UPDATE = 64, TARGETS_PER_SAMPLE = 4096 };

FaultList *fault_list_new(const View *view, Pool *pool, uint8_t *classes) {
    FaultList *fault_list = NEW(FaultList, 1);
    *fault_list = (FaultList){.view = view,
                              .pool = pool,
                              .simulator = simulator_new(view, pool),
                              .testability = testability_new(view),
                              .engines = NEW(Engine *, pool_size(pool)),
                              .classes = classes,
                              .cubes = NEW(Cube, view->target_count),
                              .waiting = NEW(bool, view->target_count),
                              .first = NEW(uint32_t, view->target_count)};
    for (uint32_t worker = 0; worker < pool_size(pool); worker++)
        fault_list->engines[worker] = engine_new(fault_list->testability);
    fault_list_refresh(fault_list);
    return fault_list;
}

void fault_list_free(FaultList *fault_list) {
    for (uint32_t worker = 0; worker < pool_size(fault_list->pool); worker++)
        engine_free(fault_list->engines[worker]);
    for (uint32_t target = 0; target < fault_list->view->target_count; target++)
        free((void *)fault_list->cubes[target].bits);
    simulator_free(fault_list->simulator);
    testability_free(fault_list->testability);
    free(fault_list->engines);
    free(fault_list->open.at);
    free(fault_list->cubes);
    free(fault_list->waiting);
    free(fault_list->first);
    free(fault_list);
}

static bool is_open(const FaultList *fault_list, uint32_t target) {
    return fault_list->classes[target] == CLASS_SKIPPED ||
           fault_list->classes[target] == CLASS_ABORTED;
}

void fault_list_refresh(FaultList *fault_list) {
    fault_list->open.count = 0;
    for (uint32_t target = 0; target < fault_list->view->target_count; target++)
        if (is_open(fault_list, target))
            PUSH(fault_list->open, target);
}

static void forget_settled(FaultList *fault_list) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < fault_list->open.count; i++)
        if (is_open(fault_list, fault_list->open.at[i]))
            fault_list->open.at[kept++] = fault_list->open.at[i];
    fault_list->open.count = kept;
}

void fault_list_set_cube(FaultList *fault_list, uint32_t target, Cube cube) {
    cube.bits = duplicate(cube.bits, cube.count, sizeof *cube.bits);
    free((void *)fault_list->cubes[target].bits);
    fault_list->cubes[target] = cube;
}

void fault_list_settle(FaultList *fault_list, uint32_t target, FaultClass fault_class) {
    fault_list->classes[target] = (uint8_t)fault_class;
    fault_list->waiting[target] = false;
}

/* Every care bit is a bit of the image, so other choices get a try for as long as they save some.
 */
static void shrink_cube(FaultList *fault_list, Engine *engine, uint32_t target,
                        uint64_t work_limit) {
    const Cube *best = &fault_list->cubes[target];
    for (uint32_t variation = 1, last = fault_list->patience; variation <= last; variation++) {
        if (best->count <= best->forced + 1 || engine_work(engine) > work_limit)
            return;
        Cube cube;
        Effort effort = {SHRINK_CONFLICTS, variation, best->count + 4};
        if (engine_test(engine, target, effort, &cube) != ANSWER_FOUND || cube.count >= best->count)
            continue;
        fault_list_set_cube(fault_list, target, cube);
        last = variation + fault_list->patience;
    }
}

static void find_cube(FaultList *fault_list, Engine *engine, uint32_t target, Search search) {
    if (fault_list->cubes[target].bits || fault_list->classes[target] != CLASS_SKIPPED)
        return;
    uint64_t work_limit = engine_work(engine) + SHRINK_WORK;
    Cube cube;
    Effort effort = {.conflicts = search == SEARCH_QUICK ? QUICK_CONFLICTS : ENGINE_CONFLICTS};
    Answer answer = engine_test(engine, target, effort, &cube);
    if (answer == ANSWER_UNDECIDED && search == SEARCH_THOROUGH) {
        Prover *prover = prover_new(fault_list->view, target);
        answer = prover_solve(prover, PROVER_CONFLICTS, engine, &cube);
        prover_free(prover);
    }
    if (answer == ANSWER_FOUND) {
        fault_list_set_cube(fault_list, target, cube);
        shrink_cube(fault_list, engine, target, work_limit);
    } else if (answer == ANSWER_NONE || search == SEARCH_THOROUGH) {
        fault_list_settle(fault_list, target,
                          answer == ANSWER_NONE ? CLASS_REDUNDANT : CLASS_ABORTED);
    }
}

typedef struct {
    FaultList *fault_list;
    Search search;
    uint32_t stride, run_length, first_run;
} Runs;

/* Neighbouring targets meet the same conflicts. The runs are fixed, so that what the engine
   remembers does not depend on the threads. */
static void find_cubes_in_run(void *context, uint32_t item, uint32_t worker) {
    const Runs *runs = context;
    FaultList *fault_list = runs->fault_list;
    uint32_t first = (runs->first_run + item) * runs->run_length;
    engine_remember(fault_list->engines[worker], true);
    for (uint32_t i = first; i < MIN(first + runs->run_length, fault_list->open.count);
         i += runs->stride) {
        uint32_t target = fault_list->open.at[i];
        find_cube(fault_list, fault_list->engines[worker], target, runs->search);
        fault_list->waiting[target] =
            fault_list->cubes[target].bits && fault_list->classes[target] == CLASS_SKIPPED;
    }
    engine_remember(fault_list->engines[worker], false);
}

void fault_list_find_cubes(FaultList *fault_list, Search search, uint32_t stride) {
    Progress progress = {.label = "deciding faults"};
    uint32_t length = stride * (search == SEARCH_QUICK ? QUICK_RUN : THOROUGH_RUN);
    uint32_t runs = DIVIDE_UP(fault_list->open.count, length);
    for (uint32_t done = 0; done < runs; done += RUNS_PER_UPDATE) {
        progress_update(&progress, (uint64_t)done * length, fault_list->open.count);
        pool_run(fault_list->pool, MIN(runs - done, RUNS_PER_UPDATE), find_cubes_in_run,
                 &(Runs){fault_list, search, stride, length, done});
    }
    progress_end(&progress);
    forget_settled(fault_list);
}

uint32_t fault_list_next_stride(const FaultList *fault_list, uint32_t stride) {
    return MAX(MIN(stride / 2, fault_list->open.count / TARGETS_PER_SAMPLE), 1);
}

void fault_list_drop(FaultList *fault_list, const Lanes *value, const Lanes *care, uint32_t count) {
    forget_settled(fault_list);
    if (!fault_list->open.count)
        return;
    simulator_load(fault_list->simulator, value, care, count);
    simulator_first(fault_list->simulator, fault_list->open.at, fault_list->open.count,
                    fault_list->first);
    for (uint32_t i = 0; i < fault_list->open.count; i++)
        if (fault_list->first[i] != NONE)
            fault_list_settle(fault_list, fault_list->open.at[i], CLASS_DETECTED);
    forget_settled(fault_list);
}

void fault_list_drop_lanes(FaultList *fault_list, const Lanes *detects, const Lanes *chosen) {
    for (uint32_t i = 0; i < fault_list->open.count; i++)
        if (lanes_meet(&detects[i], chosen))
            fault_list_settle(fault_list, fault_list->open.at[i], CLASS_DETECTED);
    forget_settled(fault_list);
}

uint32_t fault_list_worth(const FaultList *fault_list, uint32_t target) {
    return fault_list->cubes[target].count + 1;
}
