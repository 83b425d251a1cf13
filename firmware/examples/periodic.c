/* Tests the circuit in slices while the application goes on using it. After a reset the run picks
   up at the last checkpoint. */
#include "firmware/examples/log.h"
#include "firmware/examples/timing.h"
#include "hal/board.h"

static unsigned long slices;

/* A real application drains the circuit and saves its registers here, */
static void isolate(void *file) {
    fprintf(file, "slice %lu: the test has the circuit\n", ++slices);
}

/* and here resets the circuit and writes them back. */
static void restore(void *file) {
    fprintf(file, "slice %lu: the application has it back\n", slices);
}

static enum lbist_progress run_slice(struct lbist *test, uint32_t budget) {
    for (uint32_t waited = 0;;) {
        enum lbist_progress progress = lbist_step(test, budget);
        if (progress == LBIST_RUNNING) {
            waited = 0;
        } else if (progress == LBIST_WAITING) {
            uint32_t nap = example_nap(waited);
            board_sleep(nap);
            waited += nap;
        } else {
            return progress;
        }
    }
}

int main(void) {
    static struct lbist test;
    const struct board *board = board_open();
    const struct lbist_config config = {
        .context = stdout,
        .isolate = isolate,
        .restore = restore,
        .report = lbist_log_check,
        .checkpoint = EXAMPLE_CHECKPOINT,
        .run_on = board->run_on,
    };

    lbist_resume(&test, &board->port, &config);
    lbist_log_start(stdout, lbist_result(&test));
    uint32_t budget = example_budget(&test, board->slice_cycles);
    while (run_slice(&test, budget) != LBIST_DONE)
        board_sleep(EXAMPLE_PERIOD_MICROSECONDS); /* The application's own work goes here. */

    const struct lbist_result *result = lbist_result(&test);
    lbist_log_result(stdout, result);
    return result->verdict != LBIST_PASS && result->verdict != LBIST_PASS_REPAIRED;
}
