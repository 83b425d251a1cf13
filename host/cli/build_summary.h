/* The figures of a build, for build.json and for people. See docs/build-folder.md. */
#ifndef LBIST_CLI_BUILD_SUMMARY_H
#define LBIST_CLI_BUILD_SUMMARY_H

#include "plan/build/build.h"

json_t *build_summary_json(const Build *build);
/* Adds what is too long for standard output: the interval table and the coverage curves. */
void build_summary_add_tables(json_t *summary, const Build *build);
/* Adds "random_curves" to an opened folder's summary. It takes a fault simulation, so builds leave
   it to those who want it. */
void build_summary_add_random_curves(Folder *folder, Pool *pool);
void build_summary_print(const Build *build, const char *folder);

#endif
