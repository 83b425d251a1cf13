#include "fault/switching.h"

enum { COUNTER_BITS = 32 };

/* A counter for each lane, one Lanes per binary digit. An addend waits until a second one comes
   for the same digit; a full adder then takes both, so that a carry never ripples. */
typedef struct {
    Lanes digits[COUNTER_BITS], waiting[COUNTER_BITS];
    bool waits[COUNTER_BITS];
} Counters;

static void add_at(Counters *counters, uint32_t digit, Lanes addend) {
    for (; digit < COUNTER_BITS; digit++) {
        counters->waits[digit] = !counters->waits[digit];
        if (counters->waits[digit]) {
            counters->waiting[digit] = addend;
            return;
        }
        for (int w = 0; w < LANE_WORDS; w++) {
            uint64_t a = counters->digits[digit].word[w], b = counters->waiting[digit].word[w];
            counters->digits[digit].word[w] = a ^ b ^ addend.word[w];
            addend.word[w] = (a & b) | ((a ^ b) & addend.word[w]);
        }
    }
}

void launch_switching(const View *view, const Simulator *simulator, uint32_t wsa[LANE_COUNT]) {
    Counters counters = {0};
    for (uint32_t n = 0; n < view->circuit->nodes.count; n++) {
        uint32_t weight = view->circuit->nodes.at[n].weight;
        if (weight == 0)
            continue;
        Lanes changes = simulator_opposite(simulator, view->before[n], view->after[n]);
        for (; weight; weight &= weight - 1)
            add_at(&counters, lowest_one(weight), changes);
    }
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
        wsa[lane] = 0;
        for (uint32_t digit = 0; digit < COUNTER_BITS; digit++) {
            uint32_t ones = bit_get(counters.digits[digit].word, lane);
            ones += counters.waits[digit] && bit_get(counters.waiting[digit].word, lane);
            wsa[lane] += ones << digit;
        }
    }
}
