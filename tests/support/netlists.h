/* Reading netlists from text, and checking a circuit against Icarus Verilog. */
#ifndef LBIST_TESTS_NETLISTS_H
#define LBIST_TESTS_NETLISTS_H

#include "design/design.h"

/* The path's suffix chooses the format. Fails the test if the text is refused. */
Circuit *circuit_from(const char *path, const char *text, const DesignOptions *options);
/* Fails the test unless the text is refused with a message that holds `part`. */
void require_refusal(const char *path, const char *text, const DesignOptions *options,
                     const char *part);
Circuit *circuit_from_file(const char *path, const DesignOptions *options);

/* Fails the test if there is none. */
const ScanCell *cell_named(const Circuit *circuit, CellKind kind, const char *name);
/* The names of the cells of that kind, with blanks between. It lasts until the next call. */
const char *cell_names(const Circuit *circuit, CellKind kind);
bool has_warning(const Circuit *circuit, const char *part);

/* What the cell captures for each combination of the named cells, as '0', '1' and 'X'. The first
   name is the lowest bit, and all other cells are X. It lasts until the next call. */
const char *truth_table(const Circuit *circuit, const ScanCell *cell, const char *names);

/* Runs random inputs through the circuit and through module circuit->name of the Verilog `sources`,
   and requires equal outputs wherever Icarus knows them. Resets are held off, and an input named
   "clear" is 1 in the first cycle and seldom after. Gives the share of bits that it compared. */
double require_same_as_icarus(const Circuit *circuit, const char *sources, uint32_t cycles);

#endif
