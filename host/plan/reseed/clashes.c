/* Cubes that contradict each other need a pattern each, however wide the seeds are. */
#include "plan/reseed/planning.h"

/* Gives the cube the first pattern that it does not contradict. `holders` has, for each literal, a
   bit for each pattern that holds it. */
static uint32_t merge_cube(uint64_t *holders, size_t words, const Literal *bits, uint32_t count) {
    for (size_t w = 0;; w++) {
        uint64_t clashes = 0;
        for (uint32_t i = 0; i < count; i++)
            clashes |= holders[literal_not(bits[i]) * words + w];
        if (clashes == UINT64_MAX)
            continue;
        uint32_t pattern = 64 * (uint32_t)w + lowest_one(~clashes);
        for (uint32_t i = 0; i < count; i++)
            bit_put(holders + bits[i] * words, pattern, true);
        return pattern;
    }
}

uint32_t least_patterns(const Planning *planning, const Indices *tests) {
    uint32_t cubes = 0, patterns = 0;
    for (uint32_t i = 0; i < tests->count; i++) {
        const Indices *bits = &planning->top_up.at[tests->at[i]].cubes;
        for (uint32_t at = 0; at < bits->count; at++)
            cubes += bits->at[at] == NONE;
    }
    size_t words = WORDS_FOR(cubes);
    uint64_t *holders = NEW(uint64_t, 2 * ((size_t)planning->view->input_count + 1) * words);
    for (uint32_t i = 0; i < tests->count; i++) {
        const Indices *bits = &planning->top_up.at[tests->at[i]].cubes;
        for (uint32_t first = 0, end = 0; end < bits->count; end++) {
            if (bits->at[end] != NONE)
                continue;
            uint32_t pattern = merge_cube(holders, words, bits->at + first, end - first);
            patterns = MAX(patterns, pattern + 1);
            first = end + 1;
        }
    }
    free(holders);
    return patterns;
}
