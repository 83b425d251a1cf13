#include "firmware/core.h"

static bool is_forced(const struct lbist *test) {
    return test->running_kind == LBIST_CHECK_FORCED ||
           test->running_kind == LBIST_CHECK_SPARE_FORCED;
}

static bool is_drill(const struct lbist *test) {
    return test->running_kind == LBIST_CHECK_DRILL;
}

/* Writes a register, or gives the bits in which it no longer holds that value. */
static uint32_t settle(const struct lbist *test, bool write, uint32_t offset, uint32_t value) {
    if (!write)
        return lbist_get(test, offset) ^ value;
    lbist_set(test, offset, value);
    return 0;
}

static uint32_t configure(const struct lbist *test, bool write) {
    uint32_t control = LBIST_PUT(CONTROL_TEST, 1) | LBIST_PUT(CONTROL_IRQ, test->config->interrupt);
    if (is_forced(test))
        control |= LBIST_PUT(CONTROL_FORCE_MISCOMPARE, 1) | LBIST_PUT(CONTROL_FORCE_CHECKERS, 1);
    uint32_t wrong = settle(test, write, LBIST_REG_CONTROL, control);
    wrong |= settle(test, write, LBIST_REG_MODE, test->expected.mode);
    if (test->image.guarded)
        wrong |= settle(test, write, LBIST_REG_DRILL, LBIST_PUT(DRILL_WATCH, is_drill(test)));
    if (!test->repair)
        return wrong | settle(test, write, LBIST_REG_SWITCH, 0);
    for (uint32_t word = 0; word <= LBIST_SPARE_TAPS_WORDS; word++) {
        uint32_t offset = word ? LBIST_REG_SPARE_TAPS + 4 * (word - 1) : LBIST_REG_SWITCH;
        wrong |= settle(test, write, offset, lbist_image_repair(&test->image, test->repair, word));
    }
    return wrong;
}

static void begin_round(struct lbist *test, uint32_t round) {
    test->round = (uint8_t)round;
    test->step = 0;
    test->stage = STAGE_FEEDING;
    lbist_set(test, LBIST_REG_MODE, lbist_drill_mode(round));
}

/* False after the last one. */
static bool end_round(struct lbist *test) {
    static const uint8_t reads[] = {LBIST_REG_MODE, LBIST_REG_CYCLES, LBIST_REG_SIGNATURE,
                                    LBIST_REG_SIGNATURE + 4};
    for (uint32_t i = 0; i < sizeof reads; i++)
        test->drill_witness = lbist_fold(test->drill_witness, lbist_get(test, reads[i]));
    if (test->round + 1 == LBIST_DRILL_ROUNDS)
        return false;
    begin_round(test, test->round + 1u);
    return true;
}

void lbist_check_begin(struct lbist *test) {
    lbist_isolate(test);
    configure(test, true);
    if (is_drill(test)) {
        test->drill_witness = lbist_drill_registers(test);
        configure(test, true);
        begin_round(test, 0);
    }
    lbist_set(test, LBIST_REG_CLEAR, 0);
    /* A bit that CLEAR misses shows only after a signature that had it set. */
    test->unclean =
        test->image.guarded && test->running_kind == LBIST_CHECK_INTERVAL &&
        (lbist_get(test, LBIST_REG_SIGNATURE) | lbist_get(test, LBIST_REG_SIGNATURE + 4));
    test->stage = STAGE_FEEDING;
    lbist_timer_restart(test);
}

static uint32_t next_command(struct lbist *test) {
    const uint8_t *image = test->image.bytes;
    if (!is_drill(test))
        return lbist_program_next(&test->image, &test->program);
    return lbist_drill_command(test->round, test->step++, image[LBIST_AT_BUNDLES],
                               image[test->program.bit / 8]);
}

/* False if the program is malformed. */
static bool feed(struct lbist *test, uint32_t room) {
    for (; room; room--) {
        uint32_t command = next_command(test);
        if (command == LBIST_PROGRAM_BAD)
            return false;
        if (command == LBIST_PROGRAM_END) {
            test->stage = STAGE_DRAINING;
            break;
        }
        lbist_set(test, LBIST_REG_COMMAND, command);
    }
    lbist_timer_restart(test);
    return true;
}

static void observe(const struct lbist *test, struct lbist_check *check) {
    check->kind = test->running_kind;
    check->replaced_unit = lbist_repair_unit(test);
    check->interval = test->interval;
    check->temperature = (int16_t)(test->thermal ? lbist_temperature(test) : LBIST_NO_TEMPERATURE);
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
    bool forced = is_forced(test);
    test->suspects = check->checkers ^ (forced ? lbist_active_checkers(test) : 0);
    if (LBIST_GET(STATUS_MISUSE, status) || configure(test, false) || guard_is_wrong(test) ||
        observed->cycles != expected->cycles)
        return LBIST_CAUSE_CONTROL;
    if (test->suspects || observed->trace != expected->trace)
        return is_drill(test) ? LBIST_CAUSE_CONTROL : LBIST_CAUSE_GENERATOR;
    bool differs = observed->signature[0] != expected->signature[0] ||
                   observed->signature[1] != expected->signature[1];
    return differs == forced ? LBIST_CAUSE_NONE : LBIST_CAUSE_SIGNATURE;
}

enum lbist_progress lbist_check_poll(struct lbist *test, struct lbist_check *check) {
    /* The timer before the status, so that an interrupt between the two is no hang. The queue never
       holds more than the whole check, and the time counts from the last command. */
    bool late = lbist_timer_passed(test, test->expected.cycles);
    uint32_t status = lbist_get(test, LBIST_REG_STATUS);
    enum lbist_cause cause = LBIST_CAUSE_NONE;
    if (test->stage == STAGE_FEEDING && LBIST_GET(STATUS_ROOM, status)) {
        if (feed(test, LBIST_GET(STATUS_ROOM, status)))
            return LBIST_RUNNING;
        cause = LBIST_CAUSE_IMAGE;
    } else if (test->stage == STAGE_FEEDING || LBIST_GET(STATUS_BUSY, status)) {
        if (!late)
            return LBIST_WAITING;
        cause = LBIST_CAUSE_HANG;
    } else if (is_drill(test) && end_round(test)) {
        return LBIST_RUNNING;
    }
    observe(test, check);
    check->cause = (uint8_t)(cause ? cause : judge(test, check, status));
    test->stage = STAGE_READY;
    return LBIST_DONE;
}
