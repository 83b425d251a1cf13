#include "atpg/fault_list.h"

#include <string.h>

#include "atpg/prover.h"
#include "base/progress.h"

enum {
    /* Few, since a target that needs more is often detected by another's pattern before long. */
    QUICK_CONFLICTS = 40,
    /* The engine starts at no cost, but on a long search CaDiCaL repays its clauses. */
    ENGINE_CONFLICTS = 2000,
    /* Bounds the time that one fault can take. Beyond it the fault is aborted. */
    PROVER_CONFLICTS = 300000,
    /* A smaller cube is only a gain, so one that does not come easily is not pursued. */
    SHRINK_CONFLICTS = 4,
    /* Propagations for one target and each step of patience, so that large cones do not make
       shrinking the main cost. */
    SHRINK_WORK = 5000,
    /* A search sets a few inputs that its cube then does without. */
    SHRINK_SPARE_INPUTS = 4,
    /* Targets that share learned clauses. Longer runs share more; hard targets get short ones, so
       that the threads end together. */
    QUICK_RUN = 256,
    THOROUGH_RUN = 16,
    /* Threads wait for each other at every update of the progress line. */
    RUNS_PER_UPDATE = 64,
    /* A smaller sample wastes fewer cubes, but gives compaction less to choose from. */
    TARGETS_PER_SAMPLE = 4096,
    /* A cube of so few bits seldom costs any: it shares them with larger ones, or luck meets it. */
    CHEAP_BITS = 20,
    /* Taken for a target that random patterns miss, until it has a cube. Most have 30 to 50. */
    HARD_BITS = 40,
};

FaultList *fault_list_new(const View *view, Pool *pool, const TargetStatus *known) {
    FaultList *fault_list = NEW(FaultList, 1);
    *fault_list = (FaultList){.view = view,
                              .pool = pool,
                              .simulator = simulator_new(view, pool),
                              .testability = testability_new(view),
                              .engines = NEW(Engine *, pool_size(pool)),
                              .status = known ? duplicate(known, view->target_count, sizeof *known)
                                              : NEW(TargetStatus, view->target_count),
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
    free((void *)fault_list->status);
    free(fault_list->open.at);
    free(fault_list->cubes);
    free(fault_list->waiting);
    free(fault_list->first);
    free(fault_list);
}

TargetStatus *fault_list_snapshot(const FaultList *fault_list) {
    return duplicate(fault_list->status, fault_list->view->target_count, sizeof(TargetStatus));
}

static bool is_open(const FaultList *fault_list, uint32_t target) {
    return fault_list->status[target] == TARGET_OPEN ||
           fault_list->status[target] == TARGET_ABORTED;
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

static void settle(FaultList *fault_list, uint32_t target, TargetStatus status) {
    /* A proof of redundancy is final, and no target with a cube can have one. */
    INVARIANT(fault_list->status[target] != TARGET_REDUNDANT);
    INVARIANT(status != TARGET_REDUNDANT || !fault_list->cubes[target].bits);
    ((TargetStatus *)fault_list->status)[target] = status;
    fault_list->waiting[target] = false;
}

void fault_list_detect(FaultList *fault_list, uint32_t target) {
    settle(fault_list, target, TARGET_DETECTED);
}

void fault_list_reopen(FaultList *fault_list, uint32_t target) {
    INVARIANT(fault_list->status[target] == TARGET_DETECTED);
    settle(fault_list, target, TARGET_OPEN);
}

void fault_list_undo_detections(FaultList *fault_list, const TargetStatus *known) {
    for (uint32_t target = 0; target < fault_list->view->target_count; target++)
        if (fault_list->status[target] == TARGET_DETECTED)
            settle(fault_list, target, known[target]);
    fault_list_refresh(fault_list);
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
        Effort effort = {SHRINK_CONFLICTS, variation, best->count + SHRINK_SPARE_INPUTS};
        if (engine_test(engine, target, effort, &cube) != ANSWER_FOUND || cube.count >= best->count)
            continue;
        fault_list_set_cube(fault_list, target, cube);
        last = variation + fault_list->patience;
    }
}

static void find_cube(FaultList *fault_list, Engine *engine, uint32_t target, Search search) {
    if (fault_list->cubes[target].bits || fault_list->status[target] != TARGET_OPEN)
        return;
    uint64_t work_limit = engine_work(engine) + (uint64_t)SHRINK_WORK * fault_list->patience;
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
        settle(fault_list, target, answer == ANSWER_NONE ? TARGET_REDUNDANT : TARGET_ABORTED);
    }
}

typedef struct {
    FaultList *fault_list;
    Search search;
    const Indices *targets;
    uint32_t run_length, first_run;
} Runs;

/* Neighbouring targets meet the same conflicts. The runs are fixed, so that what the engine
   remembers does not depend on the threads. */
