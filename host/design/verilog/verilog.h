/* The reader of gate-level Verilog. */
#ifndef LBIST_DESIGN_VERILOG_VERILOG_H
#define LBIST_DESIGN_VERILOG_VERILOG_H

#include "design/read/hierarchy.h"

bool verilog_read(const Input *input, Hierarchy *hierarchy);

#endif
