/* The fixed Verilog of host/rtl/verilog, with a chip's parameters filled in. */
#ifndef LBIST_RTL_TESTER_H
#define LBIST_RTL_TESTER_H

#include "chip/chip.h"
#include "rtl/sources.h"

/* Writes what an `include stands for. */
typedef void Includer(FILE *out, const char *name, void *context);

/* Adds one fixed file with its includes written out, so that tools need no include path. "chip.vh"
   and "registers.vh" become the constants that it uses; the includer, if any, does the others. */
void tester_add_file(Sources *sources, const Chip *chip, const char *name, Includer *includer,
                     void *context);
/* Adds lbist_tester and the modules under it. */
void tester_add(Sources *sources, const Chip *chip);
/* Whether the folder holds a tester with this chip's identity. */
bool tester_is_in(const char *folder, const Chip *chip);

#endif
