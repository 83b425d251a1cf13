#include "atpg/cover.h"

/* A target of so many tests hardly ever decides whether one of them can go. */
enum { AMPLE_CREDITS = 8 };

static uint32_t row_words(const Cover *cover) {
    return WORDS_FOR(cover->targets.count);
}

Cover cover_new(const View *view, const Indices *targets) {
    uint32_t count = targets->count;
    return (Cover){.view = view,
                   .targets = {duplicate(targets->at, count, sizeof *targets->at), count, count},
                   .detects = NEW(Lanes, count),
                   .credits = NEW(uint32_t, count)};
}

void cover_free(Cover *cover) {
    for (uint32_t test = 0; test < cover->rows.count; test++)
        free(cover->rows.at[test]);
    free(cover->rows.at);
    free(cover->targets.at);
    free(cover->detects);
    free(cover->credits);
}

/* Counts the tests among the lanes, as far as that matters. */
static void credit(uint32_t *credits, const Lanes *lanes, const uint32_t *next_owner,
                   uint32_t count) {
    for (uint32_t lane = 0; *credits < AMPLE_CREDITS && lane < count &&
                            (lane = bits_next(lanes->word, WORDS_FOR(count), lane)) < count;
         lane = next_owner[lane])
        ++*credits;
}

static void detect_wanted(Cover *cover, Simulator *simulator, const uint32_t *owners,
                          uint32_t count) {
    bool is_exact = !cover->exact_patterns || cover->patterns < cover->exact_patterns;
    cover->patterns += count;
    Indices wanted = {0};
    for (uint32_t i = 0; i < cover->targets.count; i++)
        if (is_exact || cover->credits[i] < AMPLE_CREDITS)
            PUSH(wanted, cover->targets.at[i]);
    simulator_detect(simulator, wanted.at, wanted.count, cover->detects);
    uint32_t next_owner[LANE_COUNT];
    for (uint32_t lane = count; lane--;)
        next_owner[lane] =
            lane + 1 < count && owners[lane + 1] == owners[lane] ? next_owner[lane + 1] : lane + 1;
    for (uint32_t i = cover->targets.count; i--;) {
        bool is_wanted = is_exact || cover->credits[i] < AMPLE_CREDITS;
        cover->detects[i] = is_wanted ? cover->detects[--wanted.count] : (Lanes){{0}};
        credit(&cover->credits[i], &cover->detects[i], next_owner, count);
    }
    free(wanted.at);
}

void cover_record(Cover *cover, Simulator *simulator, const uint32_t *owners, uint32_t count) {
    while (count && cover->rows.count <= owners[count - 1])
        PUSH(cover->rows, NEW(uint64_t, row_words(cover)));
    detect_wanted(cover, simulator, owners, count);
    for (uint32_t word = 0; word < row_words(cover); word++)
        for (uint32_t first = 0; first < count; first += 64) {
            uint64_t square[64] = {0}, any = 0;
            for (uint32_t i = 0; i < MIN(64, cover->targets.count - 64 * word); i++)
                any |= square[i] = cover->detects[64 * word + i].word[first / 64];
            if (!any)
                continue;
            bits_transpose(square);
            for (uint32_t lane = first; lane < MIN(count, first + 64); lane++)
                cover->rows.at[owners[lane]][word] |= square[lane - first];
        }
}

static void adjust_counts(const Cover *cover, uint32_t test, uint32_t *counts, int change) {
    for (uint32_t word = 0; word < row_words(cover); word++)
        for (uint64_t bits = cover->rows.at[test][word]; bits; bits &= bits - 1)
            counts[64 * word + lowest_one(bits)] += (uint32_t)change;
}

uint32_t *cover_count(const Cover *cover, const Indices *tests) {
    uint32_t *counts = NEW(uint32_t, cover->targets.count);
    for (uint32_t i = 0; i < tests->count; i++)
        adjust_counts(cover, tests->at[i], counts, 1);
    return counts;
}

/* How many targets the test detects whose count is 1. */
static uint32_t sole_targets(const Cover *cover, uint32_t test, const uint32_t *counts) {
    uint32_t sole = 0;
    for (uint32_t word = 0; word < row_words(cover); word++)
        for (uint64_t bits = cover->rows.at[test][word]; bits; bits &= bits - 1)
            sole += counts[64 * word + lowest_one(bits)] == 1;
    return sole;
}

