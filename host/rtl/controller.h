/* The fixed Verilog of host/rtl/verilog, with a chip's parameters filled in. */
#ifndef LBIST_RTL_CONTROLLER_H
#define LBIST_RTL_CONTROLLER_H

#include "chip/chip.h"
#include "rtl/sources.h"

/* Writes what an `include stands for. */
typedef void Includer(FILE *out, const char *name, void *context);

/* Adds one fixed file with its includes written out, so that tools need no include path. "chip.vh"
   and "registers.vh" become the constants that it uses; the includer, if any, does the others. */
void controller_add_file(Sources *sources, const Chip *chip, const char *name, Includer *includer,
                         void *context);
/* Adds lbist_tester and the modules under it. */
void controller_add(Sources *sources, const Chip *chip);
/* Whether the folder holds a controller with this chip's identity. */
bool controller_is_in(const char *folder, const Chip *chip);

#endif
