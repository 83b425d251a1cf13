/* Conflict analysis, the clauses that it yields, and the activity of variables. */
#include "atpg/solver.h"

#include <string.h>

/* The words of a clause. It has a link for each of its first two literals, which are watched. */
enum { CLAUSE_SIZE, CLAUSE_IS_GENERAL, CLAUSE_LINKS, CLAUSE_LITERALS = CLAUSE_LINKS + 2 };
enum { LONGEST_REMEMBERED = 40, MOST_REMEMBERED_WORDS = 1 << 14 };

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

static bool is_general(const Engine *engine, uint32_t variable, Reason reason) {
    if (variable >= engine->nodes)
        return false;
    if (reason.cause == BY_CLAUSE)
        return engine->lessons.clauses.at[reason.what + CLAUSE_IS_GENERAL];
    return (reason.cause == BY_GATE && reason.what < engine->nodes) ||
           (reason.cause == BY_LITERAL && reason.what / 2 < engine->nodes);
}

/* Takes the listed causes into the clause, and returns how many are new at the present level. */
static uint32_t resolve(Engine *engine) {
    Lessons *lessons = &engine->lessons;
    uint32_t present = 0;
    for (uint32_t i = 0; i < lessons->causes.count; i++) {
        uint32_t variable = lessons->causes.at[i], level = engine->level[variable];
        if (engine->seen[variable] || level == LEVEL_FIXED)
            continue;
        engine->seen[variable] = 1;
        PUSH(engine->marked, variable);
        if (level > LEVEL_QUESTION)
            bump(lessons, variable);
        if (level == engine->levels.count)
            present++;
        else
            PUSH(lessons->learned, true_literal(engine, variable) ^ 1);
    }
    return present;
}

/* What the question implies goes without saying, except in a clause for later questions. */
static bool can_be_left_out(Engine *engine, uint32_t variable) {
    const Lessons *lessons = &engine->lessons;
    uint32_t given = lessons->is_general ? LEVEL_FIXED : LEVEL_QUESTION;
    Reason reason = engine->reason[variable];
    if (engine->level[variable] <= given)
        return true;
    if (reason.cause == BY_CHOICE || (lessons->is_general && !is_general(engine, variable, reason)))
        return false;
    list_causes(engine, reason);
    for (uint32_t i = 0; i < lessons->causes.count; i++)
        if (!engine->seen[lessons->causes.at[i]] && engine->level[lessons->causes.at[i]] > given)
            return false;
    return true;
}

static void shorten(Engine *engine) {
    Indices *learned = &engine->lessons.learned;
    uint32_t kept = 1;
    for (uint32_t i = 1; i < learned->count; i++)
        if (!can_be_left_out(engine, learned->at[i] / 2))
            learned->at[kept++] = learned->at[i];
    learned->count = kept;
}

/* Leaves the clause of the first unique implication point in `learned`, that point first. */
static void analyse(Engine *engine) {
    Lessons *lessons = &engine->lessons;
    lessons->learned.count = 0;
    PUSH(lessons->learned, 0);
    lessons->is_general =
        lessons->remembers && is_general(engine, engine->failed / 2, engine->conflict);
    list_causes(engine, engine->conflict);
    PUSH(lessons->causes, engine->failed / 2);
    uint32_t at = engine->assigned;
    for (uint32_t open = resolve(engine);; open += resolve(engine)) {
        do
            at--;
        while (!engine->seen[engine->trail[at] / 2]);
        if (!--open)
            break;
        uint32_t variable = engine->trail[at] / 2;
        lessons->is_general &= is_general(engine, variable, engine->reason[variable]);
        list_causes(engine, engine->reason[variable]);
    }
    lessons->learned.at[0] = engine->trail[at] ^ 1;
    lessons->is_general &= lessons->learned.count <= LONGEST_REMEMBERED;
    shorten(engine);
    while (engine->marked.count)
        engine->seen[engine->marked.at[--engine->marked.count]] = 0;
}

static uint32_t store_clause(Lessons *lessons) {
    uint32_t clause = MAX(lessons->clauses.count, 1); /* Link 0 ends a list. */
    lessons->clauses.count = clause + CLAUSE_LITERALS + lessons->learned.count;
    RESERVE(lessons->clauses, lessons->clauses.count);
    uint32_t *words = lessons->clauses.at + clause;
    words[CLAUSE_SIZE] = lessons->learned.count;
    words[CLAUSE_IS_GENERAL] = lessons->is_general;
    memcpy(words + CLAUSE_LITERALS, lessons->learned.at, lessons->learned.count * sizeof *words);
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
        if (lessons->is_general)
            PUSH(lessons->facts, learned[0]);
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

static uint32_t clause_words(const Lessons *lessons, uint32_t clause) {
    return CLAUSE_LITERALS + lessons->clauses.at[clause + CLAUSE_SIZE];
}

static void keep_general_clauses(Lessons *lessons) {
    uint32_t *words = lessons->clauses.at, end = 1;
    for (uint32_t clause = 1, size; clause < lessons->clauses.count; clause += size) {
        size = clause_words(lessons, clause);
        lessons->watches[words[clause + CLAUSE_LITERALS]] = 0;
        lessons->watches[words[clause + CLAUSE_LITERALS + 1]] = 0;
        if (lessons->remembers && words[clause + CLAUSE_IS_GENERAL] &&
            end < MOST_REMEMBERED_WORDS) {
            memmove(words + end, words + clause, size * sizeof *words);
            end += size;
        }
    }
    lessons->clauses.count = end > 1 ? end : 0;
    for (uint32_t clause = 1; clause < end; clause += clause_words(lessons, clause)) {
        watch(lessons, clause, 0);
        watch(lessons, clause, 1);
    }
}

void lessons_forget(Engine *engine) {
    Lessons *lessons = &engine->lessons;
    if (lessons->active.count || !lessons->remembers)
        keep_general_clauses(lessons);
    for (uint32_t i = 0; i < lessons->active.count; i++) {
        lessons->activity[lessons->active.at[i]] = 0;
        lessons->heap_slot[lessons->active.at[i]] = 0;
    }
    lessons->active.count = lessons->heap.count = 0;
    lessons->facts.count = lessons->remembers ? lessons->facts.count : 0;
    lessons->bump = 1;
}
