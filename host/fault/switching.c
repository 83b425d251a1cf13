#include "fault/switching.h"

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

Literal skip_buffers(const View *view, Literal literal) {
    while (view->fanin_start[literal_node(literal) + 1] -
               view->fanin_start[literal_node(literal)] ==
           1)
        literal =
            view->fanins[view->fanin_start[literal_node(literal)]] ^ literal_is_inverted(literal);
    return literal;
}

SwitchingNets switching_nets(const View *view) {
    SwitchingNets nets = {0};
    /* For each view node, 1 + the newest entry that has it as `after`. */
    uint32_t *newest = NEW(uint32_t, view->node_count);
    for (uint32_t node = 0; node < view->circuit->nodes.count; node++) {
        Literal before = skip_buffers(view, view->before[node]);
        Literal after = skip_buffers(view, view->after[node]);
        SwitchingNet net = {before ^ literal_is_inverted(after), node_literal(literal_node(after)),
                            view->circuit->nodes.at[node].weight};
        if (net.weight == 0 || before == after)
            continue;
        uint32_t *known = &newest[literal_node(after)];
        if (nets.at && *known && nets.at[*known - 1].before == net.before) {
            nets.at[*known - 1].weight += net.weight;
        } else {
            PUSH(nets, net);
            *known = nets.count;
        }
    }
    free(newest);
    return nets;
}

void switching_measure(const SwitchingNets *nets, const Simulator *simulator, uint32_t count,
                       uint64_t *wsa) {
    Tally tally = {0};
    for (uint32_t i = 0; i < nets->count; i++) {
        const SwitchingNet *net = &nets->at[i];
        Lanes changed = simulator_opposite(simulator, net->before, net->after);
        for (uint64_t rest = net->weight; rest; rest &= rest - 1)
            tally_add(&tally, lowest_one(rest), changed);
    }
    tally_read(&tally, count, wsa);
}
