/* Hides the board's journal from an example, with -Wl,--wrap=lbist_start. */
#include "firmware/lbist.h"

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chose these names. */
void __real_lbist_start(struct lbist *test, const struct lbist_port *port,
                        const struct lbist_config *config);

void __wrap_lbist_start(struct lbist *test, const struct lbist_port *port,
                        const struct lbist_config *config) {
    static struct lbist_port without;
    without = *port;
    without.sectors = 0;
    __real_lbist_start(test, &without, config);
}
/* NOLINTEND(bugprone-reserved-identifier) */
