#include "core.h"

static bool is_drill(const struct lbist *test) {
    return test->running_kind == LBIST_CHECK_DRILL;
}

static void start_feeding(struct lbist *test) {
    test->stage = STAGE_FEEDING;
    test->timing = false;
}

/* A bit that CLEAR misses shows after a signature that had it set. In the drill CYCLES and TRACE
   now hold ones, which show if they leak into the read. */
static void clear(struct lbist *test) {
    lbist_set(test, LBIST_REG_CLEAR, 0);
    test->unclean =
        test->image.guarded && (test->running_kind == LBIST_CHECK_INTERVAL || is_drill(test)) &&
        (lbist_get(test, LBIST_REG_SIGNATURE) | lbist_get(test, LBIST_REG_SIGNATURE + 4));
}

void lbist_check_begin(struct lbist *test) {
    test->switched = test->running_kind == LBIST_CHECK_UNREPAIRED ? 0 : test->repair;
    lbist_settings_write(test);
    if (is_drill(test)) {
        test->stage = STAGE_DRILLING;
        test->round = 0;
        test->drill_witness = 0;
    } else {
        clear(test);
        start_feeding(test);
    }
}

/* `round` counts the parts of drill.c, and then the rounds of drill_rounds.c. */
void lbist_drill_continue(struct lbist *test) {
    if (!test->isolated || test->round == LBIST_DRILL_PARTS)
        lbist_settings_write(test);
    if (test->round < LBIST_DRILL_PARTS) {
        test->drill_witness |= lbist_drill_registers(test, test->round);
        test->round++;
        return;
    }
    if (test->round == LBIST_DRILL_PARTS)
        clear(test);
    lbist_set(test, LBIST_REG_MODE, lbist_drill_mode(test->round - (uint32_t)LBIST_DRILL_PARTS));
    test->step = 0;
    start_feeding(test);
}

/* False after the last one. */
static bool end_round(struct lbist *test) {
    static const uint8_t reads[] = {LBIST_REG_MODE, LBIST_REG_CYCLES, LBIST_REG_SIGNATURE,
                                    LBIST_REG_SIGNATURE + 4};
    for (uint32_t i = 0; i < sizeof reads; i++)
        test->drill_witness = lbist_fold(test->drill_witness, lbist_get(test, reads[i]));
    test->stage = STAGE_DRILLING;
    test->round++;
    return test->round < LBIST_DRILL_PARTS + LBIST_DRILL_ROUNDS;
}

static void observe(const struct lbist *test, struct lbist_check *check) {
    check->kind = test->running_kind;
    check->replaced_unit = lbist_repair_unit(test, test->switched);
    check->interval = test->interval;
    check->temperature = (int16_t)(LBIST_WITH_HEAT && test->thermal ? lbist_temperature(test)
                                                                    : LBIST_NO_TEMPERATURE);
    /* The drill's seeds are no codewords. */
    check->checkers = is_drill(test) ? 0 : lbist_get(test, LBIST_REG_CHECKERS);
    check->expected = test->expected;
    check->observed.mode = lbist_get(test, LBIST_REG_MODE);
    check->observed.cycles =
        lbist_get(test, LBIST_REG_CYCLES) + (is_drill(test) ? LBIST_WATCH_CYCLES : 0);
    check->observed.trace = is_drill(test) ? test->drill_witness : lbist_get(test, LBIST_REG_TRACE);
    check->observed.signature[0] = lbist_get(test, LBIST_REG_SIGNATURE);
    check->observed.signature[1] = lbist_get(test, LBIST_REG_SIGNATURE + 4);
}

static bool guard_is_wrong(const struct lbist *test) {
    return test->image.guarded &&
           (test->unclean || lbist_get(test, LBIST_REG_GUARD) != GUARD_HOLDING ||
            lbist_get(test, LBIST_REG_LINES) != LINES_IN_TEST);
}

/* The controller comes first: the signature of one that misbehaved says nothing of the circuit. A
   forced check takes the very same comparisons, and so proves that they can fail. */
static enum lbist_cause judge(struct lbist *test, const struct lbist_check *check,
                              uint32_t status) {
    const struct lbist_interval *expected = &check->expected, *observed = &check->observed;
    uint32_t forcing = lbist_forcing(test);
    test->suspects = check->checkers ^ (forcing ? lbist_active_checkers(test) : 0);
    /* The drill spans time slices, between which others may have set MISUSE. It has the alarm. */
    if ((LBIST_GET(STATUS_MISUSE, status) && !is_drill(test)) || lbist_settings_verify(test) ||
        guard_is_wrong(test) || observed->cycles != expected->cycles)
        return LBIST_CAUSE_CONTROL;
    if (test->suspects || observed->trace != expected->trace)
        return is_drill(test) ? LBIST_CAUSE_CONTROL : LBIST_CAUSE_GENERATOR;
    bool differs = observed->signature[0] != expected->signature[0] ||
                   observed->signature[1] != expected->signature[1];
    return differs == LBIST_GET(CONTROL_FORCE_MISCOMPARE, forcing) ? LBIST_CAUSE_NONE
                                                                   : LBIST_CAUSE_SIGNATURE;
}

/* The time counts from the first call that found nothing to do. */
static enum lbist_progress wait(struct lbist *test) {
    if (!test->timing)
        lbist_timer_restart(test);
    test->timing = true;
    return LBIST_WAITING;
}

enum lbist_progress lbist_check_poll(struct lbist *test, struct lbist_check *check) {
    /* The timer before the status, so that an interrupt between the two is no hang. The queue never
       holds more than the whole check. */
    bool late = test->timing && lbist_timer_passed(test, test->expected.cycles);
    uint32_t status = lbist_get(test, LBIST_REG_STATUS);
    enum lbist_feed fed = FEED_NOTHING;
    if (test->stage == STAGE_FEEDING)
        fed = lbist_feed(test, LBIST_GET(STATUS_ROOM, status));
    if (fed == FEED_SOME) {
        test->timing = false;
        return LBIST_RUNNING;
    }
    enum lbist_cause cause = LBIST_CAUSE_NONE;
    if (fed == FEED_BAD_PROGRAM) {
        cause = LBIST_CAUSE_IMAGE;
    } else if (test->stage == STAGE_FEEDING || LBIST_GET(STATUS_BUSY, status)) {
        if (!late)
            return wait(test);
        cause = LBIST_CAUSE_HANG;
    } else if (is_drill(test) && end_round(test)) {
        return LBIST_RUNNING;
    }
    observe(test, check);
    check->cause = (uint8_t)(cause ? cause : judge(test, check, status));
    test->stage = STAGE_READY;
    return LBIST_DONE;
}
