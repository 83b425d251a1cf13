/* The figures of a build, for people. */
#ifndef LBIST_CLI_BUILD_SUMMARY_H
#define LBIST_CLI_BUILD_SUMMARY_H

#include "plan/folder/summary.h"

/* `two_pass` adds what that baseline lost. */
void build_summary_print(const Summary *summary, const Circuit *circuit, bool two_pass,
                         const char *folder);

#endif
