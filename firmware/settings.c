#include "core.h"

/* With the spare, the forced checkers show which units are in use, and the signature must match. */
uint32_t lbist_forcing(const struct lbist *test) {
    if (test->running_kind == LBIST_CHECK_FORCED)
        return LBIST_PUT(CONTROL_FORCE_CHECKERS, 1) | LBIST_PUT(CONTROL_FORCE_MISCOMPARE, 1);
    return LBIST_PUT(CONTROL_FORCE_CHECKERS, test->running_kind == LBIST_CHECK_SPARE_FORCED);
}

static uint32_t control_word(const struct lbist *test) {
    return LBIST_PUT(CONTROL_TEST, 1) | LBIST_PUT(CONTROL_IRQ, test->config->interrupt) |
           lbist_forcing(test);
}

static uint32_t drill_word(const struct lbist *test) {
    return LBIST_PUT(DRILL_WATCH, test->running_kind == LBIST_CHECK_DRILL);
}

static uint32_t switch_word(const struct lbist *test) {
    return test->switched ? test->image.bytes[test->switched + LBIST_AT_SWITCH] : 0;
}

/* Of the spare's polynomial. The words of SPARE_TAPS beyond them have no flip-flops. */
static uint32_t tap_bits(const struct lbist *test) {
    return test->switched ? lbist_half(test->image.bytes + LBIST_AT_UNIT_BITS) : 0;
}

void lbist_settings_write(struct lbist *test) {
    lbist_isolate(test);
    lbist_set(test, LBIST_REG_CONTROL, control_word(test));
    lbist_set(test, LBIST_REG_MODE, test->expected.mode);
    if (test->image.guarded)
        lbist_set(test, LBIST_REG_DRILL, drill_word(test));
    lbist_set(test, LBIST_REG_SWITCH, switch_word(test));
    for (uint32_t word = 0; 32 * word < tap_bits(test); word++)
        lbist_set(test, LBIST_REG_SPARE_TAPS + 4 * word,
                  lbist_image_repair(&test->image, test->switched, 1 + word));
}

uint32_t lbist_settings_verify(const struct lbist *test) {
    uint32_t wrong = lbist_get(test, LBIST_REG_CONTROL) ^ control_word(test);
    wrong |= lbist_get(test, LBIST_REG_MODE) ^ test->expected.mode;
    if (test->image.guarded)
        wrong |= lbist_get(test, LBIST_REG_DRILL) ^ drill_word(test);
    wrong |= lbist_get(test, LBIST_REG_SWITCH) ^ switch_word(test);
    for (uint32_t word = 0; 32 * word < tap_bits(test); word++)
        wrong |= lbist_get(test, LBIST_REG_SPARE_TAPS + 4 * word) ^
                 lbist_image_repair(&test->image, test->switched, 1 + word);
    return wrong;
}
