/* Tests the whole circuit once, before the application uses it. */
#include "firmware/examples/console.h"
#include "firmware/examples/timing.h"
#include "hal/board.h"

/* The test leaves arbitrary values in the circuit, so a real application resets it here. A start
   may call this too, if a reset of the CPU alone had cut a test short. */
static void restore(void *context) {
    (void)context;
}

int main(void) {
    static struct lbist test;
    const struct board *board = board_open();
    /* Nothing uses the circuit yet, so there is nothing to isolate. */
    const struct lbist_config config = {
        .restore = restore,
        .report = report_check,
        .run_on = board->run_on,
    };

    board_mark(BOARD_TEST_BEGINS);
    lbist_start(&test, &board->port, &config);
    board_off_the_clock(print_start, lbist_result(&test));
    enum lbist_progress progress;
    uint32_t waited = 0;
    while ((progress = lbist_step(&test, LBIST_NO_LIMIT)) != LBIST_DONE) {
        if (progress == LBIST_RUNNING)
            waited = 0;
        else
            board_sleep(example_nap(&waited));
    }
    board_mark(BOARD_TEST_ENDS);

    const struct lbist_result *result = lbist_result(&test);
    board_off_the_clock(print_result, result);
    return result->verdict != LBIST_PASS && result->verdict != LBIST_PASS_REPAIRED;
}
