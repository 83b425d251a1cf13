/* Tests the whole circuit once, before the application uses it. */
#include "firmware/examples/log.h"
#include "firmware/examples/timing.h"
#include "hal/board.h"

int main(void) {
    static struct lbist test;
    const struct board *board = board_open();
    /* Nothing uses the circuit yet, so there is nothing to isolate or to restore. */
    const struct lbist_config config = {
        .context = stdout,
        .report = lbist_log_check,
        .run_on = board->run_on,
    };

    lbist_start(&test, &board->port, &config);
    lbist_log_start(stdout, lbist_result(&test));
    enum lbist_progress progress;
    uint32_t waited = 0;
    while ((progress = lbist_step(&test, LBIST_NO_LIMIT)) != LBIST_DONE) {
        if (progress == LBIST_RUNNING) {
            waited = 0;
        } else {
            uint32_t nap = example_nap(waited);
            board_sleep(nap);
            waited += nap;
        }
    }

    const struct lbist_result *result = lbist_result(&test);
    lbist_log_result(stdout, result);
    return result->verdict != LBIST_PASS && result->verdict != LBIST_PASS_REPAIRED;
}
