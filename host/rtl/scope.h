/* Users' names as Verilog identifiers. */
#ifndef LBIST_RTL_SCOPE_H
#define LBIST_RTL_SCOPE_H

#include "base/memory.h"
#include "base/names.h"

/* The names of one module, and the memory for its pieces of text. Zero is the empty one. */
typedef struct {
    Arena arena;
    NameTable taken;
    uint32_t clashes;
} Scope;

/* Lasts as long as the scope. */
const char *scope_format(Scope *scope, const char *format, ...) PRINTF_LIKE(2);
/* The name, escaped if need be. A byte that some tool would misread even then becomes %XX. */
const char *scope_spell(Scope *scope, const char *name);
/* The same for a name that must be new. One that is taken gets the suffix, and then a number.
   Names that start with lbist_ are the controller's, so a user's name of that kind gets a prefix.
 */
const char *scope_claim(Scope *scope, const char *name, const char *suffix);
void scope_free(Scope *scope);

#endif
