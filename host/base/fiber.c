#include "base/fiber.h"

#include <ucontext.h>

#include "base/memory.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/common_interface_defs.h>
#define LEAVE_STACK __sanitizer_start_switch_fiber
#define REACH_STACK __sanitizer_finish_switch_fiber
#else
#define LEAVE_STACK(state, bottom, size) ((void)(state))
#define REACH_STACK(state, bottom, size) ((void)(state))
#endif

/* Room for the C library's formatting too. Pages that are never touched cost nothing. */
enum { STACK_BYTES = 128 * 1024 };

struct Fiber {
    ucontext_t own, caller;
    FiberBody *body;
    void *context, *stack;
    bool finished;
    /* For the address sanitizer, which must be told of each change of stack. */
    const void *caller_stack;
    size_t caller_bytes;
};

/* makecontext() can pass no pointer. */
static _Thread_local Fiber *entering;

Fiber *fiber_new(void) {
    Fiber *fiber = NEW(Fiber, 1);
    fiber->stack = reallocate(NULL, STACK_BYTES, 1);
    return fiber;
}

void fiber_free(Fiber *fiber) {
    free(fiber->stack);
    free(fiber);
}

static void enter(void) {
    Fiber *fiber = entering;
    REACH_STACK(NULL, &fiber->caller_stack, &fiber->caller_bytes);
    fiber->body(fiber->context);
    fiber->finished = true;
    LEAVE_STACK(NULL, fiber->caller_stack, fiber->caller_bytes);
}

void fiber_start(Fiber *fiber, FiberBody *body, void *context) {
    fiber->body = body;
    fiber->context = context;
    fiber->finished = false;
    getcontext(&fiber->own);
    fiber->own.uc_stack = (stack_t){.ss_sp = fiber->stack, .ss_size = STACK_BYTES};
    fiber->own.uc_link = &fiber->caller;
    makecontext(&fiber->own, enter, 0);
}

bool fiber_resume(Fiber *fiber) {
    void *state = NULL;
    entering = fiber;
    LEAVE_STACK(&state, fiber->stack, STACK_BYTES);
    swapcontext(&fiber->caller, &fiber->own);
    REACH_STACK(state, NULL, NULL);
    return !fiber->finished;
}

void fiber_yield(Fiber *fiber) {
    void *state = NULL;
    LEAVE_STACK(&state, fiber->caller_stack, fiber->caller_bytes);
    swapcontext(&fiber->own, &fiber->caller);
    REACH_STACK(state, &fiber->caller_stack, &fiber->caller_bytes);
}
