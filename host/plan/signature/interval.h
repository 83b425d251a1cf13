/* An interval: bursts that start from nothing and end on a golden signature. */
#ifndef LBIST_PLAN_SIGNATURE_INTERVAL_H
#define LBIST_PLAN_SIGNATURE_INTERVAL_H

#include "image/writer.h"
#include "plan/signature/replay.h"

typedef struct {
    Mode mode;
    Bursts bursts; /* All of the random phase, or none. */
    /* The rest is set with the golden signature. */
    TestKind kind;
    Bytes program;
    ReplayTotals totals;
    uint64_t launch_peak, launch_sum; /* WSA; 0 for stuck-at. */
    uint64_t detected;                /* Faults that change no signature before this one's. */
} Interval;

typedef ARRAY(Interval) Intervals;

typedef struct {
    uint64_t cycles, bytes;
} Cost;

/* One way to plan the whole test. */
typedef struct {
    uint32_t random, expand;
    uint64_t cycles, bytes, detected;
    bool chosen;
    bool estimated; /* From the plans that were made, and not made itself. */
} Choice;

typedef ARRAY(Choice) Choices;

/* What the interval adds to an image. */
Cost interval_cost(const Chip *chip, const Interval *interval);
void interval_free(Interval *interval);

ImageInterval interval_for_image(const Interval *interval);

#endif
