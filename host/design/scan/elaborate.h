/* From a netlist to its circuit, under one version of the test rules. */
#ifndef LBIST_DESIGN_SCAN_ELABORATE_H
#define LBIST_DESIGN_SCAN_ELABORATE_H

#include "design/netlist/netlist.h"
#include "design/scan/circuit.h"

/* Takes the netlist over. */
Circuit *elaborate(Netlist *netlist, uint32_t rules, Error *error);
/* Another circuit of the same netlist, which must not outlive the first. */
Circuit *elaborate_again(const Circuit *circuit, uint32_t rules, Error *error);
/* The same for the design as it is in use; see RULES_IN_USE. */
Circuit *elaborate_in_use(const Circuit *circuit);

#endif
