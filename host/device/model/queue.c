#include "device/model/queue.h"

#include <string.h>

void queue_push(ModelQueue *queue, uint32_t word, bool fed) {
    queue->fed |= (uint32_t)fed << queue->count;
    queue->words[queue->count++] = word;
}

void queue_drop(ModelQueue *queue, uint32_t count) {
    queue->count -= count;
    queue->fed >>= count;
    memmove(queue->words, queue->words + count, queue->count * sizeof *queue->words);
}

void queue_run(ModelQueue *queue, Sequencer *sequencer) {
    for (;;) {
        bool fed = queue->fed & 1;
        uint32_t size = fed ? feed_words(sequencer->scan.chip) : 1;
        if (queue->count < size || !(fed ? sequencer_run_seed(sequencer, queue->words)
                                         : sequencer_run(sequencer, queue->words[0])))
            return;
        queue_drop(queue, size);
    }
}
