#include "plan/reseed/expander.h"

static int earlier_feed_first(const void *a, const void *b) {
    const Feed *first = a, *second = b;
    if (first->clock != second->clock)
        return first->clock < second->clock ? -1 : 1;
    return first->input < second->input ? -1 : 1;
}

static Feed *list_feeds(const View *view, const Chip *chip, const Mode *mode) {
    Feed *of_cell = NEW(Feed, view->circuit->cells.count), *feeds = NEW(Feed, view->input_count);
    for (uint32_t chain = 0; chain < chip->chain_count; chain++)
        for (uint32_t at = 0; at < chip->chains[chain].cells.count; at++)
            of_cell[chip->chains[chain].cells.at[at]] =
                (Feed){.chain = chain, .clock = load_clock_of(chip, mode, chain, at)};
    for (uint32_t input = 0; input < view->input_count; input++) {
        feeds[input] = of_cell[view->inputs[input].cell];
        feeds[input].input = input;
        if (view->inputs[input].word == WORD_LAUNCH)
            feeds[input].clock = load_clocks(chip, mode);
    }
    qsort(feeds, view->input_count, sizeof *feeds, earlier_feed_first);
    free(of_cell);
    return feeds;
}

Expander *expander_new(const View *view, const Chip *chip, const Mode *mode) {
    Expander *expander = NEW(Expander, 1);
    expander->view = view;
    expander->chip = chip;
    expander->mode = *mode;
    expander->feeds = list_feeds(view, chip, mode);
    expander->prpg = lane_prpg_new(chip, mode->threshold);
    expander->inputs = NEW(Lanes, view->input_count);
    return expander;
}

void expander_free(Expander *expander) {
    lane_prpg_free(expander->prpg);
    free(expander->feeds);
    free(expander->inputs);
    free(expander);
}

void expander_queue(Expander *expander, PrpgState *state) {
    INVARIANT(expander->count < LANE_COUNT);
    expander->states[expander->count++] = *state;
    prpg_advance(expander->chip, state, pattern_steps(expander->chip, &expander->mode));
}

void expander_queue_first(Expander *expander, PrpgState *state, BurstKind kind) {
    bit_put(expander->fed.word, expander->count, kind == BURST_FED);
    expander_queue(expander, state);
}

uint32_t expander_expand(Expander *expander) {
    uint32_t count = expander->count;
    lane_prpg_load(expander->prpg, expander->states, count);
    expander_follow(expander);
    expander->count = 0;
    return count;
}

/* The PRPG has just become what the words make it, and so shows what the feeds up to `end` took. */
static void follow_words(Expander *expander, const Feed *end, uint32_t clock) {
    for (const Feed *feed = expander->feeds; feed < end; feed++) {
        Lanes bits = lane_prpg_fed_in(expander->prpg, feed->chain, clock - feed->clock);
        Lanes *input = &expander->inputs[feed->input];
        for (int w = 0; w < LANE_WORDS; w++)
            input->word[w] ^= (input->word[w] ^ bits.word[w]) & expander->fed.word[w];
    }
}

void expander_follow(Expander *expander) {
    const Feed *feed = expander->feeds, *end = feed + expander->view->input_count;
    for (uint32_t clock = 0; clock < pattern_steps(expander->chip, &expander->mode); clock++) {
        if (expander->chip->feed && clock + 1 == feed_words(expander->chip))
            follow_words(expander, feed, clock);
        for (; feed < end && feed->clock == clock; feed++)
            expander->inputs[feed->input] = lane_prpg_scan_in(expander->prpg, feed->chain);
        lane_prpg_step(expander->prpg);
    }
    INVARIANT(feed == end);
    expander->fed = (Lanes){{0}};
}
