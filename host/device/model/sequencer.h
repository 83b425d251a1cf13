/* Turns the model's commands into cycles, and lets the defects that have a cycle strike. */
#ifndef LBIST_DEVICE_MODEL_SEQUENCER_H
#define LBIST_DEVICE_MODEL_SEQUENCER_H

#include "device/model/activity.h"
#include "device/model/batch.h"

typedef struct {
    Scan scan;
    Batch *batch;
    ModelActivity *activity; /* NULL without a die. */
    Snapshots snapshots;
    bool avoid_batches;
    bool linear, judged; /* batch_is_possible(), and whether that is up to date. */
    Defects timed;       /* Those still to come. */
    uint64_t cycle;      /* Busy cycles since power-on. */
    uint64_t due;        /* The first cycle in `timed`, or `stop`. */
    uint64_t stop;       /* The cycle before which test mode ends. */
    bool hung;           /* For good. */
    bool reset_struck;
} Sequencer;

/* `heat` may be NULL. */
void sequencer_init(Sequencer *sequencer, const Circuit *circuit, const Chip *chip,
                    const Heat *heat);
void sequencer_free(Sequencer *sequencer);
void sequencer_power_on(Sequencer *sequencer, const Defects *defects);
/* Runs a valid command. False if a hang or a reset cut it short. */
bool sequencer_run(Sequencer *sequencer, uint32_t command);
/* Likewise a fed seed. */
bool sequencer_run_seed(Sequencer *sequencer, const uint32_t *words);
/* The cycles that either takes, unless it is cut short. */
uint64_t sequencer_cycles(const Sequencer *sequencer, uint32_t command);
uint64_t sequencer_seed_cycles(const Sequencer *sequencer);
/* The cycles that can still run before a hang or a reset strikes. */
uint64_t sequencer_cycles_left(const Sequencer *sequencer);
/* Cuts short whatever runs in that cycle; UINT64_MAX for none. */
void sequencer_stop_at(Sequencer *sequencer, uint64_t cycle);
/* Brings the chains, the MISR and the die up to date. */
void sequencer_catch_up(Sequencer *sequencer);
/* Call this before anything in `scan` is changed from outside. */
void sequencer_before_setting(Sequencer *sequencer);

#endif
