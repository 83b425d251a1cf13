/* Reading whole files. */
#ifndef LBIST_BASE_INPUT_H
#define LBIST_BASE_INPUT_H

#include "base/error.h"

#define INPUT_MAX_BYTES ((size_t)2 << 30)

/* A NUL follows the last byte. free(bytes) releases it. */
typedef struct {
    const char *path; /* For messages; borrowed. */
    char *bytes;
    size_t size;
} Input;

bool input_read_binary(const char *path, Input *input, Error *error);
/* Undoes gzip, UTF-16, a byte-order mark and CR or CRLF line ends. The result holds no NUL. */
bool input_read_text(const char *path, Input *input, Error *error);
/* Whether the path ends in the suffix, in any case, with or without ".gz" after it. */
bool path_has_suffix(const char *path, const char *suffix);

#endif
