/* Files that appear whole or not at all. */
#ifndef LBIST_BASE_OUTPUT_H
#define LBIST_BASE_OUTPUT_H

#include <stdio.h>

#include "base/error.h"

/* Write to `file`, then end with output_commit() or output_discard(). */
typedef struct {
    FILE *file;
    char *path, *temporary;
} Output;

bool output_open(Output *output, const char *path, Error *error);
/* Reports any earlier write error too, so writes need no checks of their own. */
bool output_commit(Output *output, Error *error);
void output_discard(Output *output);
bool output_write_file(const char *path, const void *bytes, size_t size, Error *error);
/* All of a temporary file, from its start. It fails if a write to that one has. */
bool output_copy_file(const char *path, FILE *from, Error *error);
/* Whether the file could be written; for commands that work long before they write. */
bool output_check(const char *path, Error *error);
/* Deletes a file, or a folder with all in it. Links are not followed. */
void remove_tree(const char *path);

#endif
