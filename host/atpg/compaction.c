#include "atpg/compaction.h"

enum {
    /* Tried side by side against one state of the pattern. More keep the threads busy, but each
       accepted trial spoils some of the others. */
    TRIALS_PER_ROUND = 24,
    /* A target that resists this pattern is cheaper in a later one. */
    TRIAL_CONFLICTS = 4,
    /* Added to a trial's bits, so that a nearly free one does not outrank every valuable one. */
    TRIAL_OVERHEAD_BITS = 2,
    HOPELESS = 1 << 20, /* More clashes than any cube has bits. */
};

/* How a target's own cube stands to the pattern. */
typedef struct {
    uint32_t shared, clashes;
    uint32_t tried_at; /* The pattern's size when the engine last tried it, or 0. */
    uint32_t tried_cost;
} Overlap;

typedef struct {
    uint32_t target;
    float merit;
    uint32_t most_bits; /* More new ones would be refused. */
    Answer answer;
    Indices bits;
} Trial;

/* How much of which pattern an engine has been given. */
typedef struct {
    uint64_t pattern;
    uint32_t bits;
} Fixed;

struct Compaction {
    FaultList *fault_list;
    Indices by_size;
    uint32_t *skip; /* For each place in by_size, a later one with none waiting before it. */
    /* For each input literal, 2 * target of the cubes that hold it, plus 1 if forced there. */
    Indices *holders;

    uint64_t pattern;
    Indices bits;
    bool *is_set; /* For each input literal. */
    Overlap *overlaps;
    Indices touched, hopeful;
    Fixed fixed[MAX_THREADS];
    Trial trials[TRIALS_PER_ROUND];
    uint32_t trial_count;
};

static int larger_cube_first(const void *a, const void *b, void *cubes) {
    uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    uint32_t first_size = ((Cube *)cubes)[first].count, second_size = ((Cube *)cubes)[second].count;
    if (first_size != second_size)
        return first_size > second_size ? -1 : 1;
    return first < second ? -1 : 1;
}

Compaction *compaction_new(FaultList *fault_list) {
    Compaction *compaction = NEW(Compaction, 1);
    size_t literals = 2 * ((size_t)fault_list->view->input_count + 1);
    compaction->fault_list = fault_list;
    compaction->holders = NEW(Indices, literals);
    compaction->is_set = NEW(bool, literals);
    compaction->overlaps = NEW(Overlap, fault_list->view->target_count);
    RESERVE(compaction->by_size, fault_list->open.count);
    for (uint32_t i = 0; i < fault_list->open.count; i++) {
        uint32_t target = fault_list->open.at[i];
        const Cube *cube = &fault_list->cubes[target];
        if (!fault_list->waiting[target])
            continue;
        PUSH(compaction->by_size, target);
        for (uint32_t bit = 0; bit < cube->count; bit++)
            PUSH(compaction->holders[cube->bits[bit]], 2 * target + (bit < cube->forced));
    }
    qsort_r(compaction->by_size.at, compaction->by_size.count, sizeof(uint32_t), larger_cube_first,
            fault_list->cubes);
    compaction->skip = NEW(uint32_t, compaction->by_size.count);
    return compaction;
}

void compaction_free(Compaction *compaction) {
    const FaultList *fault_list = compaction->fault_list;
    for (uint32_t worker = 0; worker < pool_size(fault_list->pool); worker++)
        engine_unfix_all(fault_list->engines[worker]);
    for (uint32_t literal = 0; literal < 2 * (fault_list->view->input_count + 1); literal++)
        free(compaction->holders[literal].at);
    for (size_t i = 0; i < TRIALS_PER_ROUND; i++)
        free(compaction->trials[i].bits.at);
    void *owned[] = {compaction->by_size.at, compaction->skip,       compaction->holders,
                     compaction->bits.at,    compaction->is_set,     compaction->overlaps,
                     compaction->touched.at, compaction->hopeful.at, compaction};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
}

uint32_t compaction_next(Compaction *compaction, uint32_t most_bits, uint32_t *cursor) {
    const FaultList *fault_list = compaction->fault_list;
    const Indices *by_size = &compaction->by_size;
    uint32_t from = *cursor;
    for (uint32_t end = most_bits == NONE ? from : by_size->count; from < end;) {
        uint32_t middle = from + (end - from) / 2;
        if (fault_list->cubes[by_size->at[middle]].count > most_bits)
            from = middle + 1;
        else
            end = middle;
    }
    uint32_t at = from;
    while (at < by_size->count && !fault_list->waiting[by_size->at[at]])
        at = MAX(at + 1, compaction->skip[at]);
    if (at > from)
        compaction->skip[from] = at;
    *cursor = at + (at < by_size->count);
    return at < by_size->count ? by_size->at[at] : NONE;
}

