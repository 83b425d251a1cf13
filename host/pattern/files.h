/* Pattern files: .pat, STIL, Atalanta's and FAN_ATPG's. */
#ifndef LBIST_PATTERN_FILES_H
#define LBIST_PATTERN_FILES_H

#include "base/input.h"
#include "pattern/patterns.h"

/* The version of the test rules that the file was made under: 1 unless it says. */
bool patterns_rules(const Input *input, uint32_t *rules, Error *error);
/* The content tells the format. Patterns of other test rules than the circuit's are converted. */
bool patterns_read(const char *path, const Circuit *circuit, Patterns *patterns, Error *error);
/* The same for text in memory. */
bool patterns_parse(const Input *input, const Circuit *circuit, Patterns *patterns, Error *error);
/* STIL if the path ends in .stil, else .pat. `capture_clocks` is 1 for a stuck-at set. */
bool patterns_write(const char *path, const Circuit *circuit, const Patterns *patterns,
                    uint32_t capture_clocks, Error *error);
/* The same for launch on shift, with ViewOptions.shift_source. The patterns need hold only the
   inputs of that view. */
bool patterns_write_shifted(const char *path, const Circuit *circuit, const Patterns *patterns,
                            uint32_t capture_clocks, const uint32_t *shift_source, Error *error);

#endif
