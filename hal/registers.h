/* C names for registers.def: LBIST_REG_MODE, LBIST_MODE_EXTRA_SHIFT, LBIST_OP_RUN and so on. */
#ifndef LBIST_HAL_REGISTERS_H
#define LBIST_HAL_REGISTERS_H

#include <stdint.h>

enum {
#define REGISTER(name, offset, words, access, text)                                                \
    LBIST_REG_##name = (offset), LBIST_##name##_WORDS = (words),
#define FIELD(reg, name, low, width, text)                                                         \
    LBIST_##reg##_##name##_SHIFT = (low), LBIST_##reg##_##name##_MAX = (1 << (width)) - 1,
#define CONSTANT(name, value, text) LBIST_##name = (value),
#include "registers.def"
#undef REGISTER
#undef FIELD
#undef CONSTANT
};

/* LBIST_PUT(MODE_EXTRA, 2) places a value in a field; LBIST_GET(MODE_EXTRA, word) reads it. */
#define LBIST_PUT(field, value) ((uint32_t)(value) << LBIST_##field##_SHIFT)
#define LBIST_GET(field, word)                                                                     \
    ((uint32_t)(word) >> LBIST_##field##_SHIFT & (uint32_t)LBIST_##field##_MAX)

/* The clocks of a SHIFT or the patterns of a RUN while DRILL.WATCH is 1. */
#define LBIST_WATCHED_CLOCKS(command)                                                              \
    ((LBIST_GET(COMMAND_CLOCKS, command) + LBIST_WATCH_CLOCKS - 1) %                               \
         (LBIST_COMMAND_CLOCKS_MAX + 1) +                                                          \
     1)
#define LBIST_WATCHED_PATTERNS(command)                                                            \
    ((LBIST_GET(COMMAND_DATA, command) + LBIST_WATCH_PATTERNS - 1) %                               \
         (LBIST_COMMAND_DATA_MAX + 1) +                                                            \
     1)

/* Cycles of a capture sequence with that many capture clocks in all. */
static inline uint32_t lbist_capture_cycles(uint32_t capture, uint32_t clocks) {
    if (capture == LBIST_CAPTURE_LOC)
        return 2 * clocks;
    return capture == LBIST_CAPTURE_LOS ? 2 * clocks + 2 : 3;
}

#endif
