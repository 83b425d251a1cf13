#include "power/launch.h"

typedef struct {
    Literal before, after;
    uint64_t weight;
} Net;

struct LaunchMeter {
    Simulator *simulator;
    ARRAY(Net) nets;
};

/* A counter in each lane, one digit to a Lanes. A term waits for a second of its weight, so that
   on average each takes one full adder. */
typedef struct {
    Lanes digits[64], waiting[64];
    uint64_t waits;
} Tally;

static void tally_add(Tally *tally, uint32_t digit, Lanes term) {
    for (; tally->waits >> digit & 1; digit++) {
        for (int w = 0; w < LANE_WORDS; w++) {
            uint64_t a = tally->digits[digit].word[w], b = tally->waiting[digit].word[w];
            tally->digits[digit].word[w] = a ^ b ^ term.word[w];
            term.word[w] = (a & b) | ((a ^ b) & term.word[w]);
        }
        tally->waits ^= (uint64_t)1 << digit;
    }
    tally->waiting[digit] = term;
    tally->waits |= (uint64_t)1 << digit;
}

static void tally_read(Tally *tally, uint32_t count, uint64_t *sums) {
    for (uint32_t digit = 0; digit < 63; digit++)
        if (tally->waits >> digit & 1)
            tally_add(tally, digit, (Lanes){{0}});
    for (uint32_t w = 0; w < WORDS_FOR(count); w++) {
        uint64_t square[64];
        for (int digit = 0; digit < 64; digit++)
            square[digit] = tally->digits[digit].word[w];
        bits_transpose(square);
        for (uint32_t lane = 0; lane < MIN(64, count - 64 * w); lane++)
            sums[64 * w + lane] = square[lane];
    }
}

static int compare_nets(const void *left, const void *right) {
    const Net *a = left, *b = right;
    if (a->after != b->after)
        return a->after < b->after ? -1 : 1;
    return (a->before > b->before) - (a->before < b->before);
}

/* Nets along a row of buffers and inverters change together, and count as one. */
static void merge_nets(LaunchMeter *meter) {
    Net *nets = meter->nets.at;
    uint32_t kept = 0;
    if (nets)
        qsort(nets, meter->nets.count, sizeof *nets, compare_nets);
    for (uint32_t i = 0; nets && i < meter->nets.count; i++) {
        if (kept && !compare_nets(&nets[kept - 1], &nets[i]))
            nets[kept - 1].weight += nets[i].weight;
        else
            nets[kept++] = nets[i];
    }
    meter->nets.count = kept;
}

static Literal skip_buffers(const View *view, Literal literal) {
    while (view->fanin_start[literal / 2 + 1] - view->fanin_start[literal / 2] == 1)
        literal = view->fanins[view->fanin_start[literal / 2]] ^ (literal & 1);
    return literal;
}

LaunchMeter *launch_meter_new(const View *view) {
    LaunchMeter *meter = NEW(LaunchMeter, 1);
    meter->simulator = simulator_new(view, NULL);
    for (uint32_t node = 0; node < view->circuit->nodes.count; node++) {
        uint32_t weight = view->circuit->nodes.at[node].weight;
        Literal before = skip_buffers(view, view->before[node]);
        Literal after = skip_buffers(view, view->after[node]);
        if (weight && before != after)
            PUSH(meter->nets, (Net){before ^ (after & 1), after & ~1u, weight});
    }
    merge_nets(meter);
    return meter;
}

void launch_meter_free(LaunchMeter *meter) {
    if (!meter)
        return;
    simulator_free(meter->simulator);
    free(meter->nets.at);
    free(meter);
}

void launch_wsa(LaunchMeter *meter, const Lanes *inputs, uint32_t count, uint64_t *wsa) {
    Tally tally = {0};
    simulator_load(meter->simulator, inputs, NULL, count);
    for (uint32_t i = 0; i < meter->nets.count; i++) {
        const Net *net = &meter->nets.at[i];
        Lanes changed = simulator_true(meter->simulator, net->before);
        Lanes after = simulator_true(meter->simulator, net->after);
        lanes_xor(&changed, &after);
        for (uint64_t rest = net->weight; rest; rest &= rest - 1)
            tally_add(&tally, lowest_one(rest), changed);
    }
    tally_read(&tally, count, wsa);
}

void launch_cost(void *meter, const Lanes *inputs, uint32_t count, double *costs) {
    uint64_t wsa[LANE_COUNT];
    launch_wsa(meter, inputs, count, wsa);
    for (uint32_t lane = 0; lane < count; lane++)
        costs[lane] = (double)wsa[lane];
}

Simulator *launch_simulator(LaunchMeter *meter) {
    return meter->simulator;
}
