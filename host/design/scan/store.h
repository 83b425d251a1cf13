/* A build folder's copy of the netlist. */
#ifndef LBIST_DESIGN_SCAN_STORE_H
#define LBIST_DESIGN_SCAN_STORE_H

#include "base/input.h"
#include "design/scan/circuit.h"

/* A versioned file that needs no library, and loads as the very same circuit under the same
   version of the test rules. */
bool design_save(const Circuit *circuit, const char *path, Error *error);
Circuit *design_load(const char *path, uint32_t rules, Error *error);
/* The same for such a file in memory. */
Bytes design_store(const Circuit *circuit);
Circuit *design_restore(const Input *input, uint32_t rules, Error *error);

#endif
