/* A pass is computed, never assigned. Beside the comparison that steers the run, each matched
   signature is read a second time into a witness, which must in the end equal the same sum over the
   image. So one skipped instruction, in either path, cannot pass a circuit that failed. */
#include "core.h"

void lbist_count_match(struct lbist *test) {
    test->result.matched++;
    if (test->result.failed != 0)
        return;
    test->entry.progress++;
    uint32_t witness = lbist_fold(test->entry.witness, lbist_get(test, LBIST_REG_SIGNATURE));
    test->entry.witness = lbist_fold(witness, lbist_get(test, LBIST_REG_SIGNATURE + 4));
}

static uint32_t golden_witness(struct lbist *test) {
    uint32_t witness = 0;
    for (uint32_t record = lbist_next_record(test, LBIST_RECORD_INTERVAL, 0); record != 0;
         record = lbist_next_record(test, LBIST_RECORD_INTERVAL, record)) {
        lbist_image_interval(&test->image, record, &test->expected, &test->program);
        for (uint32_t word = 0; word < LBIST_SIGNATURE_WORDS; word++)
            witness = lbist_fold(witness, test->expected.signature[word]);
    }
    return witness;
}

void lbist_conclude(struct lbist *test) {
    const struct lbist_result *result = &test->result;
    lbist_release(test);
    /* Volatile, or the compiler would reduce the sum below to a branch and a constant. */
    volatile uint32_t doubt = (golden_witness(test) ^ test->entry.witness) |
                              (uint32_t)(result->matched ^ test->image.intervals) | result->failed;
    uint32_t verdict = result->replaced_unit == LBIST_NO_UNIT ? LBIST_PASS : LBIST_PASS_REPAIRED;
    if (doubt != 0)
        lbist_finish(test, LBIST_INCOMPLETE, LBIST_CAUSE_COUNT);
    else
        lbist_finish(test, verdict ^ doubt, LBIST_CAUSE_NONE);
}

bool lbist_image_has_changed(const struct lbist *test) {
    const struct lbist_image *image = &test->image;
    return image->size && lbist_crc32(image->bytes, image->size - LBIST_CRC_BYTES) != image->crc;
}

void lbist_finish(struct lbist *test, uint32_t proposed, uint8_t reason) {
    uint32_t verdict = proposed;
    uint8_t cause = reason;
    struct lbist_result *result = &test->result;
    struct lbist_entry *entry = &test->entry;
    lbist_release(test);
    bool blames = result->failed || verdict == LBIST_TESTER_FAULT || verdict == LBIST_TIMEOUT ||
                  cause == LBIST_CAUSE_COUNT || (result->findings & LBIST_FOUND_FAULTY_SPARE) != 0;
    if (blames && lbist_image_has_changed(test)) {
        verdict = LBIST_BAD_IMAGE;
        cause = LBIST_CAUSE_IMAGE;
        result->failed = 0;
        result->failure.permanent = false;
    }
    /* A proven fault stands, whatever stopped the search for more. */
    if (result->failed != 0) {
        verdict = LBIST_LOGIC_FAULT;
        cause = LBIST_CAUSE_SIGNATURE;
    } else if (test->stuck) {
        verdict = LBIST_TESTER_FAULT;
        cause = LBIST_CAUSE_CONTROL;
    }
    test->stage = STAGE_OVER;
    result->verdict = verdict;
    result->cause = cause;
    if (cause != LBIST_CAUSE_ABORTED) {
        entry->history = (entry->history << 8) | (verdict & 0xff);
        result->history = entry->history;
        entry->failed_interval = result->failed ? result->failure.interval : LBIST_NO_INTERVAL;
        entry->progress = 0;
    }
    entry->attempts = 0;
    (void)lbist_journal_write(test);
}
