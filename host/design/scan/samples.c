#include "design/scan/samples.h"

#include "base/bits.h"
#include "base/random.h"

static uint64_t evaluate(const Circuit *circuit, const Samples *samples, uint32_t node, int w) {
    GateKind kind = circuit->nodes.at[node].kind;
    bool is_and = kind == GATE_AND || kind == GATE_NAND,
         is_or = kind == GATE_OR || kind == GATE_NOR;
    uint64_t value = is_and ? UINT64_MAX : 0;
    for (uint32_t i = 0; i < circuit->nodes.at[node].fanin_count; i++) {
        uint64_t in = samples[node_fanins(circuit, node)[i]].word[w];
        value = is_and ? value & in : is_or ? value | in : value ^ in;
    }
    bool inverts = kind == GATE_NOT || kind == GATE_NAND || kind == GATE_NOR || kind == GATE_XNOR ||
                   (kind == GATE_ONE && node != circuit->slow_node);
    return inverts ? ~value : value;
}

Samples *circuit_sample(const Circuit *circuit) {
    Samples *samples = NEW(Samples, circuit->nodes.count);
    Random random = {1};
    for (uint32_t node = 0; node < circuit->nodes.count; node++)
        for (int w = 0; w < SAMPLE_WORDS; w++)
            samples[node].word[w] = circuit->nodes.at[node].kind == GATE_SOURCE
                                        ? random_next(&random)
                                        : evaluate(circuit, samples, node, w);
    return samples;
}

uint32_t samples_differing(const Samples *a, const Samples *b) {
    uint32_t count = 0;
    for (int w = 0; w < SAMPLE_WORDS; w++)
        count += count_ones(a->word[w] ^ b->word[w]);
    return count;
}
