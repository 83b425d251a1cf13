/* The inside of an engine.

   Each node n has three variables: its good value (n), its value with the fault (N + n), and
   whether the error's path runs through it (2N + n). The last two exist only in the fault's cone.
   Gates are never turned into clauses; only what conflicts teach is stored.
 */
#ifndef LBIST_ATPG_SOLVER_H
#define LBIST_ATPG_SOLVER_H

#include "atpg/engine.h"

/* Level 0 holds what the fixed bits imply, and level 1 what the question itself does. */
enum { LEVEL_FIXED, LEVEL_QUESTION };

typedef enum {
    BY_CHOICE,
    BY_LITERAL, /* One true literal implies it. */
    BY_GATE,    /* The other pins of the gate with this output variable. */
    BY_DIFFER,  /* On the path, this node's two values differ. */
    BY_PATH,    /* From this node, the path goes on through a fanout. */
    BY_CLAUSE,
} Cause;

typedef struct {
    uint32_t cause : 3, what : 29;
} Reason;

/* Where a level starts on the trail, and the engine's counters at that time. */
typedef struct {
    uint32_t trail, justified, path_end, inputs_set;
} Level;

/* What conflicts have taught. A learned clause is general if it rests on the good circuit alone. */
typedef struct {
    bool remembers;  /* General learned clauses outlast their question. */
    bool is_general; /* The clause that is being learned, so far. */
    Indices facts;   /* Literals that are true in every pattern. */
    Indices clauses;
    uint32_t *watches;   /* For each literal, the first link of the clauses that watch it, or 0. */
    float *activity;     /* For each variable; 0 if it was in no conflict. */
    uint32_t *heap_slot; /* For each variable, 1 + its place in the heap, or 0. */
    uint8_t *was_false;  /* For each active variable, its last value. */
    float bump;
    Indices heap, active;
    Indices learned, causes;
} Learning;

struct Engine {
    const Testability *testability;
    const View *view;
    uint32_t nodes;

    int8_t *value; /* For each literal: 1 true, -1 false, 0 open. */
    uint32_t *level;
    Reason *reason;
    Literal *trail;
    uint32_t assigned, propagated;
    uint64_t work;
    ARRAY(Level) levels;
    Literal failed; /* The false literal that `conflict` asked for. */
    Reason conflict;

    uint32_t site;
    uint8_t *in_cone;
    Indices cone;
    uint64_t *pending; /* A bit for each node that may join the cone. */
    uint32_t path_end;
    uint32_t justified;  /* So much of the trail follows from the gates' inputs. */
    uint32_t inputs_set; /* In that part, beyond the fixed ones. */
    uint32_t variation;
    /* Values are carried forward only into these nodes; NULL: into all. Any gate whose output has
       a value is still checked, so this costs foresight and never soundness. */
    const uint64_t *focus;

    Learning learning;
    uint8_t *seen; /* For each variable; all 0 between uses. */
    Indices marked, needs, bits;
};

/* A good value's variable is its node, so the literals of the view are the engine's too. */
static inline uint32_t variable_of(Literal literal) {
    return literal_node(literal);
}

static inline Literal variable_literal(uint32_t variable) {
    return node_literal(variable);
}

static inline uint32_t faulty_variable(const Engine *engine, uint32_t node) {
    INVARIANT(node < engine->nodes);
    return engine->nodes + node;
}

static inline uint32_t path_variable(const Engine *engine, uint32_t node) {
    INVARIANT(node < engine->nodes);
    return 2 * engine->nodes + node;
}

static inline uint32_t path_node(const Engine *engine, uint32_t variable) {
    INVARIANT(variable / engine->nodes == 2);
    return variable - 2 * engine->nodes;
}

static inline Literal faulty_literal(const Engine *engine, Literal good) {
    return engine->in_cone[variable_of(good)] ? good + 2 * engine->nodes : good;
}

static inline Literal path_literal(const Engine *engine, uint32_t node) {
    return variable_literal(path_variable(engine, node));
}

static inline Literal true_literal(const Engine *engine, uint32_t variable) {
    return variable_literal(variable) + (engine->value[variable_literal(variable)] < 0);
}

/* False on a conflict, here and below. */
static inline bool imply(Engine *engine, Literal literal, Cause cause, uint32_t what) {
    Reason reason = {cause & 7, what & 0x1fffffff};
    INVARIANT(reason.what == what);
    INVARIANT(variable_of(literal) < 3 * engine->nodes);
    INVARIANT(engine->value[literal] == -engine->value[literal_not(literal)]);
    if (engine->value[literal] > 0)
        return true;
    if (engine->value[literal] < 0) {
        engine->failed = literal;
        engine->conflict = reason;
        return false;
    }
    engine->value[literal] = 1;
    engine->value[literal_not(literal)] = -1;
    engine->level[variable_of(literal)] = engine->levels.count;
    engine->reason[variable_of(literal)] = reason;
    INVARIANT(cause != BY_LITERAL || engine->value[what] > 0);
    engine->trail[engine->assigned++] = literal;
    return true;
}

/* propagate.c */
bool solver_propagate(Engine *engine);
bool solver_check_faulty_gate(Engine *engine, uint32_t node);
void solver_open_level(Engine *engine);
void solver_backtrack(Engine *engine, uint32_t level);

/* learn.c */
bool learning_propagate(Engine *engine, Literal falsified);
/* Learns a clause from the conflict, goes back to where it has one open literal, and sets that. */
void learn_clause(Engine *engine);
void learning_release(Engine *engine, Literal literal);
/* The open literal that was most often in conflicts, or NONE. */
Literal learning_suggest(Engine *engine);
/* Drops all but the general learned clauses, and those too unless it remembers. */
void learning_forget(Engine *engine);

/* decide.c: the next literal to try, or NONE when the error is seen and every value justified. */
Literal solver_decide(Engine *engine);

/* extract.c: the inputs behind the variables in Engine.needs. */
Cube solver_extract(Engine *engine);

#endif
