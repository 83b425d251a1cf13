/* Conflict analysis, the clauses that it yields, and the activity of variables. */
#include "atpg/solver.h"

#include <string.h>

/* The words of a clause. It has a link for each of its first two literals, which are watched. */
enum { CLAUSE_SIZE, CLAUSE_IS_GENERAL, CLAUSE_LINKS, CLAUSE_LITERALS = CLAUSE_LINKS + 2 };
enum {
    /* A long clause seldom implies anything for another target. */
    LONGEST_REMEMBERED = 40,
    /* Every later question pays for watching the kept clauses, and for moving them. */
    MOST_REMEMBERED_WORDS = 1 << 14,
};
/* A conflict counts half as much after twelve more, so the search follows the recent ones. */
static const float BUMP_GROWTH = 1.06f;

static void heap_place(Learning *learning, uint32_t at, uint32_t variable) {
    learning->heap.at[at] = variable;
    learning->heap_slot[variable] = at + 1;
}

static void heap_raise(Learning *learning, uint32_t variable) {
    INVARIANT(learning->heap.at[learning->heap_slot[variable] - 1] == variable);
    uint32_t at = learning->heap_slot[variable] - 1;
    for (; at && learning->activity[learning->heap.at[(at - 1) / 2]] < learning->activity[variable];
         at = (at - 1) / 2)
        heap_place(learning, at, learning->heap.at[(at - 1) / 2]);
    heap_place(learning, at, variable);
}

static uint32_t heap_pop(Learning *learning) {
    const uint32_t *heap = learning->heap.at;
    uint32_t top = heap[0], last = heap[--learning->heap.count], at = 0;
    for (uint32_t child = 1; child < learning->heap.count; at = child, child = 2 * at + 1) {
        child += child + 1 < learning->heap.count &&
                 learning->activity[heap[child + 1]] > learning->activity[heap[child]];
        if (learning->activity[heap[child]] <= learning->activity[last])
            break;
        heap_place(learning, at, heap[child]);
    }
    heap_place(learning, at, last);
    learning->heap_slot[top] = 0;
    return top;
}

void learning_release(Engine *engine, Literal literal) {
    Learning *learning = &engine->learning;
    learning->was_false[variable_of(literal)] = literal_is_inverted(literal);
    if (learning->heap_slot[variable_of(literal)])
        return;
    PUSH(learning->heap, variable_of(literal));
    learning->heap_slot[variable_of(literal)] = learning->heap.count;
    heap_raise(learning, variable_of(literal));
}

Literal learning_suggest(Engine *engine) {
    while (engine->learning.heap.count) {
        uint32_t variable = heap_pop(&engine->learning);
        if (!engine->value[variable_literal(variable)])
            return variable_literal(variable) + engine->learning.was_false[variable];
    }
    return NONE;
}

static void bump(Learning *learning, uint32_t variable) {
    if (learning->activity[variable] == 0)
        PUSH(learning->active, variable);
    learning->activity[variable] += learning->bump;
    if (learning->heap_slot[variable])
        heap_raise(learning, variable);
}

static void age_activity(Learning *learning) {
    const float largest = 1e20f, least = 1e-30f;
    learning->bump *= BUMP_GROWTH;
    if (learning->bump < largest)
        return;
    learning->bump /= largest;
    for (uint32_t i = 0; i < learning->active.count; i++) {
        float *activity = &learning->activity[learning->active.at[i]];
        *activity = MAX(*activity / largest, least);
    }
}

/* A link names a clause and one of its two watches. */
static void watch(Learning *learning, uint32_t clause, uint32_t side) {
    uint32_t *words = learning->clauses.at + clause;
    uint32_t *head = &learning->watches[words[CLAUSE_LITERALS + side]];
    words[CLAUSE_LINKS + side] = *head;
    *head = 2 * clause + side;
}

