/* A kernel's event-driven passes through the logic behind a node. */
#ifndef LBIST_FAULT_KERNEL_EVENTS_H
#define LBIST_FAULT_KERNEL_EVENTS_H

#include "fault/kernel_gates.h"

/* The nodes that wait for evaluation, lowest first. */
typedef struct {
    uint64_t *nodes, *words;
    uint32_t at, last; /* The range of `words` that can hold a bit. */
} Queue;

INLINE void queue_add(Queue *queue, uint32_t word, uint64_t bits) {
    queue->nodes[word] |= bits;
    queue->words[word / 64] |= (uint64_t)(bits != 0) << word % 64;
    queue->last = MAX(queue->last, word / 64);
}

/* `wanted` has a bit for each node, or is NULL for all. */
INLINE void queue_fanouts(Queue *queue, const Fanouts *fanouts, const Gate *gate,
                          const uint64_t *wanted) {
    const Fanouts *next = fanouts + gate->first_fanout;
    do
        queue_add(queue, next->word, wanted ? next->bits & wanted[next->word] : next->bits);
    while (!next++->is_last);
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

/* What the screen knows of a node. All that it did not reach share the first entry. */
typedef struct {
    Word unsure;  /* The lanes in which some root could change it. */
    Word matters; /* Those of them in which that could reach an output. */
} Doubt;

INLINE Doubt *doubt_of(const Workspace *space, uint32_t node) {
    return (Doubt *)space->doubts + space->doubt_at[node];
}

/* A fanin that is surely 0 keeps an AND as it is. */
INLINE void doubt_fanin(const GoodValues *good, const Workspace *space, Literal fanin, Word *unsure,
                        Word *blocked, bool three) {
    Word own = doubt_of(space, literal_node(fanin))->unsure;
    *unsure = word_or(*unsure, own);
    *blocked = word_or(*blocked, word_without(value_of(good, NULL, fanin, three).zero, own));
}

/* Lists the nodes that the queued roots could change, and returns how many there are. */
INLINE uint32_t spread_doubt(const GoodValues *good, Workspace *space, Queue queue,
                             const Root *roots, bool three) {
    uint32_t count = 0;
    for (uint32_t node; (node = queue_pop(&queue)) != NONE;) {
        const Gate *gate = &good->forest->gates[node];
        Word unsure = {0}, blocked = {0};
        for (uint32_t i = 0; i < NEAR_FANINS; i++)
            doubt_fanin(good, space, gate->near[i], &unsure, &blocked, three);
        for (uint32_t i = 0; i < gate->far_count; i++)
            doubt_fanin(good, space, far_fanins(good->forest, gate)[i], &unsure, &blocked, three);
        if (gate->form != FORM_XOR)
            unsure = word_without(unsure, blocked);
        if (node == roots->node)
            unsure = word_or(unsure, ((Word *)space->flips)[roots++->flips]);
        if (!word_any(unsure))
            continue;
        space->doubted[count++] = node;
        space->doubt_at[node] = count;
        Doubt *doubt = doubt_of(space, node);
        doubt->unsure = unsure;
        doubt->matters = gate->form == FORM_OUTPUT ? unsure : (Word){0};
        if (gate->form != FORM_OUTPUT)
            queue_fanouts(&queue, good->forest->fanouts.at, gate, NULL);
    }
    return count;
}

INLINE void doubt_matters(const Workspace *space, Literal fanin, Word lanes) {
    Doubt *doubt = doubt_of(space, literal_node(fanin));
    doubt->matters = word_or(doubt->matters, lanes);
}

/* Most flips of hard faults run far and then die at gates that they have no hold on. One pass
   finds those for many roots at once: it makes them all unknown, and traces back from the outputs
   that become unknown. The roots ascend, and end in one at node NONE. */
INLINE void screen(const GoodValues *good, Workspace *space, const Root *roots, bool three) {
    Queue queue = {space->queue, space->queue_words, roots->node / 4096, 0};
    for (const Root *root = roots; root->node != NONE; root++)
        queue_add(&queue, root->node / 64, (uint64_t)1 << root->node % 64);
    space->doubt_count = spread_doubt(good, space, queue, roots, three);
    for (uint32_t i = space->doubt_count; i > 0; i--) {
        uint32_t node = space->doubted[i - 1];
        Doubt *doubt = (Doubt *)space->doubts + i;
        Word matters = doubt->matters = word_and(doubt->matters, doubt->unsure);
        if (!word_any(matters))
            continue;
        space->relevant[node / 64] |= (uint64_t)1 << node % 64;
        const Gate *gate = &good->forest->gates[node];
        for (uint32_t pin = 0; pin < NEAR_FANINS; pin++)
            doubt_matters(space, gate->near[pin], matters);
        for (uint32_t pin = 0; pin < gate->far_count; pin++)
            doubt_matters(space, far_fanins(good->forest, gate)[pin], matters);
    }
}

INLINE void forget_screen(Workspace *space) {
    for (uint32_t i = 0; i < space->doubt_count; i++) {
        space->doubt_at[space->doubted[i]] = 0;
        space->relevant[space->doubted[i] / 64] = 0;
    }
    space->doubt_count = 0;
}

static void weigh_output(Workspace *space, const uint64_t *weights, Lanes flipped) {
    for (uint32_t w = 0; w < sizeof(Word) / 8; w++)
        for (uint64_t rest = flipped.word[w]; rest; rest &= rest - 1)
            space->lane_digests[64 * w + lowest_one(rest)] ^= weights[64 * w + lowest_one(rest)];
}

/* Flips a node that fans out, and returns the lanes in which that flips its dominator or, for a
   root, an output. Without `weights`, a lane is followed only until it reaches one. */
INLINE Word propagate(const GoodValues *good, Workspace *space, uint32_t node, Word lanes,
                      const uint64_t *weights, bool screened, bool three) {
    const Gate *gates = good->forest->gates;
    uint32_t dominator = good->forest->links[node].dominator, changed = 0;
    Queue queue = {space->queue, space->queue_words, node / 4096, node / 4096};
    Ternary was = value_of(good, NULL, node_literal(node), three);
    Ternary now = {word_xor(was.one, lanes), word_xor(was.zero, lanes)};
    Word seen = {0};
    for (;;) {
        const Gate *gate = &gates[node];
        Word followed = screened ? word_and(lanes, doubt_of(space, node)->matters) : lanes;
        if (gate->form == FORM_OUTPUT || node == dominator) {
            Word flipped = word_and(followed, ternary_opposite(was, now, three));
            if (good->observed && gate->form == FORM_OUTPUT)
                flipped = word_and(flipped, word_from(&good->observed[gate->index]));
            seen = word_or(seen, flipped);
            lanes = weights ? lanes : word_without(lanes, flipped);
            if (weights)
                weigh_output(space, weights + (size_t)gate->index * LANE_COUNT,
                             word_lanes(flipped));
            else if (!word_any(lanes))
                break;
        } else if (word_any(word_and(followed, ternary_unequal(was, now, three)))) {
            /* In ascending order no node is evaluated twice. */
            INVARIANT(!changed || space->changed[changed - 1] < node);
            Word *slot = (Word *)space->faulty + ((size_t)changed << three);
            ternary_write(slot, now, three);
            space->value_at[node] = slot;
            space->changed[changed++] = node;
            queue_fanouts(&queue, good->forest->fanouts.at, gate,
                          screened ? space->relevant : NULL);
        }
        if ((node = queue_pop(&queue)) == NONE)
            break;
        was = value_of(good, NULL, node_literal(node), three);
        now = evaluate(good, space, &gates[node], three);
    }
    queue_clear(&queue);
    for (uint32_t i = 0; i < changed; i++)
        space->value_at[space->changed[i]] = good_at(good, space->changed[i], three);
    return seen;
}

#endif
