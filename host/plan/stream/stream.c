/* Cuts the cubes into batches, and keeps for each the cheapest of the ways to deliver it. */
#include "plan/stream/stream.h"

#include "base/progress.h"
#include "plan/stream/seeds.h"
#include "plan/stream/trellis.h"

enum {
    /* A batch is a burst. Smaller ones spend more on heads and on the unused bits of last seeds;
       larger ones fit their code less closely, and leave fewer for the threads to share. */
    BATCH_CARE_BITS = 8192,
    /* Ends a batch of nearly empty cubes, since the search keeps a trail for every slice. */
    BATCH_CELLS = 1 << 20,
    /* The threads share these between two reports of progress. The result does not depend on it. */
    BATCHES_PER_ROUND = 16,
    /* Over a longer way the luck of a starting seed evens out, and each try takes longer. */
    SHORT_ENDING_CARE_BITS = 1024,
    /* Each try is a whole search from another seed. The second, which can use the code fitted to
       the first, saves some percent; later ones save little. */
    SHORT_ENDING_TRIES = 4,
    LONG_ENDING_TRIES = 2,
    /* The search has only a guess at the code, so it may pass its budget by this part. Less may
       give up on a winner; more spends time on losers. */
    OVERRUN_DIVISOR = 4,
    /* Fills of a stream's free bits. More find a cheaper pattern, and each runs the whole
       stream. */
    COST_CANDIDATES = 256,
};

_Static_assert(COST_CANDIDATES <= (int)LANE_COUNT, "one load prices all the fills");

/* The code that prices a first search. The stream that it finds gets a code of its own, so a poor
   guess costs few bits. */
enum {
    /* The search holds the average wait to about 2^4 clocks, however many care bits a slice has. */
    DENSE_MAX_GAP_ORDER = 4,
    /* Beyond the usual gaps, which an escape below them would lengthen. */
    DENSE_ESCAPE = 32,
    /* A slice with a care bit or two waits only a few clocks, so both can be lower. */
    SPARSE_GAP_ORDER = 2,
    SPARSE_ESCAPE = 16,
    /* A run is taken to pass this many care bits. More would overprice short runs, and fewer long
       ones. */
    SPARSE_RUN_CARE_BITS = 4,
};

/* The search for one batch. */
typedef struct {
    Demand demand;
    const StreamOptions *options;
    const Unrolled *unrolled;
    Random random;
    Burst best;
    uint64_t best_cost; /* In cycles. */
} Encoder;

/* One way to end a stream: its first seeds, and then chosen clocks. */
typedef struct {
    const SeededStream *seeded;
    uint32_t segments;
    StreamCode code;
} Ending;

static uint64_t burst_cost(const Demand *demand, Burst *burst) {
    if (burst->kind == BURST_STREAM)
        stream_choose_code(demand->chip, demand->mode, burst->delivery);
    return burst_bits(demand->chip, demand->mode, burst) * CYCLES_PER_BIT +
           burst_cycles(demand->chip, demand->mode, burst);
}

/* Takes the burst over, and tells whether it is the best so far. */
static bool consider(Encoder *encoder, Burst burst) {
    uint64_t cost = burst_cost(&encoder->demand, &burst);
    if (cost >= encoder->best_cost) {
        burst_free(&burst);
        return false;
    }
    burst_free(&encoder->best);
    encoder->best = burst;
    encoder->best_cost = cost;
    return true;
}

static Burst vector_burst(const Demand *demand) {
    Burst burst = {
        .kind = BURST_VECTOR, .patterns = demand->patterns, .delivery = NEW(Delivery, 1)};
    for (Cursor cursor = {0}; !cursor_done(demand, &cursor);) {
        uint16_t bundles = cursor_turn(demand, &cursor, demand->mode->together);
        deliver_slice(demand, &cursor, (ScanSlice){.bundles = bundles, .source = SLICE_STORED},
                      burst.delivery);
    }
    return burst;
}

/* Searches once. If that finds a stream, `ending` gets the code that suits it, for a next try. */
static bool try_ending(Encoder *encoder, Ending *ending) {
    const Demand *demand = &encoder->demand;
    const Segment *last = &ending->seeded->segments.at[ending->segments - 1];
    Burst burst = seeded_burst(demand, ending->seeded, ending->segments, &encoder->random);
    const Seed *seed =
        ending->segments > 1 ? &burst.delivery->seeds.at[ending->segments - 2] : &burst.seed;
    TrellisStart start = {last->cursor, prpg_from_seed(demand->chip, seed), ending->code, 0};
    prpg_advance(demand->chip, &start.state, last->clocks);
    start.budget = encoder->best_cost - MIN(burst_cost(demand, &burst), encoder->best_cost);
    start.budget += start.budget / OVERRUN_DIVISOR;
    if (!trellis_finish(demand, &start, burst.delivery)) {
        burst_free(&burst);
        return false;
    }
    stream_choose_code(demand->chip, demand->mode, burst.delivery);
    if (burst.delivery->code.code != LBIST_CODE_NUMBERS) {
        ending->code = burst.delivery->code;
        ending->code.choice = start.code.choice;
    }
    return consider(encoder, burst);
}

