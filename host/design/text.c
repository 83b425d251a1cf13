#include "design/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LIST_MAX_NAMES = 24, LIST_TAIL = 32 };

bool word_is(Word word, const char *text) {
    return !strncmp(text, word.at, word.length) && !text[word.length];
}

bool word_is_any_case(Word word, const char *text) {
    return !strncasecmp(text, word.at, word.length) && !text[word.length];
}

bool word_is_one_of(Word word, const char *list) {
    for (const char *at = list; word.length && (at = strchr(at, *word.at)); at++)
        if ((at == list || at[-1] == ' ') && !strncmp(at, word.at, word.length) &&
            (unsigned char)at[word.length] <= ' ')
            return true;
    return false;
}

char *arena_format(Arena *arena, const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (length < sizeof text)
        return arena_string(arena, text, length);
    char *long_text = arena_allocate(arena, length + 1);
    va_start(arguments, format);
    vsnprintf(long_text, length + 1, format, arguments);
    va_end(arguments);
    return long_text;
}

const char *path_stem(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/'), *base = slash ? slash + 1 : path;
    char *stem = arena_string(arena, base, strlen(base));
    char *dot = strrchr(stem, '.');
    if (dot && !strcasecmp(dot, ".gz")) {
        *dot = '\0';
        dot = strrchr(stem, '.');
    }
    if (dot)
        *dot = '\0';
    for (char *at = stem; *at; at++)
        if (isspace((unsigned char)*at))
            *at = '_';
    return *stem ? stem : "design";
}

void list_add(NameList *list, const char *name) {
    size_t used = strlen(list->text), room = sizeof list->text - LIST_TAIL - used;
    if (list->count++ != list->shown || list->shown == LIST_MAX_NAMES ||
        (used && strlen(name) + 3 > room))
        return;
    snprintf(list->text + used, room, "%s%s", used ? ", " : "", name);
    list->shown++;
}

const char *list_text(NameList *list) {
    if (list->count > list->shown)
        snprintf(list->text + strlen(list->text), LIST_TAIL, " and %u more",
                 list->count - list->shown);
    list->shown = list->count;
    return list->text;
}
