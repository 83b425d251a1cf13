#include "plan/stream/cubes.h"

/* Moves one launch value to the cell that holds it before the launch. False on a conflict. */
static bool load_instead(Patterns *cubes, uint32_t pattern, uint32_t source, Logic wanted) {
    Logic loaded = patterns_get(cubes, pattern, WORD_LOAD, source);
    if (loaded == LOGIC_X)
        patterns_set(cubes, pattern, WORD_LOAD, source, wanted);
    return loaded == LOGIC_X || loaded == wanted;
}

static bool adapt_cube(Patterns *cubes, uint32_t pattern, const Circuit *circuit,
                       const uint32_t *shift_sources, Launch launch) {
    bool possible = true;
    for (uint32_t cell = 0; cell < cubes->cell_count; cell++) {
        Logic wanted = patterns_get(cubes, pattern, WORD_LAUNCH, cell);
        if (wanted == LOGIC_X || (launch == LAUNCH_ON_SHIFT && shift_sources[cell] == NONE))
            continue;
        patterns_set(cubes, pattern, WORD_LAUNCH, cell, LOGIC_X);
        if (launch == LAUNCH_NONE)
            possible = false;
        else if (launch == LAUNCH_ON_SHIFT)
            possible &= load_instead(cubes, pattern, shift_sources[cell], wanted);
        else if (circuit->cells.at[cell].kind == CELL_INPUT)
            possible &= load_instead(cubes, pattern, cell, wanted);
    }
    return possible;
}

Patterns cubes_for_chip(const Patterns *cubes, const Circuit *circuit, const Chip *chip,
                        Launch launch) {
    static const char *const problems[LAUNCH_COUNT] = {
        [LAUNCH_NONE] = "state a launch, which a stuck-at test lacks; see --faults",
        [LAUNCH_ON_CAPTURE] = "change inputs at launch, but the wrapper holds them",
        [LAUNCH_ON_SHIFT] = "want a launch that these chains cannot shift; see --chip",
    };
    Patterns adapted = patterns_copy(cubes);
    uint32_t *sources = chip_shift_sources(chip, circuit->cells.count), impossible = 0;
    for (uint32_t pattern = 0; cubes->planes[WORD_LAUNCH].care && pattern < cubes->count; pattern++)
        impossible += !adapt_cube(&adapted, pattern, circuit, sources, launch);
    if (impossible)
        warning("%u of the %u patterns %s. Their loads are delivered, and graded as they run",
                impossible, cubes->count, problems[launch]);
    free(sources);
    return adapted;
}

uint64_t cubes_care_bits(const Patterns *cubes, uint32_t first, uint32_t count) {
    uint64_t bits = 0;
    for (PatternWord word = WORD_LOAD; word <= WORD_LAUNCH; word++)
        if (cubes->planes[word].care)
            bits += bits_count(cubes->planes[word].care + (size_t)first * cubes->stride,
                               (size_t)count * cubes->stride);
    return bits;
}