/* A slice with s care bits waits about 2^s clocks; with less than one each, long runs pass. */
static StreamCode guess_code(const Demand *demand, enum lbist_choice choice) {
    uint32_t width = choice == LBIST_CHOICE_AS_RUN ? demand->mode->together : 1;
    uint64_t slices =
        (uint64_t)demand->patterns * demand->rows * DIVIDE_UP(demand->chip->bundle_count, width);
    uint64_t care_bits = MAX(demand->care.count, 1);
    uint64_t per_slice = care_bits / MAX(slices, 1);
    if (per_slice)
        return (StreamCode){LBIST_CODE_GAPS, choice,
                            (uint32_t)MIN(per_slice - 1, DENSE_MAX_GAP_ORDER), 0, DENSE_ESCAPE};
    uint32_t run_order = highest_one(SPARSE_RUN_CARE_BITS * slices / care_bits);
    return (StreamCode){LBIST_CODE_RUNS, choice, SPARSE_GAP_ORDER, MIN(run_order, ORDER_COUNT - 1),
                        SPARSE_ESCAPE};
}

static bool allows(const Encoder *encoder, enum lbist_choice choice) {
    uint32_t choices = encoder->options->choices;
    if (choices)
        return choices >> choice & 1;
    if (choice == LBIST_CHOICE_ONE)
        return encoder->demand.chip->bundle_count > 1;
    return choice == LBIST_CHOICE_AS_RUN || encoder->demand.mode->together > 1;
}

/* Lets chosen clocks deliver what follows the first segments, wherever that might be cheaper. */
static void try_endings(Encoder *encoder, const SeededStream *seeded, uint32_t segments,
                        enum lbist_choice choice) {
    const Demand *demand = &encoder->demand;
    uint64_t care_bits = demand->care.count - seeded->segments.at[segments - 1].cursor.care_bits;
    uint64_t seed_bits = (uint64_t)segments * prpg_seed_bits(demand->chip);
    if (seed_bits * CYCLES_PER_BIT + care_bits * CARE_BIT_PRICE >= encoder->best_cost)
        return;
    Ending ending = {seeded, segments, guess_code(demand, choice)};
    if (segments > 1 && encoder->best.kind == BURST_STREAM) {
        ending.code = encoder->best.delivery->code;
        ending.code.choice = choice;
    }
    uint32_t tries = care_bits < SHORT_ENDING_CARE_BITS ? SHORT_ENDING_TRIES : LONG_ENDING_TRIES;
    for (uint32_t attempt = 0; attempt < tries; attempt++)
        if (!try_ending(encoder, &ending) && attempt)
            break;
}

/* The fill of the seeds' free bits whose pattern costs least. */
static Burst cheapest_fill(Encoder *encoder, const SeededStream *seeded) {
    const Demand *demand = &encoder->demand;
    const StreamOptions *options = encoder->options;
    Patterns patterns = patterns_new(options->view->circuit->cells.count);
    Random starts[COST_CANDIDATES];
    for (uint32_t i = 0; i < COST_CANDIDATES; i++) {
        starts[i] = encoder->random;
        Burst burst = seeded_burst(demand, seeded, seeded->segments.count, &encoder->random);
        received_patterns(demand->chip, demand->mode, &burst, &patterns);
        burst_free(&burst);
    }
    Lanes *inputs = NEW(Lanes, options->view->input_count);
    double costs[LANE_COUNT];
    view_gather(options->view, &patterns, 0, COST_CANDIDATES, inputs, NULL);
    options->pattern_cost(options->cost_context, inputs, COST_CANDIDATES, costs);
    uint32_t best = 0;
    for (uint32_t i = 1; i < COST_CANDIDATES; i++)
        best = costs[i] < costs[best] ? i : best;
    free(inputs);
    patterns_free(&patterns);
    return seeded_burst(demand, seeded, seeded->segments.count, &starts[best]);
}

static void try_choice(Encoder *encoder, enum lbist_choice choice) {
    const Demand *demand = &encoder->demand;
    const StreamOptions *options = encoder->options;
    bool wide = choice == LBIST_CHOICE_AS_RUN || choice == LBIST_CHOICE_SEVERAL;
    SeededStream seeded = solve_seeds(demand, encoder->unrolled, wide ? demand->mode->together : 1,
                                      options->one_seed);
    uint32_t segments = seeded.segments.count;
    bool complete = cursor_done(demand, &seeded.segments.at[segments - 1].cursor);
    if (complete && options->pattern_cost) {
        if (choice < LBIST_CHOICE_ONE)
            consider(encoder, cheapest_fill(encoder, &seeded));
    } else {
        if (complete)
            consider(encoder, seeded_burst(demand, &seeded, segments, &encoder->random));
        if (segments > 2)
            try_endings(encoder, &seeded, segments - 1, choice);
        if (segments > 1 || !complete)
            try_endings(encoder, &seeded, 1, choice);
    }
    seeded_stream_free(&seeded);
}

