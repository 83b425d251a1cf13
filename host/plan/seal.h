/* Packs intervals, replays what was packed for the golden values, and proves which faults change a
   signature. Only such a fault counts as detected. */
#ifndef LBIST_PLAN_SEAL_H
#define LBIST_PLAN_SEAL_H

#include "plan/intervals.h"
#include "power/launch.h"

/* Where a target first shows. */
typedef struct {
    uint32_t interval; /* The first whose signature it changes, or NONE. */
    uint32_t pattern;  /* The first of that interval that detects it. */
} Proof;

typedef struct {
    const Chip *chip;
    const View *view;
    Simulator *simulator;
    Replay *replay;
    LaunchMeter *meter; /* NULL for stuck-at. */
    Proof *proofs;      /* For each target. */
} Sealer;

Sealer sealer_new(const Chip *chip, const View *view, Pool *pool);
void sealer_free(Sealer *sealer);
/* Seals the intervals from `first` on. Targets of CLASS_REDUNDANT are not simulated. */
void seal_intervals(Sealer *sealer, Intervals *intervals, uint32_t first, const uint8_t *classes);
/* For an interval that proves no fault, such as the flush. `replay` must suit its mode. */
void seal_without_proof(const Chip *chip, Replay *replay, Interval *interval);
ImageInterval interval_for_image(const Interval *interval);

#endif
