/* The text log that `lbist diagnose` reads. Copy this into an application that wants one.
   See docs/log-format.md. */
#ifndef LBIST_EXAMPLES_LOG_H
#define LBIST_EXAMPLES_LOG_H

#include <stdio.h>

#include "firmware/lbist.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { LBIST_LOG_VERSION = 1 };

void lbist_log_start(FILE *file, const struct lbist_result *result);
/* Fits lbist_config.report, with the FILE as the context. */
void lbist_log_check(void *file, const struct lbist_check *check);
void lbist_log_result(FILE *file, const struct lbist_result *result);

/* The log's words for the values of an enum. A NULL name ends each list. */
struct lbist_name {
    uint32_t value;
    const char *name;
};
extern const struct lbist_name lbist_verdict_names[], lbist_cause_names[], lbist_finding_names[],
    lbist_check_names[];

/* "unknown" for a value that the list lacks. */
const char *lbist_name(const struct lbist_name *names, uint32_t value);

#ifdef __cplusplus
}
#endif

#endif
