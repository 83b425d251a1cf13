/* A pattern file fits the circuit of one version of the test rules. Private to host/pattern. */
#ifndef LBIST_PATTERN_RULES_H
#define LBIST_PATTERN_RULES_H

#include <stdio.h>

#include "pattern/patterns.h"

/* Writes the line that states them, after `comment`, unless version 1 gives the same circuit. */
void pattern_rules_write(FILE *out, const Circuit *circuit, const char *comment);
/* The same patterns for another circuit of the same netlist, by the names of the cells. Resets stay
   off. Warns if care bits are lost. */
Patterns patterns_convert(const Patterns *patterns, const Circuit *from, const Circuit *to,
                          const char *path);

#endif