void compaction_start_pattern(Compaction *compaction) {
    while (compaction->bits.count)
        compaction->is_set[compaction->bits.at[--compaction->bits.count]] = false;
    while (compaction->touched.count)
        compaction->overlaps[compaction->touched.at[--compaction->touched.count]] = (Overlap){0};
    compaction->hopeful.count = 0;
    compaction->pattern++;
}

const Indices *compaction_bits(const Compaction *compaction) {
    return &compaction->bits;
}

/* Counts a new bit for the cubes that hold the literal, and forgets those that wait no more. */
static void count_overlaps(Compaction *compaction, Literal literal, bool clash) {
    Indices *holders = &compaction->holders[literal];
    uint32_t kept = 0;
    for (uint32_t i = 0; i < holders->count; i++) {
        uint32_t holder = holders->at[i], target = holder / 2;
        if (!compaction->fault_list->waiting[target])
            continue;
        holders->at[kept++] = holder;
        Overlap *overlap = &compaction->overlaps[target];
        if (!overlap->shared && !overlap->clashes) {
            PUSH(compaction->touched, target);
            PUSH(compaction->hopeful, target);
        }
        if (!clash)
            overlap->shared++;
        else
            overlap->clashes = holder & 1 ? HOPELESS : overlap->clashes + 1;
    }
    holders->count = kept;
}

static void add_bits(Compaction *compaction, const Literal *bits, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (compaction->is_set[bits[i]])
            continue;
        INVARIANT(!compaction->is_set[literal_not(bits[i])]);
        compaction->is_set[bits[i]] = true;
        PUSH(compaction->bits, bits[i]);
        count_overlaps(compaction, bits[i], false);
        count_overlaps(compaction, literal_not(bits[i]), true);
    }
}

bool compaction_take(Compaction *compaction, uint32_t target) {
    INVARIANT(compaction->fault_list->waiting[target] &&
              compaction->fault_list->cubes[target].bits);
    if (compaction->overlaps[target].clashes)
        return false;
    const Cube *cube = &compaction->fault_list->cubes[target];
    compaction->fault_list->waiting[target] = false;
    add_bits(compaction, cube->bits, cube->count);
    return true;
}

static Engine *updated_engine(Compaction *compaction, uint32_t worker) {
    Engine *engine = compaction->fault_list->engines[worker];
    Fixed *fixed = &compaction->fixed[worker];
    if (fixed->pattern != compaction->pattern) {
        engine_unfix_all(engine);
        *fixed = (Fixed){compaction->pattern, 0};
    }
    if (fixed->bits < compaction->bits.count)
        engine_fix(engine, compaction->bits.at + fixed->bits, compaction->bits.count - fixed->bits);
    fixed->bits = compaction->bits.count;
    return engine;
}

static float merit_of(const Compaction *compaction, uint32_t target, uint32_t new_bits) {
    return (float)fault_list_worth(compaction->fault_list, target) /
           ((float)new_bits + (float)TRIAL_OVERHEAD_BITS);
}

static uint32_t most_new_bits(const Compaction *compaction, const Growth *growth, uint32_t target) {
    return compaction->fault_list->cubes[target].count * growth->percent_new / 100;
}

static bool can_be_excited(const Engine *engine, const View *view, uint32_t index) {
    const Target *target = &view->targets[index];
    return engine_value(engine, target_excited(view, target)) != LOGIC_0 &&
           engine_value(engine, target->launch) != LOGIC_0;
}

/* Keeps the trials sorted by merit, dropping the worst when they are too many. */
static void rank_trial(Compaction *compaction, uint32_t target, float merit) {
    Trial *trials = compaction->trials;
    compaction->trial_count += compaction->trial_count < TRIALS_PER_ROUND;
    uint32_t at = compaction->trial_count - 1;
    for (; at && trials[at - 1].merit < merit; at--) {
        trials[at].target = trials[at - 1].target;
        trials[at].merit = trials[at - 1].merit;
    }
    trials[at].target = target;
    trials[at].merit = merit;
}

static void choose_trials(Compaction *compaction, const Growth *growth, uint32_t room) {
    const FaultList *fault_list = compaction->fault_list;
    const Engine *engine = updated_engine(compaction, 0);
    uint32_t kept = 0;
    compaction->trial_count = 0;
    for (uint32_t i = 0; i < compaction->hopeful.count; i++) {
        uint32_t target = compaction->hopeful.at[i];
        Overlap *overlap = &compaction->overlaps[target];
        if (overlap->clashes >= HOPELESS || !fault_list->waiting[target])
            continue;
        compaction->hopeful.at[kept++] = target;
        uint32_t guess = overlap->tried_at
                             ? overlap->tried_cost
                             : fault_list->cubes[target].count - overlap->shared + overlap->clashes;
        /* The engine often finds fewer new bits than the target's own cube would need. */
        uint32_t hope = overlap->tried_at ? guess : guess / 2;
        if (hope > room || hope > most_new_bits(compaction, growth, target) ||
            overlap->tried_at == compaction->bits.count)
            continue;
        float merit = merit_of(compaction, target, guess);
        if (compaction->trial_count == TRIALS_PER_ROUND &&
            merit <= compaction->trials[TRIALS_PER_ROUND - 1].merit)
            continue;
        if (can_be_excited(engine, fault_list->view, target))
            rank_trial(compaction, target, merit);
        else
            overlap->clashes = HOPELESS;
    }
    compaction->hopeful.count = kept;
}

