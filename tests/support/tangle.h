/* Random sky130 netlists with all that the test rules deal with: clock and reset trees, clock gates
   of every sort, falling edges, latches and scan chains. */
#ifndef LBIST_TESTS_TANGLE_H
#define LBIST_TESTS_TANGLE_H

#include "base/memory.h"

/* Models of their cells, written apart from the product's. */
#define TANGLE_MODELS "tests/support/tangle_cells.v"
/* For a wild one. */
#define TANGLE_FLAGS "--black-box box"

/* The text of a module, which the caller frees. A wild one also has buses, loops, black boxes and
   unknowns. Unless `faults` is NULL, the module has a further input `pick`, whose value k breaks
   the pin of the kth of these stuck-at faults. */
char *tangle_text(uint64_t seed, bool wild, const char *module, const Strings *faults);

/* How many a test tries: TANGLES in the environment, or else `usual`. */
uint64_t tangle_count(uint64_t usual);

#endif
