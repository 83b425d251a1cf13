#include "atpg/compactor.h"

enum {
    TRIALS_PER_ROUND = 24,
    TRIAL_CONFLICTS = 4,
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

struct Compactor {
    Backlog *backlog;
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

Compactor *compactor_new(Backlog *backlog) {
    Compactor *compactor = NEW(Compactor, 1);
    size_t literals = 2 * ((size_t)backlog->view->input_count + 1);
    compactor->backlog = backlog;
    compactor->holders = NEW(Indices, literals);
    compactor->is_set = NEW(bool, literals);
    compactor->overlaps = NEW(Overlap, backlog->view->target_count);
    RESERVE(compactor->by_size, backlog->open.count);
    for (uint32_t i = 0; i < backlog->open.count; i++) {
        uint32_t target = backlog->open.at[i];
        const Cube *cube = &backlog->cubes[target];
        if (!backlog->waiting[target])
            continue;
        PUSH(compactor->by_size, target);
        for (uint32_t bit = 0; bit < cube->count; bit++)
            PUSH(compactor->holders[cube->bits[bit]], 2 * target + (bit < cube->forced));
    }
    qsort_r(compactor->by_size.at, compactor->by_size.count, sizeof(uint32_t), larger_cube_first,
            backlog->cubes);
    compactor->skip = NEW(uint32_t, compactor->by_size.count);
    return compactor;
}

void compactor_free(Compactor *compactor) {
    const Backlog *backlog = compactor->backlog;
    for (uint32_t worker = 0; worker < pool_size(backlog->pool); worker++)
        engine_unfix_all(backlog->engines[worker]);
    for (uint32_t literal = 0; literal < 2 * (backlog->view->input_count + 1); literal++)
        free(compactor->holders[literal].at);
    for (size_t i = 0; i < TRIALS_PER_ROUND; i++)
        free(compactor->trials[i].bits.at);
    void *owned[] = {compactor->by_size.at, compactor->skip,       compactor->holders,
                     compactor->bits.at,    compactor->is_set,     compactor->overlaps,
                     compactor->touched.at, compactor->hopeful.at, compactor};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
}

uint32_t compactor_next(Compactor *compactor, uint32_t most_bits, uint32_t *cursor) {
    const Backlog *backlog = compactor->backlog;
    const Indices *by_size = &compactor->by_size;
    uint32_t from = *cursor;
    for (uint32_t end = most_bits == NONE ? from : by_size->count; from < end;) {
        uint32_t middle = from + (end - from) / 2;
        if (backlog->cubes[by_size->at[middle]].count > most_bits)
            from = middle + 1;
        else
            end = middle;
    }
    uint32_t at = from;
    while (at < by_size->count && !backlog->waiting[by_size->at[at]])
        at = MAX(at + 1, compactor->skip[at]);
    if (at > from)
        compactor->skip[from] = at;
    *cursor = at + (at < by_size->count);
    return at < by_size->count ? by_size->at[at] : NONE;
}

void compactor_start_pattern(Compactor *compactor) {
    while (compactor->bits.count)
        compactor->is_set[compactor->bits.at[--compactor->bits.count]] = false;
    while (compactor->touched.count)
        compactor->overlaps[compactor->touched.at[--compactor->touched.count]] = (Overlap){0};
    compactor->hopeful.count = 0;
    compactor->pattern++;
}

const Indices *compactor_bits(const Compactor *compactor) {
    return &compactor->bits;
}

/* Counts a new bit for the cubes that hold the literal, and forgets those that wait no more. */
static void count_overlaps(Compactor *compactor, Literal literal, bool clash) {
    Indices *holders = &compactor->holders[literal];
    uint32_t kept = 0;
    for (uint32_t i = 0; i < holders->count; i++) {
        uint32_t holder = holders->at[i], target = holder / 2;
        if (!compactor->backlog->waiting[target])
            continue;
        holders->at[kept++] = holder;
        Overlap *overlap = &compactor->overlaps[target];
        if (!overlap->shared && !overlap->clashes) {
            PUSH(compactor->touched, target);
            PUSH(compactor->hopeful, target);
        }
        if (!clash)
            overlap->shared++;
        else
            overlap->clashes = holder & 1 ? HOPELESS : overlap->clashes + 1;
    }
    holders->count = kept;
}

static void add_bits(Compactor *compactor, const Literal *bits, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (compactor->is_set[bits[i]])
            continue;
        compactor->is_set[bits[i]] = true;
        PUSH(compactor->bits, bits[i]);
        count_overlaps(compactor, bits[i], false);
        count_overlaps(compactor, bits[i] ^ 1, true);
    }
}

bool compactor_take(Compactor *compactor, uint32_t target) {
    if (compactor->overlaps[target].clashes)
        return false;
    const Cube *cube = &compactor->backlog->cubes[target];
    compactor->backlog->waiting[target] = false;
    add_bits(compactor, cube->bits, cube->count);
    return true;
}

static Engine *updated_engine(Compactor *compactor, uint32_t worker) {
    Engine *engine = compactor->backlog->engines[worker];
    Fixed *fixed = &compactor->fixed[worker];
    if (fixed->pattern != compactor->pattern) {
        engine_unfix_all(engine);
        *fixed = (Fixed){compactor->pattern, 0};
    }
    if (fixed->bits < compactor->bits.count)
        engine_fix(engine, compactor->bits.at + fixed->bits, compactor->bits.count - fixed->bits);
    fixed->bits = compactor->bits.count;
    return engine;
}

static float merit_of(const Compactor *compactor, uint32_t target, uint32_t new_bits) {
    return (float)backlog_worth(compactor->backlog, target) / ((float)new_bits + 2);
}

static uint32_t most_new_bits(const Compactor *compactor, const Growth *growth, uint32_t target) {
    return compactor->backlog->cubes[target].count * growth->percent_new / 100;
}

static bool can_be_excited(const Engine *engine, const View *view, uint32_t index) {
    const Target *target = &view->targets[index];
    Literal line = target->pin == PIN_OUTPUT
                       ? 2 * target->node
                       : view->fanins[view->fanin_start[target->node] + target->pin];
    return engine_value(engine, line ^ target->stuck) != LOGIC_0 &&
           engine_value(engine, target->launch) != LOGIC_0;
}

/* Keeps the trials sorted by merit, dropping the worst when they are too many. */
static void rank_trial(Compactor *compactor, uint32_t target, float merit) {
    Trial *trials = compactor->trials;
    compactor->trial_count += compactor->trial_count < TRIALS_PER_ROUND;
    uint32_t at = compactor->trial_count - 1;
    for (; at && trials[at - 1].merit < merit; at--) {
        trials[at].target = trials[at - 1].target;
        trials[at].merit = trials[at - 1].merit;
    }
    trials[at].target = target;
    trials[at].merit = merit;
}

static void choose_trials(Compactor *compactor, const Growth *growth, uint32_t room) {
    const Backlog *backlog = compactor->backlog;
    const Engine *engine = updated_engine(compactor, 0);
    uint32_t kept = 0;
    compactor->trial_count = 0;
    for (uint32_t i = 0; i < compactor->hopeful.count; i++) {
        uint32_t target = compactor->hopeful.at[i];
        Overlap *overlap = &compactor->overlaps[target];
        if (overlap->clashes >= HOPELESS || !backlog->waiting[target])
            continue;
        compactor->hopeful.at[kept++] = target;
        uint32_t guess = overlap->tried_at
                             ? overlap->tried_cost
                             : backlog->cubes[target].count - overlap->shared + overlap->clashes;
        /* The engine often finds fewer new bits than the target's own cube would need. */
        uint32_t hope = overlap->tried_at ? guess : guess / 2;
        if (hope > room || hope > most_new_bits(compactor, growth, target) ||
            overlap->tried_at == compactor->bits.count)
            continue;
        float merit = merit_of(compactor, target, guess);
        if (compactor->trial_count == TRIALS_PER_ROUND &&
            merit <= compactor->trials[TRIALS_PER_ROUND - 1].merit)
            continue;
        if (can_be_excited(engine, backlog->view, target))
            rank_trial(compactor, target, merit);
        else
            overlap->clashes = HOPELESS;
    }
    compactor->hopeful.count = kept;
}

static void keep_bits(Trial *trial, const Cube *cube) {
    trial->bits.count = 0;
    for (uint32_t i = 0; i < cube->count; i++)
        PUSH(trial->bits, cube->bits[i]);
}

static void run_trial(void *context, uint32_t item, uint32_t worker) {
    Compactor *compactor = context;
    Trial *trial = &compactor->trials[item];
    const Overlap *overlap = &compactor->overlaps[trial->target];
    const Cube *own = &compactor->backlog->cubes[trial->target];
    Cube cube = *own;
    trial->answer = ANSWER_FOUND;
    /* The search sets a few more inputs than the cube will hold. */
    Effort effort = {TRIAL_CONFLICTS, .inputs = trial->most_bits * 5 / 4 + 2};
    if (overlap->clashes || own->count - overlap->shared > 1)
        trial->answer =
            engine_test(updated_engine(compactor, worker), trial->target, effort, &cube);
    if (!overlap->clashes &&
        (trial->answer != ANSWER_FOUND || own->count - overlap->shared < cube.count)) {
        trial->answer = ANSWER_FOUND;
        cube = *own;
    }
    keep_bits(trial, &cube);
}

/* Strikes out the bits that the pattern has by now; false if it has the opposite of one. */
static bool update_trial(const Compactor *compactor, Trial *trial) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < trial->bits.count; i++) {
        if (compactor->is_set[trial->bits.at[i] ^ 1])
            return false;
        if (!compactor->is_set[trial->bits.at[i]])
            trial->bits.at[kept++] = trial->bits.at[i];
    }
    trial->bits.count = kept;
    return true;
}