static double gain(const Cover *cover, uint32_t test, const uint64_t *covered) {
    uint64_t faults = 0;
    for (uint32_t word = 0; word < row_words(cover); word++)
        for (uint64_t bits = cover->rows.at[test][word] & ~covered[word]; bits; bits &= bits - 1)
            faults += cover->view->targets[cover->targets.at[64 * word + lowest_one(bits)]].size;
    return (double)faults;
}

static void mark_covered(const Cover *cover, uint32_t test, uint64_t *covered) {
    for (uint32_t word = 0; word < row_words(cover); word++)
        covered[word] |= cover->rows.at[test][word];
}

uint64_t *cover_gains(const Cover *cover, const Indices *tests) {
    uint64_t *covered = NEW(uint64_t, row_words(cover)), *gains = NEW(uint64_t, tests->count);
    for (uint32_t i = 0; i < tests->count; i++) {
        gains[i] = (uint64_t)gain(cover, tests->at[i], covered);
        mark_covered(cover, tests->at[i], covered);
    }
    free(covered);
    return gains;
}

typedef struct {
    double merit; /* When it was last worked out; it can only have fallen since. */
    uint32_t test;
} Ranked;

static bool ranks_before(Ranked a, Ranked b) {
    return a.merit > b.merit || (a.merit == b.merit && a.test < b.test);
}

static void sift_down(Ranked *heap, uint32_t count, uint32_t at) {
    Ranked moved = heap[at];
    for (uint32_t child = 2 * at + 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && ranks_before(heap[child + 1], heap[child]);
        if (!ranks_before(heap[child], moved))
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
}

static void order_greedily(const Cover *cover, uint32_t *tests, uint32_t count, const double *costs,
                           uint64_t *covered) {
    Ranked *heap = NEW(Ranked, count);
    for (uint32_t i = count; i-- > 0;) {
        heap[i] =
            (Ranked){gain(cover, tests[i], covered) / (costs ? costs[tests[i]] : 1), tests[i]};
        sift_down(heap, count, i);
    }
    while (count) {
        uint32_t test = heap[0].test;
        heap[0].merit = gain(cover, test, covered) / (costs ? costs[test] : 1);
        sift_down(heap, count, 0);
        if (heap[0].test != test)
            continue;
        *tests++ = test;
        mark_covered(cover, test, covered);
        heap[0] = heap[--count];
        sift_down(heap, count, 0);
    }
    free(heap);
}

void cover_order(const Cover *cover, Indices *tests, const double *costs) {
    uint64_t *covered = NEW(uint64_t, row_words(cover));
    order_greedily(cover, tests->at, tests->count, costs, covered);
    free(covered);
}

static bool cover_the_same(const Cover *cover, const Indices *tests, const Indices *others) {
    uint32_t *counts = cover_count(cover, tests), *other_counts = cover_count(cover, others);
    bool same = true;
    for (uint32_t i = 0; i < cover->targets.count; i++)
        same &= !counts[i] == !other_counts[i];
    free(counts);
    free(other_counts);
    return same;
}

/* Tests that are some target's only one stay. The others are ranked by what they add to those,
   and dropped from the worst up. */
Indices cover_choose(const Cover *cover, const Indices *tests) {
    uint32_t *counts = cover_count(cover, tests);
    uint64_t *covered = NEW(uint64_t, row_words(cover));
    bool *kept = NEW(bool, cover->rows.count);
    Indices optional = {0}, chosen = {0};
    for (uint32_t i = 0; i < tests->count; i++) {
        kept[tests->at[i]] = true;
        if (sole_targets(cover, tests->at[i], counts))
            mark_covered(cover, tests->at[i], covered);
        else
            PUSH(optional, tests->at[i]);
    }
    order_greedily(cover, optional.at, optional.count, NULL, covered);
    for (uint32_t i = optional.count; i-- > 0;)
        if (!sole_targets(cover, optional.at[i], counts)) {
            adjust_counts(cover, optional.at[i], counts, -1);
            kept[optional.at[i]] = false;
        }
    for (uint32_t test = 0; test < cover->rows.count; test++)
        if (kept[test])
            PUSH(chosen, test);
    INVARIANT(cover_the_same(cover, tests, &chosen));
    free(counts);
    free(covered);
    free(kept);
    free(optional.at);
    return chosen;
}
