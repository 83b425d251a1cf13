/* Conflict analysis, the clauses that it yields, and the activity of variables. */
#include "atpg/solver.h"

enum { CLAUSE_SIZE, CLAUSE_LINKS, CLAUSE_LITERALS = CLAUSE_LINKS + 2 };

static void heap_place(Lessons *lessons, uint32_t at, uint32_t variable) {
    lessons->heap.at[at] = variable;
    lessons->heap_slot[variable] = at + 1;
}

static void heap_raise(Lessons *lessons, uint32_t variable) {
    uint32_t at = lessons->heap_slot[variable] - 1;
    for (; at && lessons->activity[lessons->heap.at[(at - 1) / 2]] < lessons->activity[variable];
         at = (at - 1) / 2)
        heap_place(lessons, at, lessons->heap.at[(at - 1) / 2]);
    heap_place(lessons, at, variable);
}

static uint32_t heap_pop(Lessons *lessons) {
    const uint32_t *heap = lessons->heap.at;
    uint32_t top = heap[0], last = heap[--lessons->heap.count], at = 0;
    for (uint32_t child = 1; child < lessons->heap.count; at = child, child = 2 * at + 1) {
        child += child + 1 < lessons->heap.count &&
                 lessons->activity[heap[child + 1]] > lessons->activity[heap[child]];
        if (lessons->activity[heap[child]] <= lessons->activity[last])
            break;
        heap_place(lessons, at, heap[child]);
    }
    heap_place(lessons, at, last);
    lessons->heap_slot[top] = 0;
    return top;
}

void lessons_release(Engine *engine, Literal literal) {
    Lessons *lessons = &engine->lessons;
    lessons->was_false[literal / 2] = literal & 1;
    if (lessons->heap_slot[literal / 2])
        return;
    PUSH(lessons->heap, literal / 2);
    lessons->heap_slot[literal / 2] = lessons->heap.count;
    heap_raise(lessons, literal / 2);
}

Literal lessons_suggest(Engine *engine) {
    while (engine->lessons.heap.count) {
        uint32_t variable = heap_pop(&engine->lessons);
        if (!engine->value[2 * variable])
            return 2 * variable + engine->lessons.was_false[variable];
    }
    return NONE;
}

static void bump(Lessons *lessons, uint32_t variable) {
    if (lessons->activity[variable] == 0)
        PUSH(lessons->active, variable);
    lessons->activity[variable] += lessons->bump;
    if (lessons->heap_slot[variable])
        heap_raise(lessons, variable);
}

static void age_activity(Lessons *lessons) {
    const float largest = 1e20f, least = 1e-30f;
    lessons->bump *= 1.06f;
    if (lessons->bump < largest)
        return;
    lessons->bump /= largest;
    for (uint32_t i = 0; i < lessons->active.count; i++) {
        float *activity = &lessons->activity[lessons->active.at[i]];
        *activity = MAX(*activity / largest, least);
    }
}

/* A link names a clause and one of its two watches. */
static void watch(Lessons *lessons, uint32_t clause, uint32_t side) {
    uint32_t *words = lessons->clauses.at + clause;
    uint32_t *head = &lessons->watches[words[CLAUSE_LITERALS + side]];
    words[CLAUSE_LINKS + side] = *head;
    *head = 2 * clause + side;
}

bool lessons_propagate(Engine *engine, Literal falsified) {
    Lessons *lessons = &engine->lessons;
    for (uint32_t *link = &lessons->watches[falsified]; *link;) {
        uint32_t clause = *link / 2, side = *link % 2, *words = lessons->clauses.at + clause;
        Literal *literals = words + CLAUSE_LITERALS, other = literals[!side];
        uint32_t spare = engine->value[other] > 0 ? words[CLAUSE_SIZE] : 2;
        while (spare < words[CLAUSE_SIZE] && engine->value[literals[spare]] < 0)
            spare++;
        if (spare < words[CLAUSE_SIZE]) {
            literals[side] = literals[spare];
            literals[spare] = falsified;
            *link = words[CLAUSE_LINKS + side];
            watch(lessons, clause, side);
        } else if (imply(engine, other, BY_CLAUSE, clause)) {
            link = &words[CLAUSE_LINKS + side];
        } else {
            return false;
        }
    }
    return true;
}

