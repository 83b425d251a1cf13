/* Errors travel up as a message; only the command line prints them and picks an exit status. */
#ifndef LBIST_BASE_ERROR_H
#define LBIST_BASE_ERROR_H

#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

typedef struct {
    char message[1024];
} Error;

/* With a path the message starts "path: ", and with a line above 0 "path:line: ". */
void error_set(Error *error, const char *path, size_t line, const char *format, ...) PRINTF_LIKE(4);

/* Both are false, so that a caller can write `return FAIL(...)`. */
#define FAIL(error, ...) (error_set(error, NULL, 0, __VA_ARGS__), false)
#define FAIL_AT(error, path, line, ...) (error_set(error, path, line, __VA_ARGS__), false)

void warning(const char *format, ...) PRINTF_LIKE(1);

#endif