bool learning_propagate(Engine *engine, Literal falsified) {
    Learning *learning = &engine->learning;
    for (uint32_t *link = &learning->watches[falsified]; *link;) {
        uint32_t clause = *link / 2, side = *link % 2, *words = learning->clauses.at + clause;
        Literal *literals = words + CLAUSE_LITERALS, other = literals[!side];
        INVARIANT(literals[side] == falsified);
        uint32_t spare = engine->value[other] > 0 ? words[CLAUSE_SIZE] : 2;
        while (spare < words[CLAUSE_SIZE] && engine->value[literals[spare]] < 0)
            spare++;
        if (spare < words[CLAUSE_SIZE]) {
            literals[side] = literals[spare];
            literals[spare] = falsified;
            *link = words[CLAUSE_LINKS + side];
            watch(learning, clause, side);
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
    Indices *causes = &engine->learning.causes;
    uint32_t what = reason.what, nodes = engine->nodes;
    causes->count = 0;
    if (reason.cause == BY_LITERAL) {
        PUSH(*causes, variable_of(what));
    } else if (reason.cause == BY_GATE) {
        uint32_t node = what < nodes ? what : what - nodes;
        PUSH(*causes, what);
        for (uint32_t i = view->fanin_start[node]; i < view->fanin_start[node + 1]; i++)
            PUSH(*causes, variable_of(what < nodes ? view->fanins[i]
                                                   : faulty_literal(engine, view->fanins[i])));
    } else if (reason.cause == BY_DIFFER) {
        for (uint32_t copy = 0; copy < 3; copy++)
            PUSH(*causes, copy * nodes + what);
    } else if (reason.cause == BY_PATH) {
        PUSH(*causes, path_variable(engine, what));
        for (uint32_t i = view->fanout_start[what]; i < view->fanout_start[what + 1]; i++)
            if (engine->in_cone[view->fanouts[i]])
                PUSH(*causes, path_variable(engine, view->fanouts[i]));
    } else if (reason.cause == BY_CLAUSE) {
        const uint32_t *words = engine->learning.clauses.at + what;
        for (uint32_t i = 0; i < words[CLAUSE_SIZE]; i++)
            PUSH(*causes, variable_of(words[CLAUSE_LITERALS + i]));
    }
}

static bool is_general(const Engine *engine, uint32_t variable, Reason reason) {
    if (variable >= engine->nodes)
        return false;
    if (reason.cause == BY_CLAUSE)
        return engine->learning.clauses.at[reason.what + CLAUSE_IS_GENERAL];
    return (reason.cause == BY_GATE && reason.what < engine->nodes) ||
           (reason.cause == BY_LITERAL && variable_of(reason.what) < engine->nodes);
}

/* Takes the listed causes into the clause, and returns how many are new at the present level. */
static uint32_t resolve(Engine *engine) {
    Learning *learning = &engine->learning;
    uint32_t present = 0;
    for (uint32_t i = 0; i < learning->causes.count; i++) {
        uint32_t variable = learning->causes.at[i], level = engine->level[variable];
        INVARIANT(engine->value[variable_literal(variable)] && level <= engine->levels.count);
        if (engine->seen[variable] || level == LEVEL_FIXED)
            continue;
        engine->seen[variable] = 1;
        PUSH(engine->marked, variable);
        if (level > LEVEL_QUESTION)
            bump(learning, variable);
        if (level == engine->levels.count)
            present++;
        else
            PUSH(learning->learned, literal_not(true_literal(engine, variable)));
    }
    return present;
}

/* What the question implies goes without saying, except in a clause for later questions. */
static bool can_be_left_out(Engine *engine, uint32_t variable) {
    const Learning *learning = &engine->learning;
    uint32_t given = learning->is_general ? LEVEL_FIXED : LEVEL_QUESTION;
    Reason reason = engine->reason[variable];
    if (engine->level[variable] <= given)
        return true;
    if (reason.cause == BY_CHOICE ||
        (learning->is_general && !is_general(engine, variable, reason)))
        return false;
    list_causes(engine, reason);
    for (uint32_t i = 0; i < learning->causes.count; i++)
        if (!engine->seen[learning->causes.at[i]] && engine->level[learning->causes.at[i]] > given)
            return false;
    return true;
}

static void shorten(Engine *engine) {
    Indices *learned = &engine->learning.learned;
    uint32_t kept = 1;
    for (uint32_t i = 1; i < learned->count; i++)
        if (!can_be_left_out(engine, variable_of(learned->at[i])))
            learned->at[kept++] = learned->at[i];
    learned->count = kept;
}

/* Leaves the clause of the first unique implication point in `learned`, that point first. */
static void analyse(Engine *engine) {
    Learning *learning = &engine->learning;
    learning->learned.count = 0;
    PUSH(learning->learned, 0);
    learning->is_general =
        learning->remembers && is_general(engine, variable_of(engine->failed), engine->conflict);
    list_causes(engine, engine->conflict);
    PUSH(learning->causes, variable_of(engine->failed));
    uint32_t at = engine->assigned;
    for (uint32_t open = resolve(engine);; open += resolve(engine)) {
        do
            at--;
        while (!engine->seen[variable_of(engine->trail[at])]);
        if (!--open)
            break;
        uint32_t variable = variable_of(engine->trail[at]);
        learning->is_general &= is_general(engine, variable, engine->reason[variable]);
        list_causes(engine, engine->reason[variable]);
    }
    learning->learned.at[0] = literal_not(engine->trail[at]);
    learning->is_general &= learning->learned.count <= LONGEST_REMEMBERED;
    shorten(engine);
    while (engine->marked.count)
        engine->seen[engine->marked.at[--engine->marked.count]] = 0;
}

static uint32_t store_clause(Learning *learning) {
    uint32_t clause = MAX(learning->clauses.count, 1); /* Link 0 ends a list. */
    learning->clauses.count = clause + CLAUSE_LITERALS + learning->learned.count;
    RESERVE(learning->clauses, learning->clauses.count);
    uint32_t *words = learning->clauses.at + clause;
    words[CLAUSE_SIZE] = learning->learned.count;
    words[CLAUSE_IS_GENERAL] = learning->is_general;
    memcpy(words + CLAUSE_LITERALS, learning->learned.at, learning->learned.count * sizeof *words);
    watch(learning, clause, 0);
    watch(learning, clause, 1);
    return clause;
}

/* Every literal is false, and only the first became so at the present level. */
static bool is_asserting(const Engine *engine, const Indices *clause) {
    for (uint32_t i = 0; i < clause->count; i++) {
        bool is_present = engine->level[variable_of(clause->at[i])] == engine->levels.count;
        if (engine->value[clause->at[i]] >= 0 || is_present != (i == 0))
            return false;
    }
    return true;
}

void learn_clause(Engine *engine) {
    Learning *learning = &engine->learning;
    analyse(engine);
    INVARIANT(is_asserting(engine, &learning->learned));
    age_activity(learning);
    Literal *learned = learning->learned.at;
    if (learning->learned.count == 1) {
        if (learning->is_general)
            PUSH(learning->facts, learned[0]);
        solver_backtrack(engine, LEVEL_QUESTION);
        imply(engine, learned[0], BY_CHOICE, 0);
        return;
    }
    for (uint32_t i = 2; i < learning->learned.count; i++)
        if (engine->level[variable_of(learned[i])] > engine->level[variable_of(learned[1])]) {
            Literal later = learned[i];
            learned[i] = learned[1];
            learned[1] = later;
        }
    solver_backtrack(engine, engine->level[variable_of(learned[1])]);
    INVARIANT(!engine->value[learned[0]] && engine->value[learned[1]] < 0);
    imply(engine, learned[0], BY_CLAUSE, store_clause(learning));
}

static uint32_t clause_words(const Learning *learning, uint32_t clause) {
    return CLAUSE_LITERALS + learning->clauses.at[clause + CLAUSE_SIZE];
}

static void keep_general_clauses(Learning *learning) {
    uint32_t *words = learning->clauses.at, end = 1;
    for (uint32_t clause = 1, size; clause < learning->clauses.count; clause += size) {
        size = clause_words(learning, clause);
        learning->watches[words[clause + CLAUSE_LITERALS]] = 0;
        learning->watches[words[clause + CLAUSE_LITERALS + 1]] = 0;
        if (learning->remembers && words[clause + CLAUSE_IS_GENERAL] &&
            end < MOST_REMEMBERED_WORDS) {
            memmove(words + end, words + clause, size * sizeof *words);
            end += size;
        }
    }
    learning->clauses.count = end > 1 ? end : 0;
    for (uint32_t clause = 1; clause < end; clause += clause_words(learning, clause)) {
        watch(learning, clause, 0);
        watch(learning, clause, 1);
    }
}

void learning_forget(Engine *engine) {
    Learning *learning = &engine->learning;
    if (learning->active.count || !learning->remembers)
        keep_general_clauses(learning);
    for (uint32_t i = 0; i < learning->active.count; i++) {
        learning->activity[learning->active.at[i]] = 0;
        learning->heap_slot[learning->active.at[i]] = 0;
    }
    learning->active.count = learning->heap.count = 0;
    learning->facts.count = learning->remembers ? learning->facts.count : 0;
    learning->bump = 1;
}
