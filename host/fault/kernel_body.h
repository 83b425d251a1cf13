/* The simulator's inner loops. The including file defines what kernel_word.h needs, and KERNEL. */
#include "fault/kernel_word.h"

INLINE Word *good_at(const GoodValues *good, uint32_t node, bool three) {
    return (Word *)good->values + ((size_t)node << three);
}

/* With `space` the faulty value, else the good one. */
INLINE Signal value_of(const GoodValues *good, const Workspace *space, Literal literal,
                       bool three) {
    const Word *at = space ? space->value_at[literal / 2] : good_at(good, literal / 2, three);
    return signal_read(at, literal & 1, three);
}

INLINE Signal evaluate(const GoodValues *good, const Workspace *space, const Gate *gate,
                       bool three) {
    Signal a = value_of(good, space, gate->near[0], three);
    Signal b = value_of(good, space, gate->near[1], three);
    if (gate->form == FORM_XOR)
        return signal_xor(a, b, three);
    Signal all = signal_and(signal_and(a, value_of(good, space, gate->near[2], three)),
                            signal_and(b, value_of(good, space, gate->near[3], three)));
    if (gate->form == FORM_WIDE_AND) {
        const View *view = good->forest->view;
        const uint32_t *start = view->fanin_start + gate->view_node;
        for (uint32_t i = start[0] + NEAR_FANINS; i < start[1]; i++) {
            Literal fanin = forest_literal(good->forest, view->fanins[i]);
            all = signal_and(all, value_of(good, space, fanin, three));
        }
    }
    return all;
}

INLINE void simulate_good_as(GoodValues good, const Lanes *value, const Lanes *care, bool three) {
    const Gate *gates = good.forest->gates;
    uint32_t count = good.forest->view->node_count;
    Word none = {0};
    signal_write(good_at(&good, 0, three), (Signal){none, word_invert_if(none, 1)}, three);
    for (uint32_t node = 1; node < count; node++) {
        Signal signal;
        if (gates[node].form == FORM_INPUT) {
            Word bits = word_from(&value[gates[node].view_node - 1]);
            Word known = three ? word_from(&care[gates[node].view_node - 1]) : bits;
            signal = (Signal){word_and(known, bits), word_without(known, bits)};
        } else {
            signal = evaluate(&good, NULL, &gates[node], three);
        }
        signal_write(good_at(&good, node, three), signal, three);
    }
}

static void simulate_good(const GoodValues *good, const Lanes *value, const Lanes *care) {
    if (care)
        simulate_good_as(*good, value, care, true);
    else
        simulate_good_as(*good, value, NULL, false);
}

