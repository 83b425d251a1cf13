/* Boolean formulas as Liberty writes them. The built-in cell tables use the same notation. */
#ifndef LBIST_DESIGN_FORMULA_H
#define LBIST_DESIGN_FORMULA_H

#include "design/logic.h"
#include "design/text.h"

/* The signal of that name, or NONE. */
typedef Signal NameLookup(void *context, Word name);

/* Gives NONE for a syntax error or an unknown name. */
Signal formula_parse(Word text, Network *logic, NameLookup *lookup, void *context);

#endif
