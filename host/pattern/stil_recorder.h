/* Turns what a tester does at the pins, scans and vectors, into patterns. Private to host/pattern.
   Pin states are waveform characters, one for each signal. */
#ifndef LBIST_PATTERN_STIL_RECORDER_H
#define LBIST_PATTERN_STIL_RECORDER_H

#include "pattern/stil.h"

/* The data that a call passes for one signal. */
typedef struct {
    const char *at;
    uint32_t count, stride;
} StilData;

typedef struct {
    Stil *stil;
    char *in_shift; /* 'P' for a scan clock, the level of a scan enable, else 0. */
    char *pins;     /* In the newest vector. */
    char *expected; /* The outputs measured in this cycle. */
    char *launched; /* The pins in the cycle that set WORD_LAUNCH. */
    char *loaded;   /* The pins in the first cycle. */

    bool is_open, has_vectors;
    bool unsupported; /* This pattern does what the model of a test cannot. */
    PatternTiming timing;
    uint32_t left_out, early_measures;
} Recorder;

Recorder recorder_new(Stil *stil);
/* Warns of what was left out. */
void recorder_finish(Recorder *recorder);
void recorder_free(Recorder *recorder);

/* Learns the scan clocks and enables from the pins in a Shift and those outside its procedure. */
bool recorder_learn_shift(Recorder *recorder, const char *shifting, const char *resting);
/* Unloads the open pattern and loads the next, with data for each signal. */
bool recorder_scan(Recorder *recorder, const StilData *data);
bool recorder_vector(Recorder *recorder, const char *pins);
/* A label in a Pattern block. */
void recorder_label(Recorder *recorder);
/* Ends a cycle that had no clock pulse. */
void recorder_end_cycle(Recorder *recorder);
/* Whether an output was measured since the last cycle ended. */
bool recorder_measured(const Recorder *recorder);

#endif
