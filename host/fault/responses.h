/* The good circuit's responses to a pattern set. */
#ifndef LBIST_FAULT_RESPONSES_H
#define LBIST_FAULT_RESPONSES_H

#include "fault/view.h"

typedef struct {
    uint64_t compared, mismatched;
    uint32_t first_pattern, first_cell; /* Of a mismatch. */
} ResponseCheck;

/* Sets WORD_RESPONSE from the inputs of the view, for a file that expects responses. */
void responses_fill(const View *view, Patterns *patterns);

/* Clocks each pattern as its timing says, or once if it has none, and compares WORD_RESPONSE. An
   X where the file expects a value is a mismatch. Unless `launches` is NULL, it receives the cells
   before the last cycle but one as WORD_LOAD, and before the last as WORD_LAUNCH. */
ResponseCheck responses_check(const Circuit *circuit, const Patterns *patterns, Patterns *launches);

#endif
