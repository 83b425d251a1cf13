/* Two tasks that preempt each other: one tests the circuit in slices, and the other uses it in
   between. The library needs no lock of its own, since only one task calls it. */
#include <stdatomic.h>
#include <stdlib.h>

#include "firmware/examples/console.h"
#include "firmware/examples/scheduler.h"
#include "firmware/examples/timing.h"
#include "hal/board.h"

enum { TICK_CLOCKS = 20000, TURNS_BETWEEN_SLICES = 2 };

static atomic_bool test_has_circuit;
static atomic_ulong jobs;
static unsigned long slices, ticks_in_slices;

/* A job is one critical section, so none is under way while the test's task runs. */
static void isolate(void *context) {
    (void)context;
    test_has_circuit = true;
    slices++;
}

/* A real application resets the circuit here. */
static void restore(void *context) {
    (void)context;
    test_has_circuit = false;
}

static bool try_job(void) {
    __asm__ volatile("cpsid i" ::: "memory");
    bool is_free = !test_has_circuit;
    if (is_free)
        jobs++; /* The application's use of the circuit goes here. */
    __asm__ volatile("cpsie i" ::: "memory");
    return is_free;
}

static _Noreturn void use_circuit(void) {
    for (;;)
        if (!try_job())
            scheduler_yield();
}

static enum lbist_progress run_slice(struct lbist *test, uint32_t budget) {
    for (uint32_t waited = 0;;) {
        enum lbist_progress progress = lbist_step(test, budget);
        if (progress == LBIST_RUNNING)
            waited = 0;
        else if (progress == LBIST_WAITING)
            board_sleep(example_nap(&waited));
        else
            return progress;
    }
}

static void print_shares(const void *unused) {
    (void)unused;
    printf("tasks: %lu slices, preempted %lu times; %lu jobs between them\n", slices,
           ticks_in_slices, (unsigned long)jobs);
}

static _Noreturn void test_circuit(void) {
    static struct lbist test;
    const struct board *board = board_open();
    const struct lbist_config config = {
        .isolate = isolate,
        .restore = restore,
        .report = report_check,
        .checkpoint = EXAMPLE_CHECKPOINT,
        .run_on = board->run_on,
    };

    board_mark(BOARD_TEST_BEGINS);
    lbist_resume(&test, &board->port, &config);
    board_off_the_clock(print_start, lbist_result(&test));
    uint32_t budget = example_budget(&test, board->slice_cycles);
    jobs = 0;
    for (;;) {
        uint32_t before = scheduler_ticks();
        enum lbist_progress progress = run_slice(&test, budget);
        ticks_in_slices += scheduler_ticks() - before;
        if (progress == LBIST_DONE)
            break;
        for (uint32_t turn = 0; turn < TURNS_BETWEEN_SLICES; turn++)
            scheduler_yield();
    }
    board_mark(BOARD_TEST_ENDS);

    const struct lbist_result *result = lbist_result(&test);
    board_off_the_clock(print_shares, NULL);
    board_off_the_clock(print_result, result);
    exit(result->verdict != LBIST_PASS && result->verdict != LBIST_PASS_REPAIRED);
}

int main(void) {
    static void (*const tasks[])(void) = {test_circuit, use_circuit};
    scheduler_run(tasks, TICK_CLOCKS);
}
