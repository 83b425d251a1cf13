#include "firmware/core.h"

enum { DEFAULT_ATTEMPTS = 3 };

static bool port_is_sound(const struct lbist_port *port) {
    if (!port->clock_khz || !port->microseconds)
        return false;
    return !port->sectors || (port->sectors >= 2 && port->sector_bytes &&
                              port->sector_bytes % LBIST_ENTRY_BYTES == 0 && port->read &&
                              port->program && port->erase);
}

/* Of equal revisions the lower slot wins. False has finished the run. */
static bool choose_image(struct lbist *test) {
    struct lbist_result *result = &test->result;
    uint32_t refusal = LBIST_BAD_IMAGE;
    for (uint32_t slot = 0; slot < LBIST_SLOTS; slot++) {
        const struct lbist_slot *flash = &test->port->slots[slot];
        struct lbist_image image;
        if (!flash->size || !lbist_image_open(&image, flash->bytes, flash->size))
            continue;
        refusal = LBIST_WRONG_CHIP;
        if (image.chip[0] != result->chip[0] || image.chip[1] != result->chip[1] ||
            (result->intervals && image.revision <= result->image_revision))
            continue;
        test->image = image;
        result->slot = (uint8_t)slot;
        result->intervals = image.intervals;
        result->image_crc = image.crc;
        result->image_revision = image.revision;
    }
    if (!result->intervals)
        lbist_finish(test, refusal, LBIST_CAUSE_IMAGE);
    return result->intervals;
}

/* Takes over the repair and, to resume, the progress. */
static void recall(struct lbist *test) {
    struct lbist_result *result = &test->result;
    struct lbist_entry *entry = &test->entry;
    if (entry->chip == result->chip[0] && entry->replaced_unit <= LBIST_SWITCH_SLOT_MAX)
        test->spare_tested = lbist_repair_pick(test, 1u << entry->replaced_unit);
    entry->replaced_unit = result->replaced_unit = lbist_repair_unit(test);
    entry->chip = result->chip[0];

    if (test->resumes && entry->progress && entry->image_crc == result->image_crc) {
        result->findings = entry->findings;
    } else {
        entry->image_crc = result->image_crc;
        entry->progress = 0;
        entry->witness = 0;
    }
    test->interval = result->matched = entry->progress;
    for (uint32_t i = 0; i <= test->interval; i++)
        test->record = lbist_image_next(&test->image, LBIST_RECORD_INTERVAL, test->record);
}

/* The attempt is in flash before the first clock, since that clock may be what resets the chip. */
static void record_attempt(struct lbist *test) {
    uint32_t most = test->config->max_attempts ? test->config->max_attempts : DEFAULT_ATTEMPTS;
    test->result.attempt = test->entry.attempts;
    if (test->entry.attempts >= most) {
        lbist_finish(test, LBIST_INCOMPLETE, LBIST_CAUSE_ATTEMPTS);
        return;
    }
    test->result.attempt = ++test->entry.attempts;
    if (lbist_journal_write(test))
        test->stage = STAGE_READY;
    else
        lbist_finish(test, LBIST_INCOMPLETE, LBIST_CAUSE_JOURNAL);
}

static void begin(struct lbist *test, const struct lbist_port *port,
                  const struct lbist_config *config, bool resumes) {
    struct lbist_result *result = &test->result;
    /* Volatile, or this would become a call of memset, the only one into the C library. */
    for (uint32_t i = 0; i < sizeof *test; i++)
        ((volatile uint8_t *)test)[i] = 0;
    test->port = port;
    test->registers = port->registers;
    test->config = config;
    test->resumes = resumes;
    result->verdict = LBIST_INCOMPLETE;
    result->replaced_unit = LBIST_NO_UNIT;
    result->failure.interval = LBIST_NO_INTERVAL;
    result->cause = LBIST_CAUSE_PORT;
    if (!port_is_sound(port))
        return;
    result->cause = LBIST_CAUSE_NEWER_JOURNAL;
    if (!lbist_journal_read(test))
        return;
    result->cause = LBIST_CAUSE_NONE;
    result->history = test->entry.history;
    if (lbist_get(test, LBIST_REG_ID) != LBIST_ID_VALUE) {
        lbist_finish(test, LBIST_TESTER_FAULT, LBIST_CAUSE_CONTROL);
        return;
    }
    /* A reset of the CPU alone may have left the controller running. */
    lbist_set(test, LBIST_REG_CONTROL, 0);
    result->chip[0] = lbist_get(test, LBIST_REG_CHIP);
    result->chip[1] = lbist_get(test, LBIST_REG_CHIP + 4);
    if (!choose_image(test))
        return;
    test->thermal = lbist_image_next(&test->image, LBIST_RECORD_THERMAL, 0);
    recall(test);
    lbist_lock(test);
    record_attempt(test);
}

void lbist_start(struct lbist *test, const struct lbist_port *port,
                 const struct lbist_config *config) {
    begin(test, port, config, false);
}

void lbist_resume(struct lbist *test, const struct lbist_port *port,
                  const struct lbist_config *config) {
    begin(test, port, config, true);
}