static Trial *best_trial(Compactor *compactor) {
    Trial *best = NULL;
    for (Trial *trial = compactor->trials; trial < compactor->trials + compactor->trial_count;
         trial++) {
        if (trial->answer == ANSWER_FOUND && !update_trial(compactor, trial))
            trial->answer = ANSWER_UNDECIDED;
        if (trial->answer != ANSWER_FOUND)
            continue;
        trial->merit = merit_of(compactor, trial->target, trial->bits.count);
        if (!best || trial->merit > best->merit)
            best = trial;
    }
    return best;
}

static bool admit(const Growth *growth, const Literal *bits, uint32_t count) {
    return !growth->admit || growth->admit(growth->context, bits, count);
}

/* False if none is accepted. */
static bool accept_trials(Compactor *compactor, const Growth *growth) {
    bool any = false;
    for (uint32_t i = 0; i < compactor->trial_count; i++) {
        Trial *trial = &compactor->trials[i];
        Overlap *overlap = &compactor->overlaps[trial->target];
        if (trial->answer != ANSWER_FOUND || !update_trial(compactor, trial))
            overlap->clashes = HOPELESS;
        overlap->tried_at = compactor->bits.count;
        overlap->tried_cost = trial->bits.count;
    }
    for (Trial *trial; (trial = best_trial(compactor));) {
        trial->answer = ANSWER_NONE;
        if (trial->bits.count > most_new_bits(compactor, growth, trial->target))
            continue;
        if (admit(growth, trial->bits.at, trial->bits.count)) {
            compactor->backlog->waiting[trial->target] = false;
            add_bits(compactor, trial->bits.at, trial->bits.count);
            any = true;
        } else {
            compactor->overlaps[trial->target].clashes = HOPELESS;
        }
    }
    return any;
}

void compactor_grow(Compactor *compactor, const Growth *growth) {
    for (uint32_t round = 0; round < growth->rounds; round++) {
        uint32_t room = growth->room ? growth->room(growth->context) : UINT32_MAX;
        if (!room)
            return;
        choose_trials(compactor, growth, room);
        if (!compactor->trial_count)
            return;
        for (Trial *trial = compactor->trials; trial < compactor->trials + compactor->trial_count;
             trial++)
            trial->most_bits = MIN(room, most_new_bits(compactor, growth, trial->target));
        pool_run(compactor->backlog->pool, compactor->trial_count, run_trial, compactor);
        if (!accept_trials(compactor, growth))
            return;
    }
}

bool compactor_justify(Compactor *compactor, Literal literal, const Growth *growth) {
    Cube cube;
    Effort effort = {.conflicts = TRIAL_CONFLICTS};
    if (engine_justify(updated_engine(compactor, 0), literal, effort, &cube) != ANSWER_FOUND ||
        !admit(growth, cube.bits, cube.count))
        return false;
    add_bits(compactor, cube.bits, cube.count);
    return true;
}
