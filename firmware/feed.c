/* Moves a check's commands and seed words into the controller's queue. */
#include "core.h"

static uint32_t next_command(struct lbist *test) {
    const uint8_t *image = test->image.bytes;
    if (test->running_kind != LBIST_CHECK_DRILL)
        return lbist_program_next(&test->image, &test->program);
    return lbist_drill_command(test->round - (uint32_t)LBIST_DRILL_PARTS, test->step++,
                               image[LBIST_AT_BUNDLES], image[test->program.bit / 8]);
}

/* Gives how many words it wrote, at least 1. */
static uint32_t copy_words(struct lbist *test, uint32_t room) {
    uint32_t count = test->program.fed.words < room ? test->program.fed.words : room;
    const uint8_t *word = lbist_program_take(&test->image, &test->program, count);
    const uint8_t *end = word + LBIST_WORD_BYTES * count;
    do {
        lbist_set(test, LBIST_REG_FEED, lbist_word(word));
        word += LBIST_WORD_BYTES;
    } while (word < end);
    return count;
}

/* The channel fills the queue, so what was known of its room is void. */
static enum lbist_feed follow_channel(struct lbist *test) {
    struct lbist_program *program = &test->program;
    const uint8_t *words = lbist_program_take(&test->image, program, 0);
    if (!test->port->feed(test->port->context, words, program->fed.words))
        return FEED_NOTHING;
    lbist_program_take(&test->image, program, program->fed.words);
    return FEED_SOME;
}

enum lbist_feed lbist_feed(struct lbist *test, uint32_t room) {
    if (!room)
        return FEED_NOTHING;
    do {
        uint32_t command = next_command(test);
        if (command == LBIST_PROGRAM_BAD)
            return FEED_BAD_PROGRAM;
        if (command == LBIST_PROGRAM_END) {
            test->stage = STAGE_DRAINING;
            break;
        }
        if (command != LBIST_PROGRAM_WORDS) {
            lbist_set(test, LBIST_REG_COMMAND, command);
            room--;
        } else if (test->port->feed) {
            return follow_channel(test);
        } else {
            room -= copy_words(test, room);
        }
    } while (room);
    return FEED_SOME;
}
