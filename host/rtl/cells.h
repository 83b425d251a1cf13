/* Cell functions as Verilog: expressions, and a module for each type. */
#ifndef LBIST_RTL_CELLS_H
#define LBIST_RTL_CELLS_H

#include <stdio.h>

#include "design/netlist/cell.h"
#include "rtl/scope.h"

/* The port of a flip-flop's module whose type has no clock pin. */
#define IMPLICIT_CLOCK "lbist_clock"

static inline bool has_implicit_clock(const CellType *type) {
    return type->kind == TYPE_FLOP && type->clock == SIGNAL_FALSE;
}

/* How many terminals, at most `count` and `stride` bytes apart, make one bus with the first. */
uint32_t bus_width(const Terminal *first, size_t stride, uint32_t count);

/* Whether its instances become assignments: gate primitives and expressions do. */
bool cell_is_inline(const CellType *type);
/* `pins` has the text for each pin. */
void cell_write_assignments(FILE *out, const CellType *type, const char *const *pins);
void cell_write_module(FILE *out, Scope *scope, const CellType *type, const char *name);

#endif