typedef struct {
    const Chip *chip;
    const Mode *mode;
    const Patterns *cubes;
    const StreamOptions *options;
    Unrolled unrolled;
    const uint32_t *firsts; /* The first cube of each batch of the round, and the end. */
    Burst bursts[BATCHES_PER_ROUND];
} Round;

/* Runs the PRPG itself, and so shares nothing with the equations or the search. */
static bool gives_every_care_bit(const Round *round, uint32_t first, uint32_t count,
                                 const Burst *burst) {
    Patterns received = patterns_new(round->cubes->cell_count);
    received_patterns(round->chip, round->mode, burst, &received);
    bool gives = received.count == count;
    for (uint32_t i = 0; gives && i < count; i++)
        for (PatternWord word = WORD_LOAD; word <= WORD_LAUNCH; word++)
            for (uint32_t cell = 0; cell < received.cell_count; cell++) {
                Logic wanted = patterns_get(round->cubes, first + i, word, cell);
                Logic got = patterns_get(&received, i, word, cell);
                /* The chains take a launch value only at their heads, if at all. */
                gives &=
                    wanted == LOGIC_X || got == wanted || (word == WORD_LAUNCH && got == LOGIC_X);
            }
    patterns_free(&received);
    return gives;
}

static void encode_batch(void *context, uint32_t batch, uint32_t worker) {
    (void)worker;
    Round *round = context;
    uint32_t first = round->firsts[batch], count = round->firsts[batch + 1] - first;
    Encoder encoder = {.demand = demand_new(round->chip, round->mode, round->cubes, first, count),
                       .options = round->options,
                       .unrolled = &round->unrolled,
                       .best_cost = UINT64_MAX};
    for (uint32_t i = 0; i < encoder.demand.care.count; i++) {
        CareBit care = encoder.demand.care.at[i];
        encoder.random.state = hash_add(encoder.random.state, 2u * care.chain + care.value);
    }
    consider(&encoder, vector_burst(&encoder.demand));
    for (enum lbist_choice choice = LBIST_CHOICE_AS_RUN; choice <= LBIST_CHOICE_SEVERAL; choice++)
        if (allows(&encoder, choice))
            try_choice(&encoder, choice);
    INVARIANT(gives_every_care_bit(round, first, count, &encoder.best));
    round->bursts[batch] = encoder.best;
    demand_free(&encoder.demand);
}

static Indices cut_into_batches(const Patterns *cubes, bool singly) {
    Indices firsts = {0};
    const uint64_t *care = cubes->planes[WORD_LOAD].care;
    uint64_t care_bits = 0, cells = 0;
    for (uint32_t cube = 0; cube < cubes->count; cube++) {
        if (!cube || singly || care_bits >= BATCH_CARE_BITS || cells >= BATCH_CELLS) {
            PUSH(firsts, cube);
            care_bits = cells = 0;
        }
        care_bits += care ? bits_count(care + (size_t)cube * cubes->stride, cubes->stride) : 0;
        cells += cubes->cell_count;
    }
    PUSH(firsts, cubes->count);
    return firsts;
}

void stream_deliver(const Chip *chip, const Mode *mode, const Patterns *cubes,
                    const StreamOptions *options, Pool *pool, Bursts *bursts, Patterns *delivered) {
    Indices firsts = cut_into_batches(cubes, options->pattern_cost);
    uint64_t slices = (uint64_t)cubes->count * (chip->length + 1) * chip->bundle_count;
    Round round = {chip, mode, cubes, options, unroll_prpg(chip, slices), NULL, {{0}}};
    Progress progress = {.label = "Encoding streams"};
    for (uint32_t batch = 0; batch + 1 < firsts.count; batch += BATCHES_PER_ROUND) {
        uint32_t count = MIN(firsts.count - 1 - batch, BATCHES_PER_ROUND);
        progress_update(&progress, firsts.at[batch], cubes->count);
        round.firsts = firsts.at + batch;
        pool_run(options->pattern_cost ? NULL : pool, count, encode_batch, &round);
        for (uint32_t i = 0; i < count; i++) {
            PUSH(*bursts, round.bursts[i]);
            if (delivered)
                received_patterns(chip, mode, &round.bursts[i], delivered);
        }
    }
    progress_end(&progress);
    free(round.unrolled.terms);
    free(firsts.at);
}
