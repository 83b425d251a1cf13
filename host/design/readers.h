/* One reader for each netlist format. */
#ifndef LBIST_DESIGN_READERS_H
#define LBIST_DESIGN_READERS_H

#include "design/hierarchy.h"

bool bench_read(const Input *input, Netlist *netlist, Error *error);
bool blif_read(const Input *input, Hierarchy *hierarchy);
bool verilog_read(const Input *input, Hierarchy *hierarchy);

#endif
