/* The simulator's inner loops. The including file defines what kernel_word.h needs, and KERNEL. */
#include "fault/kernel_events.h"

/* The screen costs about one more pass, which only several roots can repay. */
enum { LEAST_SCREENED_ROOTS = 4 };

INLINE void simulate_good_as(GoodValues good, const Lanes *value, const Lanes *care, bool three) {
    const Gate *gates = good.forest->gates;
    uint32_t count = good.forest->view->node_count;
    Word none = {0};
    ternary_write(good_at(&good, 0, three), (Ternary){none, word_invert_if(none, 1)}, three);
    for (uint32_t node = 1; node < count; node++) {
        Ternary signal;
        if (gates[node].form == FORM_INPUT) {
            Word bits = word_from(&value[gates[node].index]);
            Word known = three ? word_from(&care[gates[node].index]) : bits;
            signal = (Ternary){word_and(known, bits), word_without(known, bits)};
        } else {
            signal = evaluate(&good, NULL, &gates[node], three);
        }
        ternary_write(good_at(&good, node, three), signal, three);
    }
}

static void simulate_good(const GoodValues *good, const Lanes *value, const Lanes *care) {
    if (care)
        simulate_good_as(*good, value, care, true);
    else
        simulate_good_as(*good, value, NULL, false);
}

/* Where the nodes of one tree keep their flips. */
typedef struct {
    uint32_t start, end;
    Word *flips;
} Tree;

INLINE Tree tree_at(const GoodValues *good, const Workspace *space, uint32_t index,
                    uint32_t first_flips) {
    const uint32_t *bounds = good->forest->tree_start.at + index;
    return (Tree){bounds[0], bounds[1], (Word *)space->flips + first_flips};
}

INLINE void add_flips(Workspace *space, Tree tree, uint32_t node, Word lanes) {
    INVARIANT(node >= tree.start && node < tree.end);
    uint32_t offset = node - tree.start;
    /* A word holds leftovers until its bit is set. */
    Word earlier = word_if(tree.flips[offset], bit_get(space->flipped, offset));
    tree.flips[offset] = word_or(earlier, lanes);
    space->flipped[offset / 64] |= (uint64_t)1 << offset % 64;
}

INLINE void excite(const GoodValues *good, Workspace *space, const Query *query, uint32_t position,
                   Tree tree, bool three) {
    for (; position != NONE; position = query->next[position]) {
        const Probe *probe = &good->forest->probes[query->targets[position]];
        Word lanes = excitation(good, probe, three);
        if (word_any(lanes)) {
            add_flips(space, tree, probe->node, lanes);
            PUSH(space->excited, position);
        }
    }
}

/* Carries the flips up to the root. Each node below it is listed as visited, and left with the
   lanes that got one link further. Returns whether any reached the root. */
