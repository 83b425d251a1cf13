/* Packs intervals and replays what was packed, for the golden signatures. The aliasing check finds
   which faults change a signature. Only such a fault counts as detected. */
#ifndef LBIST_PLAN_SIGNATURE_GOLDEN_H
#define LBIST_PLAN_SIGNATURE_GOLDEN_H

#include "atpg/status.h"
#include "plan/signature/interval.h"
#include "power/launch/meter.h"

/* Where a target first shows. */
typedef struct {
    uint32_t interval; /* The first whose signature it changes, or NONE. */
    uint32_t pattern;  /* The first of that interval that detects it. */
} Detection;

typedef struct {
    const Chip *chip;
    const View *view;
    Simulator *simulator;
    Replay *replay;
    LaunchMeter *meter;    /* NULL for stuck-at. */
    Detection *detections; /* For each target. */
} GoldenRun;

GoldenRun golden_run_new(const Chip *chip, const View *view, Pool *pool);
void golden_run_free(GoldenRun *golden);
/* Runs the intervals from `first` on. Redundant targets are not simulated. */
void golden_signatures(GoldenRun *golden, Intervals *intervals, uint32_t first,
                       const TargetStatus *status);
/* For an interval that detects no fault, such as the chain test. `replay` must suit its mode. */
void golden_signature_only(const Chip *chip, Replay *replay, Interval *interval);

#endif
