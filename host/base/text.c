#include "base/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LIST_MAX_NAMES = 24, LIST_TAIL = 32 };

bool span_is(Span span, const char *text) {
    return !strncmp(text, span.at, span.length) && !text[span.length];
}

bool span_is_any_case(Span span, const char *text) {
    return !strncasecmp(text, span.at, span.length) && !text[span.length];
}

bool span_is_one_of(Span span, const char *list) {
    for (const char *at = list; span.length && (at = strchr(at, *span.at)); at++)
        if ((at == list || at[-1] == ' ') && !strncmp(at, span.at, span.length) &&
            (unsigned char)at[span.length] <= ' ')
            return true;
    return false;
}

static Span take(Span *text, size_t length, size_t skipped) {
    Span taken = {text->at, length};
    *text = (Span){text->at + length + skipped, text->length - length - skipped};
    return taken;
}

Span span_take_line(Span *text) {
    const char *end = memchr(text->at, '\n', text->length);
    return end ? take(text, (size_t)(end - text->at), 1) : take(text, text->length, 0);
}

Span span_take_word(Span *text) {
    while (text->length && strchr(" \t\n", *text->at))
        take(text, 1, 0);
    size_t length = text->length ? strcspn(text->at, " \t\n") : 0;
    return take(text, MIN(length, text->length), 0);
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
