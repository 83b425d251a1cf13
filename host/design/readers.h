/* One reader for each netlist format. Each fills an empty netlist. */
#ifndef LBIST_DESIGN_READERS_H
#define LBIST_DESIGN_READERS_H

#include "design/design.h"
#include "design/netlist.h"

bool bench_read(const Input *input, Netlist *netlist, Error *error);

#endif
