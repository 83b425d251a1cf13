/* The model's queue of commands and FEED words, and when each leaves it. The sequencer runs a
   command only once its last cycle has passed, all in one piece, so that patterns go in batches. */
#ifndef LBIST_DEVICE_MODEL_QUEUE_H
#define LBIST_DEVICE_MODEL_QUEUE_H

#include "device/model/sequencer.h"

typedef struct {
    uint32_t words[LBIST_QUEUE_DEPTH], count;
    uint32_t fed; /* Bit i: word i came through FEED. */
    /* The command or the seed that is under way, and how many of its cycles have passed. */
    uint32_t started[LBIST_QUEUE_DEPTH];
    bool started_fed;
    uint64_t passed;
    bool running; /* The Verilog acts a cycle after it decides, so it is busy for one more. */
} ModelQueue;

void queue_push(ModelQueue *queue, uint32_t word, bool fed);
void queue_drop(ModelQueue *queue, uint32_t count);
/* Lets that many cycles pass. */
void queue_work(ModelQueue *queue, Sequencer *sequencer, uint64_t cycles);
/* Empties it, and cuts short what is under way. */
void queue_stop(ModelQueue *queue, Sequencer *sequencer);

static inline bool queue_is_busy(const ModelQueue *queue) {
    return queue->count || queue->running;
}

#endif
