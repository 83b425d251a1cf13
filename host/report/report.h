/* One self-contained HTML page about a build. See docs/report.md. */
#ifndef LBIST_REPORT_REPORT_H
#define LBIST_REPORT_REPORT_H

#include "plan/folder/folder.h"

/* Simulates random patterns for comparison. Fails if the folder's image is damaged, or is not the
 * one that its summary describes. */
bool report_write(Folder *folder, Pool *pool, const char *path, Error *error);

#endif