/* Of the lanes in which a pin flips, those in which its gate does. */
INLINE Word through_pin(const GoodValues *good, uint32_t node, uint32_t pin, Word lanes,
                        bool three) {
    const Gate *gate = &good->forest->gates[node];
    if (gate->form == FORM_XOR) {
        Signal other = value_of(good, NULL, gate->near[!pin], three);
        return three ? word_and(lanes, word_or(other.one, other.zero)) : lanes;
    }
    for (uint32_t i = 0; i < NEAR_FANINS; i++) {
        Literal side = gate->near[i], own = -(uint32_t)(i == pin);
        lanes = word_and(lanes, value_of(good, NULL, (side & ~own) | (own & 1), three).one);
    }
    if (gate->form == FORM_WIDE_AND) {
        const View *view = good->forest->view;
        const uint32_t *start = view->fanin_start + gate->view_node;
        for (uint32_t i = NEAR_FANINS; i < start[1] - start[0] && word_any(lanes); i++) {
            Literal side = forest_literal(good->forest, view->fanins[start[0] + i]);
            if (i != pin)
                lanes = word_and(lanes, value_of(good, NULL, side, three).one);
        }
    }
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

/* The nodes that wait for evaluation, lowest first. */
typedef struct {
    uint64_t *nodes, *words;
    uint32_t at, last; /* The range of `words` that can hold a bit. */
} Queue;

INLINE void queue_fanouts(Queue *queue, const Fanouts *fanouts, const Gate *gate) {
    uint32_t i = gate->first_fanout, word;
    do {
        word = fanouts[i].word;
        queue->nodes[word] |= fanouts[i].bits;
        queue->words[word / 64] |= (uint64_t)1 << word % 64;
    } while (++i < gate->end_fanout);
    queue->last = MAX(queue->last, word / 64);
}

INLINE uint32_t queue_pop(Queue *queue) {
    while (!queue->words[queue->at])
        if (++queue->at > queue->last)
            return NONE;
    uint64_t words = queue->words[queue->at];
    uint32_t word = 64 * queue->at + lowest_one(words);
    uint64_t nodes = queue->nodes[word], rest = nodes & (nodes - 1);
    queue->nodes[word] = rest;
    queue->words[queue->at] = words & (words - !rest);
    return 64 * word + lowest_one(nodes);
}

INLINE void queue_clear(Queue *queue) {
    for (; queue->at <= queue->last; queue->at++) {
        for (uint64_t words = queue->words[queue->at]; words; words &= words - 1)
            queue->nodes[64 * queue->at + lowest_one(words)] = 0;
        queue->words[queue->at] = 0;
    }
}

INLINE size_t output_of(const GoodValues *good, uint32_t node) {
    return good->forest->gates[node].view_node - view_first_output(good->forest->view);
}

static void weigh_output(Workspace *space, const uint64_t *weights, Lanes flipped) {
    for (uint32_t w = 0; w < sizeof(Word) / 8; w++)
        for (uint64_t rest = flipped.word[w]; rest; rest &= rest - 1)
            space->lane_digests[64 * w + lowest_one(rest)] ^= weights[64 * w + lowest_one(rest)];
}

/* Flips a node that fans out, and returns the lanes in which that flips its dominator or, for a
   root, an output. Without `weights`, a lane is followed only until it reaches one. */
INLINE Word propagate(const GoodValues *good, Workspace *space, uint32_t node, Word lanes,
                      const uint64_t *weights, bool three) {
    const Gate *gates = good->forest->gates;
    const Fanouts *fanouts = good->forest->fanouts.at;
    uint32_t dominator = good->forest->links[node].dominator, changed = 0;
    Queue queue = {space->queue, space->queue_words, node / 4096, node / 4096};
    Signal was = value_of(good, NULL, 2 * node, three);
    Signal now = {word_xor(was.one, lanes), word_xor(was.zero, lanes)};
    Word seen = {0};
    for (;;) {
        if (gates[node].form == FORM_OUTPUT || node == dominator) {
            Word flipped = word_and(lanes, signal_opposite(was, now, three));
            if (good->observed && gates[node].form == FORM_OUTPUT)
                flipped = word_and(flipped, word_from(&good->observed[output_of(good, node)]));
            seen = word_or(seen, flipped);
            lanes = weights ? lanes : word_without(lanes, flipped);
            if (weights)
                weigh_output(space, weights + output_of(good, node) * LANE_COUNT,
                             word_lanes(flipped));
            else if (!word_any(lanes))
                break;
        } else if (word_any(word_and(lanes, signal_unequal(was, now, three)))) {
            Word *slot = (Word *)space->faulty + ((size_t)changed << three);
            signal_write(slot, now, three);
            space->value_at[node] = slot;
            space->changed[changed++] = node;
            queue_fanouts(&queue, fanouts, &gates[node]);
        }
        if ((node = queue_pop(&queue)) == NONE)
            break;
        was = value_of(good, NULL, 2 * node, three);
        now = evaluate(good, space, &gates[node], three);
    }
    queue_clear(&queue);
    for (uint32_t i = 0; i < changed; i++)
        space->value_at[space->changed[i]] = good_at(good, space->changed[i], three);
    return seen;
}

/* `offset` counts from the start of the tree. */
INLINE void add_flips(Workspace *space, uint32_t offset, Word lanes) {
    Word *flips = (Word *)space->flips + offset;
    *flips = word_or(*flips, lanes);
    space->flipped[offset / 64] |= (uint64_t)1 << offset % 64;
}

/* Carries the flips up to the root. Each visited node is left with the lanes that got one link
   further, the root with those that reach an output. Returns how many were visited. */
INLINE uint32_t climb(const GoodValues *good, Workspace *space, uint32_t start, uint32_t end,
                      const uint64_t *weights, bool three) {
    Word *flips = space->flips;
    uint32_t visited = 0;
    for (uint32_t w = 0; w < WORDS_FOR(end - start); w++) {
        while (space->flipped[w]) {
            uint32_t offset = 64 * w + lowest_one(space->flipped[w]);
            space->flipped[w] &= space->flipped[w] - 1;
            space->visited[visited++] = offset;
            Link link = good->forest->links[start + offset];
            bool root = link.dominator == NONE;
            Word lanes = !root && link.pin != NONE
                             ? through_pin(good, link.dominator, link.pin, flips[offset], three)
                             : propagate(good, space, start + offset, flips[offset],
                                         root ? weights : NULL, three);
            flips[offset] = lanes;
            if (!root && word_any(lanes))
                add_flips(space, link.dominator - start, lanes);
        }
    }
    return visited;
}

static void answer(const Workspace *space, const Query *query, uint32_t position, Lanes lanes) {
    if (query->lanes) {
        query->lanes[position] = lanes;
    } else if (query->first) {
        query->first[position] = bits_next(lanes.word, LANE_WORDS, 0);
    } else {
        uint64_t digest = 0;
        for (uint32_t w = 0; w < sizeof(Word) / 8; w++)
            for (uint64_t rest = lanes.word[w]; rest; rest &= rest - 1)
                digest ^= space->lane_digests[64 * w + lowest_one(rest)];
        query->digests[position] ^= digest;
    }
}

/* Carries the root's result back down, and answers for the excited faults. */
INLINE void descend(const GoodValues *good, Workspace *space, const Query *query, uint32_t start,
                    uint32_t visited, bool three) {
    Word *flips = space->flips;
    for (uint32_t i = visited - 1; i-- > 0;) {
        uint32_t offset = space->visited[i];
        uint32_t above = good->forest->links[start + offset].dominator - start;
        flips[offset] = word_and(flips[offset], flips[above]);
    }
    for (uint32_t i = 0; i < space->excited.count; i++) {
        uint32_t position = space->excited.at[i];
        const Probe *probe = &good->forest->probes[query->targets[position]];
        Word lanes = word_and(flips[probe->node - start], excitation(good, probe, three));
        if (word_any(lanes))
            answer(space, query, position, word_lanes(lanes));
    }
}

INLINE void simulate_tree_as(GoodValues good, Workspace *space, const Query *query, uint32_t head,
                             bool three) {
    const Probe *probes = good.forest->probes;
    const uint32_t *bounds = good.forest->tree_start.at + probes[query->targets[head]].tree;
    uint32_t start = bounds[0], end = bounds[1];
    space->excited.count = 0;
    for (uint32_t position = head; position != NONE; position = query->next[position]) {
        const Probe *probe = &probes[query->targets[position]];
        Word lanes = excitation(&good, probe, three);
        if (word_any(lanes)) {
            add_flips(space, probe->node - start, lanes);
            PUSH(space->excited, position);
        }
    }
    if (space->excited.count == 0)
        return;
    if (query->weights)
        memset(space->lane_digests, 0, sizeof space->lane_digests);
    uint32_t visited = climb(&good, space, start, end, query->weights, three);
    Word *flips = space->flips;
    if (word_any(flips[end - 1 - start]))
        descend(&good, space, query, start, visited, three);
    for (uint32_t i = 0; i < visited; i++)
        flips[space->visited[i]] = (Word){0};
}

static void simulate_tree(const GoodValues *good, Workspace *space, const Query *query,
                          uint32_t head) {
    if (good->three_valued)
        simulate_tree_as(*good, space, query, head, true);
    else
        simulate_tree_as(*good, space, query, head, false);
}

const Kernel KERNEL = {sizeof(Word) / 8, simulate_good, simulate_tree};
