#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

/* Messages quote users' files, whose control characters must not reach a terminal. */
static void hide_control_characters(char *text) {
    for (; *text; text++)
        if (((unsigned char)*text < ' ' && *text != '\n') || *text == 0x7f)
            *text = '?';
}

void error_set(Error *error, const char *path, size_t line, const char *format, ...) {
    Error made; /* An argument may be the old message. */
    int used = 0;
    if (path && line)
        used = snprintf(made.message, sizeof made.message, "%.500s:%zu: ", path, line);
    else if (path)
        used = snprintf(made.message, sizeof made.message, "%.500s: ", path);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.message + used, sizeof made.message - (size_t)used, format, arguments);
    va_end(arguments);
    hide_control_characters(made.message);
    *error = made;
}

void warning(const char *format, ...) {
    Error made;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.message, sizeof made.message, format, arguments);
    va_end(arguments);
    hide_control_characters(made.message);
    fprintf(stderr, "lbist: warning: %s\n", made.message);
}
