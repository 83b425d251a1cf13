/* What one gate does to a kernel's words. */
#ifndef LBIST_FAULT_KERNEL_GATES_H
#define LBIST_FAULT_KERNEL_GATES_H

#include "fault/kernel_word.h"

INLINE Word *good_at(const GoodValues *good, uint32_t node, bool three) {
    return (Word *)good->values + ((size_t)node << three);
}

/* With `space` the faulty value, else the good one. */
INLINE Ternary value_of(const GoodValues *good, const Workspace *space, Literal literal,
                        bool three) {
    const Word *at = space ? space->value_at[literal_node(literal)]
                           : good_at(good, literal_node(literal), three);
    return ternary_read(at, literal_is_inverted(literal), three);
}

INLINE Ternary evaluate(const GoodValues *good, const Workspace *space, const Gate *gate,
                        bool three) {
    Ternary a = value_of(good, space, gate->near[0], three);
    Ternary b = value_of(good, space, gate->near[1], three);
    if (gate->form == FORM_XOR)
        return ternary_xor(a, b, three);
    Ternary all = ternary_and(ternary_and(a, value_of(good, space, gate->near[2], three)),
                              ternary_and(b, value_of(good, space, gate->near[3], three)));
    for (uint32_t i = 0; i < gate->far_count; i++)
        all = ternary_and(all, value_of(good, space, far_fanins(good->forest, gate)[i], three));
    return all;
}

/* Of the lanes in which a pin flips, those in which its gate does. */
INLINE Word through_pin(const GoodValues *good, uint32_t node, uint32_t pin, Word lanes,
                        bool three) {
    const Gate *gate = &good->forest->gates[node];
    if (gate->form == FORM_XOR) {
        Ternary other = value_of(good, NULL, gate->near[!pin], three);
        return three ? word_and(lanes, word_or(other.one, other.zero)) : lanes;
    }
    for (uint32_t i = 0; i < NEAR_FANINS; i++) {
        Literal side = gate->near[i], own = -(uint32_t)(i == pin);
        lanes =
            word_and(lanes, value_of(good, NULL, (side & ~own) | (own & LITERAL_TRUE), three).one);
    }
    const Literal *far = far_fanins(good->forest, gate);
    for (uint32_t i = 0; i < gate->far_count && word_any(lanes); i++)
        if (NEAR_FANINS + i != pin)
            lanes = word_and(lanes, value_of(good, NULL, far[i], three).one);
    return lanes;
}

/* The lanes in which the fault flips its node. */
INLINE Word excitation(const GoodValues *good, const Probe *probe, bool three) {
    Word lanes = word_and(value_of(good, NULL, probe->excited, three).one,
                          value_of(good, NULL, probe->launch, three).one);
    lanes = word_and(lanes, word_from(&good->loaded));
    return probe->pin == PIN_OUTPUT ? lanes
                                    : through_pin(good, probe->node, probe->pin, lanes, three);
}

#endif
