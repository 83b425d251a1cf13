#include "fault/responses.h"

#include "fault/simulator.h"

/* One Lanes for each cell. */
typedef struct {
    Lanes *value, *care;
} Cells;

static Cells cells_new(uint32_t count) {
    return (Cells){NEW(Lanes, 64 * WORDS_FOR(count)), NEW(Lanes, 64 * WORDS_FOR(count))};
}

static void cells_free(Cells *cells) {
    free(cells->value);
    free(cells->care);
}

static void cells_read(Cells *cells, const Patterns *patterns, PatternWord word, uint32_t first,
                       uint32_t count) {
    const Plane *plane = &patterns->planes[word];
    for (uint32_t group = 0; group < WORDS_FOR(patterns->cell_count); group++) {
        patterns_columns(patterns, plane->value, first, count, group, cells->value + 64 * group);
        patterns_columns(patterns, plane->care, first, count, group, cells->care + 64 * group);
    }
}

static void cells_write(const Cells *cells, Patterns *patterns, PatternWord word, uint32_t first,
                        uint32_t count) {
    for (uint32_t lane = 0; lane < count; lane++) {
        Plane row = patterns_row(patterns, first + lane, word);
        for (uint32_t c = 0; c < patterns->cell_count; c++) {
            bit_put(row.value, c, bit_get(cells->value[c].word, lane));
            bit_put(row.care, c, bit_get(cells->care[c].word, lane));
        }
    }
}

static void cells_take(Cells *cells, uint32_t cell, const Lanes *where, const Lanes *value,
                       const Lanes *care) {
    for (int w = 0; w < LANE_WORDS; w++) {
        uint64_t *old_value = &cells->value[cell].word[w], *old_care = &cells->care[cell].word[w];
        *old_value ^= (*old_value ^ value->word[w]) & where->word[w];
        *old_care ^= (*old_care ^ care->word[w]) & where->word[w];
    }
}

static void capture_output(Cells *cells, const View *view, const Simulator *simulator,
                           uint32_t output, const Lanes *where) {
    Literal literal = node_literal(view_first_output(view) + output);
    Lanes value = simulator_true(simulator, literal),
          care = simulator_true(simulator, literal_not(literal));
    lanes_xor(&care, &value);
    cells_take(cells, view->output_cells[output], where, &value, &care);
}

void responses_fill(const View *view, Patterns *patterns) {
    Simulator *simulator = simulator_new(view, NULL);
    Cells inputs = cells_new(view->input_count), cells = cells_new(patterns->cell_count);
    for (uint32_t first = 0; first < patterns->count; first += LANE_COUNT) {
        uint32_t count = MIN(LANE_COUNT, patterns->count - first);
        view_gather(view, patterns, first, count, inputs.value, inputs.care);
        simulator_load(simulator, inputs.value, inputs.care, count);
        Lanes loaded = simulator_true(simulator, LITERAL_TRUE);
        for (uint32_t output = 0; output < view->output_count; output++)
            capture_output(&cells, view, simulator, output, &loaded);
        cells_write(&cells, patterns, WORD_RESPONSE, first, count);
    }
    cells_free(&inputs);
    cells_free(&cells);
    simulator_free(simulator);
}

/* A batch of patterns, lined up so that all end in the same cycle. */
typedef struct {
    View *view;
    Simulator *simulator;
    const Patterns *patterns;
    uint32_t first, count;
    Cells state, stated, inputs;
} Tester;

/* The lanes in which each thing happens in one cycle. */
typedef struct {
    Lanes shifted, inputs_change, clocked;
} Cycle;

static PatternTiming timing_of(const Tester *tester, uint32_t lane) {
    const PatternTiming *timing = tester->patterns->timing;
    return timing ? timing[tester->first + lane] : (PatternTiming){.cycles = 1, .clocks = 1};
}

/* `left` counts this cycle and those after it. */
static Cycle cycle_at(const Tester *tester, uint32_t left) {
    Cycle cycle = {0};
    for (uint32_t lane = 0; lane < tester->count; lane++) {
        PatternTiming timing = timing_of(tester, lane);
        if (left > timing.cycles)
            continue;
        uint32_t index = timing.cycles - left;
        bit_put(cycle.shifted.word, lane, timing.shifts && index == 1);
        bit_put(cycle.inputs_change.word, lane, !timing.shifts && index > 0 && left == 1);
        bit_put(cycle.clocked.word, lane, timing.clocks >> index & 1);
    }
    return cycle;
}

