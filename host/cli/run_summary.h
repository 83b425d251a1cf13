/* The outcome of `lbist run`, for scripts and for people. */
#ifndef LBIST_CLI_RUN_SUMMARY_H
#define LBIST_CLI_RUN_SUMMARY_H

#include <jansson.h>

#include "device/run/run.h"

json_t *run_json(const Run *run, const Rig *rig);
void print_run(const Run *run, const Rig *rig);

#endif
