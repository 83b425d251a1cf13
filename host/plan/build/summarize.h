/* Adds a finished build up. */
#ifndef LBIST_PLAN_BUILD_SUMMARIZE_H
#define LBIST_PLAN_BUILD_SUMMARIZE_H

#include "plan/build/build.h"

/* `release` is the version of lbist. The summary borrows nothing. */
Summary build_summarize(const Build *build, const char *release, Speeds speeds);

#endif
