/* What a flat netlist's connections and the user's globs say of its parts. */
#ifndef LBIST_DESIGN_READ_MARKS_H
#define LBIST_DESIGN_READ_MARKS_H

#include "design/netlist/netlist.h"

/* The ports and the pins of black boxes that are marked as supplies so far are only candidates.
   This unmarks those that share a net with a signal pin. */
void confirm_supplies(Netlist *netlist);
/* Marks the instances that match a glob, or lie below one that does. */
void exclude_instances(Netlist *netlist, const Strings *globs);
/* Takes the values of --safe. A later one overrules an earlier one. */
bool mark_safe_pins(Netlist *netlist, const Strings *settings, Error *error);
/* Lists the globs that match the type of no black box. */
void list_idle_black_boxes(Netlist *netlist, const Strings *globs);

#endif
