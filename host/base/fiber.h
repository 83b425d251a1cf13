/* A function with a stack of its own, which can stop in the middle and go on later. */
#ifndef LBIST_BASE_FIBER_H
#define LBIST_BASE_FIBER_H

#include <stdbool.h>

typedef struct Fiber Fiber;
typedef void FiberBody(void *context);

Fiber *fiber_new(void);
void fiber_free(Fiber *fiber);
/* Gives a new or finished fiber its work. Nothing runs yet. */
void fiber_start(Fiber *fiber, FiberBody *body, void *context);
/* Runs it until it yields, or until it ends, which gives false. Always from the same thread. */
bool fiber_resume(Fiber *fiber);
/* From within the body. */
void fiber_yield(Fiber *fiber);

#endif
