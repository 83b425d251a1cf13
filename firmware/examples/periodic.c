/* Tests the circuit in slices while the application goes on using it. After a reset the run picks
   up at the last checkpoint. */
#include "firmware/examples/console.h"
#include "firmware/examples/timing.h"
#include "hal/board.h"

static unsigned long slices;

static void print_slice(const void *news) {
    printf("slice %lu: %s\n", slices, (const char *)news);
}

/* A real application drains the circuit and saves its registers here, */
static void isolate(void *context) {
    (void)context;
    slices++;
    board_off_the_clock(print_slice, "the test has the circuit");
}

/* and here resets the circuit and writes them back. */
static void restore(void *context) {
    (void)context;
    board_off_the_clock(print_slice, "the application has it back");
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

int main(void) {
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
    while (run_slice(&test, budget) != LBIST_DONE)
        board_sleep(EXAMPLE_PERIOD_MICROSECONDS); /* The application's own work goes here. */
    board_mark(BOARD_TEST_ENDS);

    const struct lbist_result *result = lbist_result(&test);
    board_off_the_clock(print_result, result);
    return result->verdict != LBIST_PASS && result->verdict != LBIST_PASS_REPAIRED;
}