/* Lists the variables of the constraint behind a reason; the implied one may be among them. */
static void list_causes(Engine *engine, Reason reason) {
    const View *view = engine->view;
    Indices *causes = &engine->lessons.causes;
    uint32_t what = reason.what, nodes = engine->nodes;
    causes->count = 0;
    if (reason.cause == BY_LITERAL) {
        PUSH(*causes, what / 2);
    } else if (reason.cause == BY_GATE) {
        uint32_t node = what < nodes ? what : what - nodes;
        PUSH(*causes, what);
        for (uint32_t i = view->fanin_start[node]; i < view->fanin_start[node + 1]; i++)
            PUSH(*causes,
                 (what < nodes ? view->fanins[i] : faulty_literal(engine, view->fanins[i])) / 2);
    } else if (reason.cause == BY_DIFFER) {
        for (uint32_t copy = 0; copy < 3; copy++)
            PUSH(*causes, copy * nodes + what);
    } else if (reason.cause == BY_PATH) {
        PUSH(*causes, 2 * nodes + what);
        for (uint32_t i = view->fanout_start[what]; i < view->fanout_start[what + 1]; i++)
            if (engine->in_cone[view->fanouts[i]])
                PUSH(*causes, 2 * nodes + view->fanouts[i]);
    } else if (reason.cause == BY_CLAUSE) {
        const uint32_t *words = engine->lessons.clauses.at + what;
        for (uint32_t i = 0; i < words[CLAUSE_SIZE]; i++)
            PUSH(*causes, words[CLAUSE_LITERALS + i] / 2);
    }
}

/* Takes the listed causes into the clause, and returns how many are new at the present level. */
static uint32_t resolve(Engine *engine) {
    Lessons *lessons = &engine->lessons;
    uint32_t present = 0;
    for (uint32_t i = 0; i < lessons->causes.count; i++) {
        uint32_t variable = lessons->causes.at[i];
        if (engine->seen[variable] || engine->level[variable] <= LEVEL_QUESTION)
            continue;
        engine->seen[variable] = 1;
        PUSH(engine->marked, variable);
        bump(lessons, variable);
        if (engine->level[variable] == engine->levels.count)
            present++;
        else
            PUSH(lessons->learned, true_literal(engine, variable) ^ 1);
    }
    return present;
}

static bool follows_from_the_others(Engine *engine, uint32_t variable) {
    if (engine->reason[variable].cause == BY_CHOICE)
        return false;
    list_causes(engine, engine->reason[variable]);
    const Indices *causes = &engine->lessons.causes;
    for (uint32_t i = 0; i < causes->count; i++)
        if (!engine->seen[causes->at[i]] && engine->level[causes->at[i]] > LEVEL_QUESTION)
            return false;
    return true;
}

/* Leaves the clause of the first unique implication point in `learned`, that point first. */
static void analyse(Engine *engine) {
    Indices *learned = &engine->lessons.learned;
    learned->count = 0;
    PUSH(*learned, 0);
    list_causes(engine, engine->conflict);
    PUSH(engine->lessons.causes, engine->failed / 2);
    uint32_t at = engine->assigned;
    for (uint32_t open = resolve(engine);; open += resolve(engine)) {
        do
            at--;
        while (!engine->seen[engine->trail[at] / 2]);
        if (!--open)
            break;
        list_causes(engine, engine->reason[engine->trail[at] / 2]);
    }
    learned->at[0] = engine->trail[at] ^ 1;
    uint32_t kept = 1;
    for (uint32_t i = 1; i < learned->count; i++)
        if (!follows_from_the_others(engine, learned->at[i] / 2))
            learned->at[kept++] = learned->at[i];
    learned->count = kept;
    while (engine->marked.count)
        engine->seen[engine->marked.at[--engine->marked.count]] = 0;
}

static uint32_t store_clause(Lessons *lessons) {
    uint32_t clause = MAX(lessons->clauses.count, 1); /* Link 0 ends a list. */
    lessons->clauses.count = clause + CLAUSE_LITERALS + lessons->learned.count;
    RESERVE(lessons->clauses, lessons->clauses.count);
    lessons->clauses.at[clause + CLAUSE_SIZE] = lessons->learned.count;
    for (uint32_t i = 0; i < lessons->learned.count; i++)
        lessons->clauses.at[clause + CLAUSE_LITERALS + i] = lessons->learned.at[i];
    watch(lessons, clause, 0);
    watch(lessons, clause, 1);
    return clause;
}

void lessons_learn(Engine *engine) {
    Lessons *lessons = &engine->lessons;
    analyse(engine);
    age_activity(lessons);
    Literal *learned = lessons->learned.at;
    if (lessons->learned.count == 1) {
        solver_backtrack(engine, LEVEL_QUESTION);
        imply(engine, learned[0], BY_CHOICE, 0);
        return;
    }
    for (uint32_t i = 2; i < lessons->learned.count; i++)
        if (engine->level[learned[i] / 2] > engine->level[learned[1] / 2]) {
            Literal later = learned[i];
            learned[i] = learned[1];
            learned[1] = later;
        }
    solver_backtrack(engine, engine->level[learned[1] / 2]);
    imply(engine, learned[0], BY_CLAUSE, store_clause(lessons));
}

void lessons_forget(Engine *engine) {
    Lessons *lessons = &engine->lessons;
    for (uint32_t i = 0; i < lessons->active.count; i++) {
        uint32_t variable = lessons->active.at[i];
        lessons->watches[2 * variable] = lessons->watches[2 * variable + 1] = 0;
        lessons->activity[variable] = 0;
        lessons->heap_slot[variable] = 0;
    }
    lessons->active.count = lessons->heap.count = lessons->clauses.count = 0;
    lessons->bump = 1;
}
