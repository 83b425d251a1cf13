/* The readers of .bench and BLIF. */
#ifndef LBIST_DESIGN_READ_READERS_H
#define LBIST_DESIGN_READ_READERS_H

#include "design/read/hierarchy.h"

bool bench_read(const Input *input, Netlist *netlist, Error *error);
bool blif_read(const Input *input, Hierarchy *hierarchy);

#endif
