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

static uint32_t started_words(const ModelQueue *queue, const Sequencer *sequencer) {
    return queue->started_fed ? feed_words(sequencer->scan.chip) : 1;
}

static bool start(ModelQueue *queue, const Sequencer *sequencer) {
    memcpy(queue->started, queue->words, sizeof queue->started);
    queue->started_fed = queue->fed & 1;
    return queue->count >= started_words(queue, sequencer) && !sequencer->hung &&
           !sequencer->reset_struck;
}

static bool run_started(ModelQueue *queue, Sequencer *sequencer) {
    queue->passed = 0;
    return queue->started_fed ? sequencer_run_seed(sequencer, queue->started)
                              : sequencer_run(sequencer, queue->started[0]);
}

void queue_work(ModelQueue *queue, Sequencer *sequencer, uint64_t cycles) {
    while (cycles && (queue->running = queue->passed || start(queue, sequencer))) {
        uint64_t length = queue->started_fed ? sequencer_seed_cycles(sequencer)
                                             : sequencer_cycles(sequencer, queue->started[0]);
        uint64_t before = queue->passed, step = MIN(cycles, length - before);
        uint64_t left = sequencer_cycles_left(sequencer);
        uint64_t early_words = MIN(started_words(queue, sequencer) - 1, left);
        cycles -= step;
        queue->passed += step;
        queue_drop(queue, (uint32_t)(MIN(queue->passed, early_words) - MIN(before, early_words)));
        if ((queue->passed == length || queue->passed > left) && run_started(queue, sequencer))
            queue_drop(queue, 1);
    }
}

void queue_stop(ModelQueue *queue, Sequencer *sequencer) {
    if (queue->passed) {
        sequencer_stop_at(sequencer, sequencer->cycle + queue->passed);
        run_started(queue, sequencer);
        sequencer_stop_at(sequencer, UINT64_MAX);
    }
    *queue = (ModelQueue){0};
}
