/* The model's queue of commands and FEED words. */
#ifndef LBIST_DEVICE_MODEL_QUEUE_H
#define LBIST_DEVICE_MODEL_QUEUE_H

#include "device/model/sequencer.h"

typedef struct {
    uint32_t words[LBIST_QUEUE_DEPTH], count;
    uint32_t fed; /* Bit i: word i came through FEED. */
} ModelQueue;

void queue_push(ModelQueue *queue, uint32_t word, bool fed);
void queue_drop(ModelQueue *queue, uint32_t count);
/* Runs all that can start. */
void queue_run(ModelQueue *queue, Sequencer *sequencer);

#endif
