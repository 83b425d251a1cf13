/* chain test ─► forced ─► (drill) ─► (serial) ─► (once: on the spare) ─► interval 0 ─► …

   A check that fails runs once more. Then a fault of the controller leads back to the chain test
   with the next repair on trial, and a wrong signature leads back to it for proof that the
   controller works. */
#include "firmware/core.h"

enum { TRIES = 2 };

static bool testing_spare(const struct lbist *test) {
    return test->kind == LBIST_CHECK_SPARE_FLUSH || test->kind == LBIST_CHECK_SPARE_FORCED;
}

static void leave_spare(struct lbist *test) {
    test->repair = 0;
    test->kind = LBIST_CHECK_INTERVAL;
}

/* Flagged units go first. The rest follow, since a fault on the seed path may flag others or none.
 */
static void try_next_repair(struct lbist *test, enum lbist_cause cause) {
    struct lbist_result *result = &test->result;
    if (!test->tried)
        result->cause = (uint8_t)cause;
    if (result->replaced_unit != LBIST_NO_UNIT ||
        !(lbist_repair_pick(test, test->suspects & ~test->tried) ||
          lbist_repair_pick(test, ~test->tried))) {
        lbist_finish(test, LBIST_TESTER_FAULT, result->cause);
        return;
    }
    test->tried |= 1u << lbist_repair_unit(test);
    test->spare_tested = true;
    test->mismatches = 0;
    test->kind = LBIST_CHECK_FLUSH;
}

static void keep_repair(struct lbist *test) {
    struct lbist_result *result = &test->result;
    test->entry.replaced_unit = result->replaced_unit = lbist_repair_unit(test);
    test->tried = 0;
    result->cause = LBIST_CAUSE_NONE;
    /* The spare works, so an earlier failure of its test was the faulty unit's doing. */
    result->findings &= (uint8_t)~LBIST_FOUND_FAULTY_SPARE;
    test->journal_due = true;
}

static void controller_failed(struct lbist *test, enum lbist_cause cause) {
    if (++test->upsets < TRIES)
        return;
    test->upsets = 0;
    if (testing_spare(test)) {
        test->result.findings |= LBIST_FOUND_FAULTY_SPARE;
        leave_spare(test);
    } else if (test->kind == LBIST_CHECK_DRILL) { /* The PRPG has no part in it. */
        lbist_finish(test, LBIST_TESTER_FAULT, cause);
    } else {
        try_next_repair(test, cause);
    }
}

static void next_interval(struct lbist *test) {
    test->record = lbist_image_next(&test->image, LBIST_RECORD_INTERVAL, test->record);
    test->interval++;
    test->mismatches = 0;
    test->kind = LBIST_CHECK_INTERVAL;
}

static void interval_matched(struct lbist *test) {
    if (test->mismatches)
        test->result.findings |= LBIST_FOUND_TRANSIENT;
    lbist_count_match(test);
    next_interval(test);
    uint32_t every = test->config->checkpoint;
    if (!every || test->interval % every || test->result.failed || !test->record)
        return;
    /* A run that resumes cannot lose this progress, so it has earned new attempts. */
    if (test->resumes)
        test->entry.attempts = 1;
    test->journal_due = true;
}

static void interval_mismatched(struct lbist *test, const struct lbist_check *check) {
    struct lbist_failure *failure = &test->result.failure;
    if (!failure->permanent) {
        failure->interval = test->interval;
        for (uint32_t word = 0; word < LBIST_SIGNATURE_WORDS; word++) {
            failure->expected[word] = check->expected.signature[word];
            failure->observed[word] = check->observed.signature[word];
        }
    }
    if (++test->mismatches >= TRIES)
        test->kind = LBIST_CHECK_FLUSH;
}

static void controller_proved(struct lbist *test) {
    if (test->mismatches >= TRIES) {
        test->result.failure.permanent = true;
        test->result.failed++;
        next_interval(test);
        if (!test->config->run_on)
            lbist_finish(test, LBIST_LOGIC_FAULT, LBIST_CAUSE_SIGNATURE);
    } else if (!test->spare_tested && lbist_repair_pick(test, UINT32_MAX)) {
        test->spare_tested = true;
        test->kind = LBIST_CHECK_SPARE_FLUSH;
    } else {
        test->kind = LBIST_CHECK_INTERVAL;
    }
}

/* With a guard, the spare tries every slot, since each has its own part of the switch. */
static void spare_proved(struct lbist *test) {
    test->repair = lbist_image_next(&test->image, LBIST_RECORD_REPAIR, test->repair);
    test->kind = LBIST_CHECK_SPARE_FLUSH;
    if (!test->image.guarded || !test->repair)
        leave_spare(test);
}

static void controller_worked(struct lbist *test, const struct lbist_check *check) {
    if (test->upsets)
        test->result.findings |= LBIST_FOUND_UPSET;
    test->upsets = 0;
    switch (test->kind) {
    case LBIST_CHECK_FLUSH:
        test->kind = LBIST_CHECK_FORCED;
        break;
    case LBIST_CHECK_SPARE_FLUSH: /* Its checker is the same in every slot. */
        if (lbist_repair_unit(test) == 0)
            test->kind = LBIST_CHECK_SPARE_FORCED;
        else
            spare_proved(test);
        break;
    case LBIST_CHECK_FORCED:
        if (test->image.guarded)
            test->kind = LBIST_CHECK_DRILL;
        else
            controller_proved(test);
        break;
    case LBIST_CHECK_DRILL:
        if (test->image.seed_words)
            test->kind = LBIST_CHECK_SERIAL_FLUSH;
        else
            controller_proved(test);
        break;
    case LBIST_CHECK_SERIAL_FLUSH:
        controller_proved(test);
        break;
    case LBIST_CHECK_SPARE_FORCED:
        spare_proved(test);
        break;
    default:
        if (test->tried)
            keep_repair(test);
        if (check->cause == LBIST_CAUSE_NONE)
            interval_matched(test);
        else
            interval_mismatched(test, check);
    }
}

void lbist_schedule(struct lbist *test, const struct lbist_check *check) {
    enum lbist_cause cause = check->cause;
    if (cause == LBIST_CAUSE_HANG)
        lbist_finish(test, LBIST_TIMEOUT, cause);
    else if (cause == LBIST_CAUSE_IMAGE)
        lbist_finish(test, LBIST_BAD_IMAGE, cause);
    else if (check->kind == LBIST_CHECK_WARM_UP)
        return;
    else if (cause == LBIST_CAUSE_NONE ||
             (cause == LBIST_CAUSE_SIGNATURE && check->kind == LBIST_CHECK_INTERVAL))
        controller_worked(test, check);
    else
        controller_failed(test, cause);
}