static void keep_bits(Trial *trial, const Cube *cube) {
    trial->bits.count = 0;
    for (uint32_t i = 0; i < cube->count; i++)
        PUSH(trial->bits, cube->bits[i]);
}

static void run_trial(void *context, uint32_t item, uint32_t worker) {
    Compaction *compaction = context;
    Trial *trial = &compaction->trials[item];
    const Overlap *overlap = &compaction->overlaps[trial->target];
    const Cube *own = &compaction->fault_list->cubes[trial->target];
    Cube cube = *own;
    trial->answer = ANSWER_FOUND;
    /* The search sets a few more inputs than the cube will hold. */
    Effort effort = {TRIAL_CONFLICTS, .inputs = trial->most_bits * 5 / 4 + 2};
    if (overlap->clashes || own->count - overlap->shared > 1)
        trial->answer =
            engine_test(updated_engine(compaction, worker), trial->target, effort, &cube);
    if (!overlap->clashes &&
        (trial->answer != ANSWER_FOUND || own->count - overlap->shared < cube.count)) {
        trial->answer = ANSWER_FOUND;
        cube = *own;
    }
    keep_bits(trial, &cube);
}

/* Strikes out the bits that the pattern has by now; false if it has the opposite of one. */
static bool update_trial(const Compaction *compaction, Trial *trial) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < trial->bits.count; i++) {
        if (compaction->is_set[literal_not(trial->bits.at[i])])
            return false;
        if (!compaction->is_set[trial->bits.at[i]])
            trial->bits.at[kept++] = trial->bits.at[i];
    }
    trial->bits.count = kept;
    return true;
}

static Trial *best_trial(Compaction *compaction) {
    Trial *best = NULL;
    for (Trial *trial = compaction->trials; trial < compaction->trials + compaction->trial_count;
         trial++) {
        if (trial->answer == ANSWER_FOUND && !update_trial(compaction, trial))
            trial->answer = ANSWER_UNDECIDED;
        if (trial->answer != ANSWER_FOUND)
            continue;
        trial->merit = merit_of(compaction, trial->target, trial->bits.count);
        if (!best || trial->merit > best->merit)
            best = trial;
    }
    return best;
}

static bool admit(const Growth *growth, const Literal *bits, uint32_t count) {
    return !growth->admit || growth->admit(growth->context, bits, count);
}

/* False if none is accepted. */
static bool accept_trials(Compaction *compaction, const Growth *growth) {
    bool any = false;
    for (uint32_t i = 0; i < compaction->trial_count; i++) {
        Trial *trial = &compaction->trials[i];
        Overlap *overlap = &compaction->overlaps[trial->target];
        if (trial->answer != ANSWER_FOUND || !update_trial(compaction, trial))
            overlap->clashes = HOPELESS;
        overlap->tried_at = compaction->bits.count;
        overlap->tried_cost = trial->bits.count;
    }
    for (Trial *trial; (trial = best_trial(compaction));) {
        trial->answer = ANSWER_NONE;
        if (trial->bits.count > most_new_bits(compaction, growth, trial->target))
            continue;
        if (admit(growth, trial->bits.at, trial->bits.count)) {
            compaction->fault_list->waiting[trial->target] = false;
            add_bits(compaction, trial->bits.at, trial->bits.count);
            any = true;
        } else {
            compaction->overlaps[trial->target].clashes = HOPELESS;
        }
    }
    return any;
}

void compaction_grow(Compaction *compaction, const Growth *growth) {
    for (uint32_t round = 0; round < growth->rounds; round++) {
        uint32_t room = growth->room ? growth->room(growth->context) : UINT32_MAX;
        if (!room)
            return;
        choose_trials(compaction, growth, room);
        if (!compaction->trial_count)
            return;
        for (Trial *trial = compaction->trials;
             trial < compaction->trials + compaction->trial_count; trial++)
            trial->most_bits = MIN(room, most_new_bits(compaction, growth, trial->target));
        pool_run(compaction->fault_list->pool, compaction->trial_count, run_trial, compaction);
        if (!accept_trials(compaction, growth))
            return;
    }
}

bool compaction_justify(Compaction *compaction, Literal literal, const Growth *growth) {
    Cube cube;
    Effort effort = {.conflicts = TRIAL_CONFLICTS};
    if (engine_justify(updated_engine(compaction, 0), literal, effort, &cube) != ANSWER_FOUND ||
        !admit(growth, cube.bits, cube.count))
        return false;
    add_bits(compaction, cube.bits, cube.count);
    return true;
}
