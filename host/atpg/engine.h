/* A test generator that learns from conflicts, works on the circuit itself, and sets only the
   inputs that a test needs. An answer depends on the question, the fixed bits and what the engine
   was asked to remember, and on nothing else. */
#ifndef LBIST_ATPG_ENGINE_H
#define LBIST_ATPG_ENGINE_H

#include "atpg/testability.h"

typedef enum { ANSWER_FOUND, ANSWER_NONE, ANSWER_UNDECIDED } Answer;

/* Literals of input nodes. The first `forced` of them are in every test of the fault. */
typedef struct {
    const Literal *bits;
    uint32_t count, forced;
} Cube;

typedef struct {
    uint32_t conflicts; /* Give up after so many. */
    uint32_t variation; /* 0 takes the cheapest choices; other values shake them. */
    uint32_t inputs;    /* Give up once more inputs than this have been set; 0: never. */
} Effort;

typedef struct Engine Engine;

Engine *engine_new(const Testability *testability);
void engine_free(Engine *engine);

/* Fixed bits stay for all later questions. None may contradict an earlier one. */
void engine_fix(Engine *engine, const Literal *bits, uint32_t count);
void engine_unfix_all(Engine *engine);
/* What the fixed bits make of a literal. */
Logic engine_value(const Engine *engine, Literal literal);

/* While this is on, no bits may be fixed, and what conflicts teach about the good circuit carries
   over to later questions. Turning it off forgets all that. */
void engine_remember(Engine *engine, bool on);

/* How many values it has propagated so far: a measure of time that repeats. */
uint64_t engine_work(const Engine *engine);

/* Each cube below holds only bits that are not yet fixed, and lasts until the next call. */

/* Finds bits that detect the target under three-valued simulation. */
Answer engine_test(Engine *engine, uint32_t target, Effort effort, Cube *cube);
/* Finds bits that make the literal true. */
Answer engine_justify(Engine *engine, Literal literal, Effort effort, Cube *cube);
/* Picks, from inputs that are known to detect the target, the ones that it needs. */
Answer engine_explain(Engine *engine, uint32_t target, const Indices *inputs, Cube *cube);

#endif
