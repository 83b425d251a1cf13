/* Boolean formulas as Liberty writes them. The built-in cell tables use the same notation. */
#ifndef LBIST_DESIGN_LIBRARY_FORMULA_H
#define LBIST_DESIGN_LIBRARY_FORMULA_H

#include "base/text.h"
#include "design/netlist/logic.h"

/* The signal of that name, or NONE. */
typedef Signal NameLookup(void *context, Span name);

/* Gives NONE for a syntax error or an unknown name. */
Signal formula_parse(Span text, LogicNetwork *logic, NameLookup *lookup, void *context);

#endif