static void apply_launch_word(Tester *tester, const Cycle *cycle) {
    const Circuit *circuit = tester->view->circuit;
    for (uint32_t c = 0; c < circuit->cells.count; c++) {
        const Lanes *value = &tester->stated.value[c], *care = &tester->stated.care[c];
        cells_take(&tester->state, c, &cycle->shifted, value, care);
        if (circuit->cells.at[c].kind == CELL_INPUT)
            cells_take(&tester->state, c, &cycle->inputs_change, value, care);
    }
}

/* Outputs are measured with or without a clock. */
static void end_cycle(Tester *tester, const Cycle *cycle) {
    const View *view = tester->view;
    for (uint32_t i = 0; i < view->input_count; i++) {
        tester->inputs.value[i] = tester->state.value[view->inputs[i].cell];
        tester->inputs.care[i] = tester->state.care[view->inputs[i].cell];
    }
    simulator_load(tester->simulator, tester->inputs.value, tester->inputs.care, tester->count);
    Lanes loaded = simulator_true(tester->simulator, LITERAL_TRUE);
    for (uint32_t output = 0; output < view->output_count; output++) {
        bool is_flop = view->circuit->cells.at[view->output_cells[output]].kind == CELL_FLOP;
        capture_output(&tester->state, view, tester->simulator, output,
                       is_flop ? &cycle->clocked : &loaded);
    }
}

static void run_batch(Tester *tester, Patterns *launches) {
    uint32_t longest = launches ? 2 : 1;
    for (uint32_t lane = 0; lane < tester->count; lane++)
        longest = MAX(longest, timing_of(tester, lane).cycles);
    cells_read(&tester->state, tester->patterns, WORD_LOAD, tester->first, tester->count);
    cells_read(&tester->stated, tester->patterns, WORD_LAUNCH, tester->first, tester->count);
    for (uint32_t left = longest; left > 0; left--) {
        Cycle cycle = cycle_at(tester, left);
        apply_launch_word(tester, &cycle);
        if (launches && left <= 2)
            cells_write(&tester->state, launches, left == 2 ? WORD_LOAD : WORD_LAUNCH,
                        tester->first, tester->count);
        end_cycle(tester, &cycle);
    }
}

static void compare_batch(Tester *tester, ResponseCheck *check) {
    const Cells *found = &tester->state;
    Cells *expected = &tester->stated;
    cells_read(expected, tester->patterns, WORD_RESPONSE, tester->first, tester->count);
    for (uint32_t c = 0; c < tester->patterns->cell_count; c++)
        for (uint32_t w = 0; w < LANE_WORDS; w++) {
            uint64_t compared = expected->care[c].word[w];
            uint64_t wrong = compared & (~found->care[c].word[w] |
                                         (found->value[c].word[w] ^ expected->value[c].word[w]));
            check->compared += count_ones(compared);
            check->mismatched += count_ones(wrong);
            if (wrong && tester->first + 64 * w + lowest_one(wrong) < check->first_pattern) {
                check->first_pattern = tester->first + 64 * w + lowest_one(wrong);
                check->first_cell = c;
            }
        }
}

ResponseCheck responses_check(const Circuit *circuit, const Patterns *patterns,
                              Patterns *launches) {
    uint32_t cells = circuit->cells.count;
    ViewOptions options = {.model = FAULT_STUCK_AT};
    for (uint32_t p = 0; patterns->timing && p < patterns->count; p++)
        options.after_launch |= patterns->timing[p].cycles > 1;
    Tester tester = {.view = view_new(circuit, &options),
                     .patterns = patterns,
                     .state = cells_new(cells),
                     .stated = cells_new(cells),
                     .inputs = cells_new(cells)};
    tester.simulator = simulator_new(tester.view, NULL);
    ResponseCheck check = {.first_pattern = NONE, .first_cell = NONE};
    for (; tester.first < patterns->count; tester.first += LANE_COUNT) {
        tester.count = MIN(LANE_COUNT, patterns->count - tester.first);
        run_batch(&tester, launches);
        compare_batch(&tester, &check);
    }
    cells_free(&tester.state);
    cells_free(&tester.stated);
    cells_free(&tester.inputs);
    simulator_free(tester.simulator);
    view_free(tester.view);
    return check;
}