static void find_cubes_in_run(void *context, uint32_t item, uint32_t worker) {
    const Runs *runs = context;
    FaultList *fault_list = runs->fault_list;
    uint32_t first = (runs->first_run + item) * runs->run_length;
    engine_remember(fault_list->engines[worker], true);
    for (uint32_t i = first; i < MIN(first + runs->run_length, runs->targets->count); i++) {
        uint32_t target = runs->targets->at[i];
        find_cube(fault_list, fault_list->engines[worker], target, runs->search);
        fault_list->waiting[target] =
            fault_list->cubes[target].bits && fault_list->status[target] == TARGET_OPEN;
    }
    engine_remember(fault_list->engines[worker], false);
}

/* The simulator shares no code with the engine, so this is a second opinion on every cube. */
static bool waiting_cubes_detect(const FaultList *fault_list) {
    const View *view = fault_list->view;
    Simulator *simulator = simulator_new(view, NULL);
    Lanes *value = NEW(Lanes, view->input_count), *care = NEW(Lanes, view->input_count);
    bool all = true;
    for (uint32_t next = 0; next < fault_list->open.count;) {
        uint32_t targets[LANE_COUNT], count = 0;
        memset(value, 0, view->input_count * sizeof *value);
        memset(care, 0, view->input_count * sizeof *care);
        for (; next < fault_list->open.count && count < LANE_COUNT; next++) {
            uint32_t target = fault_list->open.at[next];
            if (!fault_list->waiting[target])
                continue;
            const Cube *cube = &fault_list->cubes[target];
            for (const Literal *bit = cube->bits; bit < cube->bits + cube->count; bit++) {
                bit_put(value[literal_input(*bit)].word, count, literal_value(*bit));
                bit_put(care[literal_input(*bit)].word, count, true);
            }
            targets[count++] = target;
        }
        Lanes detects[LANE_COUNT];
        simulator_load(simulator, value, care, count);
        simulator_detect(simulator, targets, count, detects);
        for (uint32_t lane = 0; lane < count; lane++)
            all &= bit_get(detects[lane].word, lane);
    }
    free(value);
    free(care);
    simulator_free(simulator);
    return all;
}

bool fault_list_is_due(const FaultList *fault_list, uint32_t target) {
    return !fault_list->only_hard || fault_list->missed[target] >= fault_list->hard_missed;
}

/* One in every `stride` of the open targets that are not left to luck. */
static Indices due_targets(const FaultList *fault_list, uint32_t stride) {
    Indices due = {0};
    for (uint32_t i = 0, seen = 0; i < fault_list->open.count; i++) {
        uint32_t target = fault_list->open.at[i];
        if (fault_list_is_due(fault_list, target) && seen++ % stride == 0)
            PUSH(due, target);
    }
    return due;
}

void fault_list_find_cubes(FaultList *fault_list, Search search, uint32_t stride) {
    Progress progress = {.label = "deciding faults"};
    Indices due = due_targets(fault_list, stride);
    uint32_t length = search == SEARCH_QUICK ? QUICK_RUN : THOROUGH_RUN;
    uint32_t runs = DIVIDE_UP(due.count, length);
    for (uint32_t done = 0; done < runs; done += RUNS_PER_UPDATE) {
        progress_update(&progress, (uint64_t)done * length, due.count);
        pool_run(fault_list->pool, MIN(runs - done, RUNS_PER_UPDATE), find_cubes_in_run,
                 &(Runs){fault_list, search, &due, length, done});
    }
    progress_end(&progress);
    free(due.at);
    forget_settled(fault_list);
    INVARIANT(waiting_cubes_detect(fault_list));
}

static void work_off_due(FaultList *fault_list, bool filled, void (*cover)(void *context),
                         void *context) {
    for (uint32_t stride = NONE; stride > 1;) {
        Indices due = due_targets(fault_list, 1);
        stride = filled ? MAX(MIN(stride / 2, due.count / TARGETS_PER_SAMPLE), 1) : 1;
        free(due.at);
        fault_list_find_cubes(fault_list, SEARCH_QUICK, stride);
        cover(context);
    }
}

void fault_list_work_off(FaultList *fault_list, bool filled, void (*cover)(void *context),
                         void *context) {
    fault_list->only_hard = fault_list->missed;
    if (fault_list->only_hard)
        work_off_due(fault_list, filled, cover, context);
    fault_list->only_hard = false;
    work_off_due(fault_list, filled, cover, context);
    fault_list_find_cubes(fault_list, SEARCH_THOROUGH, 1);
    cover(context);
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
            fault_list_detect(fault_list, fault_list->open.at[i]);
    forget_settled(fault_list);
}

void fault_list_drop_lanes(FaultList *fault_list, const Lanes *detects, const Lanes *chosen) {
    for (uint32_t i = 0; i < fault_list->open.count; i++)
        if (lanes_meet(&detects[i], chosen))
            fault_list_detect(fault_list, fault_list->open.at[i]);
    forget_settled(fault_list);
}

uint32_t fault_list_worth(const FaultList *fault_list, uint32_t target) {
    uint32_t bits = fault_list->cubes[target].count;
    if (fault_list->by_faults)
        return fault_list->view->targets[target].size;
    if (!fault_list->missed)
        return bits + 1;
    if (!bits && fault_list->missed[target] >= fault_list->hard_missed)
        bits = HARD_BITS;
    return bits - MIN(bits, CHEAP_BITS) + 1;
}
