/* Pieces of text, for readers and their messages. */
#ifndef LBIST_BASE_TEXT_H
#define LBIST_BASE_TEXT_H

#include "base/memory.h"

/* A piece of a larger text. */
typedef struct {
    const char *at;
    size_t length;
} Span;

/* For "%.*s" in a message, where a very long name would crowd out the cause. */
#define QUOTED(span) (int)MIN((span).length, 200), (span).at

bool span_is(Span span, const char *text);
bool span_is_any_case(Span span, const char *text);
/* `list` has blanks between its words. */
bool span_is_one_of(Span span, const char *list);
/* Each takes its result off the front of `text`. A word is empty when none is left. */
Span span_take_line(Span *text);
Span span_take_word(Span *text);
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2) NEVER_NULL;
/* The file's name without folder and suffixes, with '_' for white space. */
const char *path_stem(Arena *arena, const char *path);

/* "a, b, c and 7 more". Zero is the empty list. */
typedef struct {
    char text[600];
    uint32_t count, shown;
} NameList;

void list_add(NameList *list, const char *name);
const char *list_text(NameList *list);

#endif
