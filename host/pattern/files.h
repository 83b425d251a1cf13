/* Pattern files: .pat, STIL and Atalanta's. */
#ifndef LBIST_PATTERN_FILES_H
#define LBIST_PATTERN_FILES_H

#include "pattern/patterns.h"

/* The content tells the format. */
bool patterns_read(const char *path, const Circuit *circuit, Patterns *patterns, Error *error);
/* STIL if the path ends in .stil, else .pat. `capture_clocks` is 1 for a stuck-at set. */
bool patterns_write(const char *path, const Circuit *circuit, const Patterns *patterns,
                    uint32_t capture_clocks, Error *error);

#endif