INLINE bool climb(const GoodValues *good, Workspace *space, Tree tree, bool three) {
    for (uint32_t w = 0; w < WORDS_FOR(tree.end - tree.start); w++) {
        while (space->flipped[w]) {
            uint32_t offset = 64 * w + lowest_one(space->flipped[w]), node = tree.start + offset;
            space->flipped[w] &= space->flipped[w] - 1;
            TreeLink link = good->forest->links[node];
            if (link.dominator == NONE)
                return true;
            Word lanes = tree.flips[offset];
            lanes = link.pin != NONE ? through_pin(good, link.dominator, link.pin, lanes, three)
                                     : propagate(good, space, node, lanes, NULL, false, three);
            tree.flips[offset] = lanes;
            if (word_any(lanes)) {
                space->visited[space->visited_count++] = node;
                add_flips(space, tree, link.dominator, lanes);
            }
        }
    }
    return false;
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

/* Leaves each visited node with the lanes in which its flip gets as far as the root's does. */
INLINE void descend(const GoodValues *good, const Workspace *space, const Root *root, Tree tree) {
    for (uint32_t i = root[1].first_visited; i-- > root->first_visited;) {
        uint32_t node = space->visited[i], above = good->forest->links[node].dominator;
        Word *flips = &tree.flips[node - tree.start];
        *flips = word_and(*flips, tree.flips[above - tree.start]);
    }
}

/* After descend(): the lanes in which the fault at that position flips the root. */
INLINE Word chances(const GoodValues *good, const Query *query, Tree tree, uint32_t position,
                    bool three) {
    const Probe *probe = &good->forest->probes[query->targets[position]];
    return word_and(tree.flips[probe->node - tree.start], excitation(good, probe, three));
}

/* The first detection is often the first chance, and a few lanes stir far fewer gates than all.
   So round 0 follows only first chances, and round 1 those that could still come first. */
INLINE Word lanes_to_follow(const GoodValues *good, const Workspace *space, const Query *query,
                            const Root *root, Tree tree, int round, Word seen, bool three) {
    Word wanted = {0};
    for (uint32_t i = root->first_excited; i < root[1].first_excited; i++) {
        Word lanes = chances(good, query, tree, space->excited.at[i], three);
        Lanes stop = word_lanes(round ? word_and(lanes, seen) : lanes);
        uint32_t end = bits_next(stop.word, LANE_WORDS, 0);
        wanted = word_or(wanted, end == NONE ? lanes : word_and(lanes, word_through(end)));
    }
    return wanted;
}

INLINE void finish_tree(const GoodValues *good, Workspace *space, const Query *query,
                        const Root *root, Tree tree, bool screened, bool three) {
    Word *flips = &tree.flips[root->node - tree.start], seen = {0};
    if (screened)
        *flips = word_and(*flips, doubt_of(space, root->node)->matters);
    if (!word_any(*flips))
        return;
    descend(good, space, root, tree);
    if (query->weights)
        memset(space->lane_digests, 0, sizeof space->lane_digests);
    Word left = *flips;
    for (int round = 0; round < 2 && word_any(left); round++) {
        Word lanes = left;
        if (query->first)
            lanes =
                word_and(left, lanes_to_follow(good, space, query, root, tree, round, seen, three));
        if (word_any(lanes))
            seen = word_or(
                seen, propagate(good, space, root->node, lanes, query->weights, screened, three));
        left = word_without(left, lanes);
    }
    for (uint32_t i = root->first_excited; word_any(seen) && i < root[1].first_excited; i++) {
        Word lanes = word_and(seen, chances(good, query, tree, space->excited.at[i], three));
        INVARIANT(!word_any(word_without(lanes, word_from(&good->loaded))));
        if (word_any(lanes))
            answer(space, query, space->excited.at[i], word_lanes(lanes));
    }
}

/* Lists the trees whose root some fault flips, and after them one at node NONE. */
INLINE uint32_t find_roots(const GoodValues *good, Workspace *space, const Query *query,
                           const uint32_t *trees, uint32_t tree_count, bool three) {
    uint32_t count = 0, used = 0;
    space->visited_count = space->excited.count = 0;
    for (uint32_t i = 0; i < tree_count; i++) {
        Tree tree = tree_at(good, space, trees[i], used);
        Root root = {tree.end - 1, trees[i], used + tree.end - 1 - tree.start, space->visited_count,
                     space->excited.count};
        excite(good, space, query, query->head[trees[i]], tree, three);
        if (space->excited.count == root.first_excited)
            continue;
        if (climb(good, space, tree, three)) {
            space->roots[count++] = root;
            used = root.flips + 1;
        } else {
            space->visited_count = root.first_visited;
            space->excited.count = root.first_excited;
        }
    }
    space->roots[count] = (Root){NONE, NONE, NONE, space->visited_count, space->excited.count};
    return count;
}

INLINE void simulate_trees_as(GoodValues good, Workspace *space, const Query *query,
                              const uint32_t *trees, uint32_t tree_count, bool three) {
    uint32_t count = find_roots(&good, space, query, trees, tree_count, three);
    bool screened = count >= LEAST_SCREENED_ROOTS;
    if (screened)
        screen(&good, space, space->roots, three);
    for (const Root *root = space->roots; root->node != NONE; root++) {
        Tree tree =
            tree_at(&good, space, root->tree, root == space->roots ? 0 : root[-1].flips + 1);
        finish_tree(&good, space, query, root, tree, screened, three);
    }
    forget_screen(space);
}

static void simulate_trees(const GoodValues *good, Workspace *space, const Query *query,
                           const uint32_t *trees, uint32_t count) {
    if (good->three_valued)
        simulate_trees_as(*good, space, query, trees, count, true);
    else
        simulate_trees_as(*good, space, query, trees, count, false);
}

const Kernel KERNEL = {sizeof(Word) / 8, simulate_good, simulate_trees};
