/* The Verilog of a chip: the controller, the design with its scan chains, and the top module. */
#ifndef LBIST_RTL_RTL_H
#define LBIST_RTL_RTL_H

#include "chip/chip.h"
#include "rtl/sources.h"

/* Lines that a simulation can hold at a level; see lbist_saboteurs.vh. They are numbered through
   the sites, and then through the scan-outs of the cells. */
typedef struct {
    Indices sites, cells;
} Saboteurs;

/* Adds every file that `lbist rtl` writes. */
bool rtl_add(Sources *sources, const Circuit *circuit, const Chip *chip, Error *error);
/* Replaces the design among them by one with saboteurs. */
bool rtl_sabotage(Sources *sources, const Circuit *circuit, const Chip *chip,
                  const Saboteurs *saboteurs, Error *error);

#endif
