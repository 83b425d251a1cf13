#include "device/model/guard.h"

#include <stddef.h>

#include "hal/registers.h"

enum { KEY_WORDS = 2, BOTH_LEVELS = 3, DRILL_BITS = LBIST_PUT(DRILL_WATCH, 2) - 1 };

static const char *judge_keyed(const ModelGuard *guard, uint32_t reserved, bool needs_key) {
    if (reserved)
        return "a reserved bit is 1";
    return needs_key && LBIST_GET(GUARD_LOCK, guard->setting) && guard->key_words < KEY_WORDS
               ? "the lock is closed, and the key did not come straight before"
               : NULL;
}

const char *guard_judge(const ModelGuard *guard, uint32_t offset, uint32_t value) {
    switch (offset) {
    case LBIST_REG_CONTROL:
        return LBIST_GET(CONTROL_TEST, value)
                   ? judge_keyed(guard, value >> LBIST_CONTROL_FORCE_CHECKERS_SHIFT >> 1,
                                 !guard->test)
                   : NULL;
    case LBIST_REG_GUARD:
        return judge_keyed(guard, value >> LBIST_GUARD_ALARM_SHIFT >> 1, true);
    case LBIST_REG_KEY:
        return value == LBIST_KEY_FIRST || (guard->key_words && value == LBIST_KEY_SECOND)
                   ? NULL
                   : "that is not the key";
    case LBIST_REG_DRILL:
        return guard->isolated ? NULL : "the design is not isolated";
    default:
        return NULL;
    }
}

void guard_take(ModelGuard *guard, uint32_t offset, uint32_t value) {
    uint32_t lock = LBIST_PUT(GUARD_LOCK, 1), alarm = LBIST_PUT(GUARD_ALARM, 1);
    guard->key_words = offset != LBIST_REG_KEY ? 0 : value == LBIST_KEY_FIRST ? 1 : KEY_WORDS;
    if (offset == LBIST_REG_CONTROL)
        guard->test = LBIST_GET(CONTROL_TEST, value);
    else if (offset == LBIST_REG_GUARD)
        guard->setting = (guard->setting & lock) | (value & (guard->setting | ~alarm));
    else if (offset == LBIST_REG_DRILL)
        guard->drill = value & DRILL_BITS;
    guard->isolated = guard->test || (guard->isolated && LBIST_GET(GUARD_HOLD, guard->setting));
    if (!guard->isolated)
        guard->drill = 0;
    guard->levels = guard->test ? 0 : guard->levels | 1u << LBIST_GET(DRILL_LEVEL, guard->drill);
}

void guard_refuse(ModelGuard *guard) {
    guard->key_words = 0;
    guard->setting |= LBIST_PUT(GUARD_ALARM, 1);
}

/* The model has no functional clocks, so it sets FREE at the latest moment that a chip may. */
uint32_t guard_lines(const ModelGuard *guard) {
    return LBIST_PUT(LINES_TEST, guard->test) | LBIST_PUT(LINES_ISOLATE, guard->isolated) |
           LBIST_PUT(LINES_SHIFT, guard->test) | LBIST_PUT(LINES_OPEN, !guard->test) |
           LBIST_PUT(LINES_FREE, guard->levels == BOTH_LEVELS);
}
