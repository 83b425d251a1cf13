#include "core.h"

/* With the spare, the forced checkers show which units are in use, and the signature must match. */
static uint32_t forcing(uint8_t kind) {
    if (kind == LBIST_CHECK_FORCED)
        return LBIST_PUT(CONTROL_FORCE_CHECKERS, 1) | LBIST_PUT(CONTROL_FORCE_MISCOMPARE, 1);
    return kind == LBIST_CHECK_SPARE_FORCED ? LBIST_PUT(CONTROL_FORCE_CHECKERS, 1) : 0;
}

void lbist_settings_choose(struct lbist *test) {
    uint8_t kind = test->running_kind;
    test->control = (uint8_t)(LBIST_PUT(CONTROL_TEST, 1) |
                              LBIST_PUT(CONTROL_IRQ, test->config->interrupt) | forcing(kind));
    test->drill = lbist_in_drill(test) ? LBIST_PUT(DRILL_WATCH, 1) : 0;
    test->switched = kind == LBIST_CHECK_UNREPAIRED ? 0 : test->repair;
    test->switch_word = 0;
    test->tap_words = 0;
    if (LBIST_WITH_REPAIR && test->switched) {
        test->switch_word = LBIST_PUT(SWITCH_ON, 1) | lbist_repair_unit(test, test->switched);
        /* The words of SPARE_TAPS beyond the spare's polynomial have no flip-flops. */
        test->tap_words = (uint8_t)((test->image.unit_bits + 31) / 32);
    }
}

void lbist_settings_write(struct lbist *test) {
    lbist_isolate(test);
    lbist_set(test, LBIST_REG_CONTROL, test->control);
    lbist_set(test, LBIST_REG_MODE, test->expected.mode);
    if (test->guarded)
        lbist_set(test, LBIST_REG_DRILL, test->drill);
    lbist_set(test, LBIST_REG_SWITCH, test->switch_word);
    for (uint32_t word = 0; LBIST_WITH_REPAIR && word < test->tap_words; word++)
        lbist_set(test, LBIST_REG_SPARE_TAPS + 4 * word,
                  lbist_image_repair(&test->image, test->switched, 1 + word));
}

void lbist_expect(struct lbist *test, uint32_t offset, uint32_t expected) {
    uint32_t value = lbist_get(test, offset);
    test->wrong |= value ^ expected;
}

void lbist_settings_verify(struct lbist *test) {
    lbist_expect(test, LBIST_REG_CONTROL, test->control);
    lbist_expect(test, LBIST_REG_MODE, test->expected.mode);
    lbist_expect(test, LBIST_REG_SWITCH, test->switch_word);
    for (uint32_t word = 0; LBIST_WITH_REPAIR && word < test->tap_words; word++)
        lbist_expect(test, LBIST_REG_SPARE_TAPS + 4 * word,
                     lbist_image_repair(&test->image, test->switched, 1 + word));
    if (test->guarded) {
        lbist_expect(test, LBIST_REG_DRILL, test->drill);
        lbist_expect(test, LBIST_REG_GUARD, GUARD_HOLDING);
        lbist_expect(test, LBIST_REG_LINES, LINES_IN_TEST);
    }
}
