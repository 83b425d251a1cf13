/* Small helpers for names and messages. */
#ifndef LBIST_DESIGN_TEXT_H
#define LBIST_DESIGN_TEXT_H

#include "base/memory.h"

/* A piece of a larger text. */
typedef struct {
    const char *at;
    size_t length;
} Word;

/* For "%.*s" in a message, where a very long name would crowd out the cause. */
#define QUOTED(word) (int)MIN((word).length, 200), (word).at

bool word_is(Word word, const char *text);
bool word_is_any_case(Word word, const char *text);
/* `list` has blanks between its words. */
bool word_is_one_of(Word word, const char *list);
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
