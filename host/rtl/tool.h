/* Running Verilator and Yosys, in a folder of their own and never through a shell. */
#ifndef LBIST_RTL_TOOL_H
#define LBIST_RTL_TOOL_H

#include "rtl/sources.h"

/* A new temporary folder that holds the sources. Its path has no blanks, which Verilator's
   makefiles refuse. workshop_close() deletes it and frees the path. */
char *workshop_open(const Sources *sources, Error *error);
void workshop_close(char *workshop);

/* `arguments` start with the program, which is also the name of its Debian package. Its output is
   kept quiet, but for the first complaint if it fails. */
bool workshop_run(const char *workshop, const char *const *arguments, Error *error);

#endif
