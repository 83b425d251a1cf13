#include "plan/stream/trellis.h"

#include <string.h>

enum {
    /* Paths kept after each shift. The time grows in step with it, and the stream shrinks
       slowly. */
    BEAM = 24,
    /* Clocks tried for each slice. Later ones save bits, but lengthen the test. */
    MATCHES = 4,
    /* Clocks, for one slice. It bounds the hunt for a slice that the PRPG seldom or never gives. */
    MAX_WAIT = 512,
    /* The average wait allowed. Fewer store more slices; more lengthen the test. */
    CLOCKS_PER_SLICE = 16,
    /* What a bundle's slice is taken to cost, to rank paths that have shifted unequally many. At 0,
       shifting several bundles at once would seem to gain nothing on slices of X. */
    SLICE_BITS = 2,
};

_Static_assert(MAX_WAIT <= (int)LBIST_MAX_STEP_CLOCKS, "the image must be able to state a wait");

typedef struct {
    ScanSlice slice;
    uint32_t before; /* In the trail, or NONE. */
} Move;

typedef struct {
    Cursor cursor;
    Move move;         /* The last one. */
    uint32_t clock;    /* The PRPG's next. */
    uint32_t shifts;   /* Its moves so far. */
    uint32_t run;      /* Slices in the open step of the run code; 0 if there is none. */
    uint64_t cost;     /* In cycles, */
    uint64_t estimate; /* and with the least that the rest may take. */
} Path;

typedef ARRAY(Path) Paths;

typedef struct {
    const Demand *demand;
    const TrellisStart *start;
    PrpgState state;         /* After the clocks in `scan_in`. */
    ARRAY(uint64_t) scan_in; /* One word for each chain, for each 64 clocks. */
    ChainRange spans[MAX_BUNDLES];
    uint64_t spare_clocks; /* That the slices before the search left of their allowance. */
    ARRAY(Move) trail;
    Paths beam, offers;
    Path finished; /* The cheapest so far; until there is one, its cost is the budget. */
} Trellis;

static void run_prpg(Trellis *trellis) {
    const Chip *chip = trellis->demand->chip;
    uint32_t first = trellis->scan_in.count, threshold = trellis->demand->mode->threshold;
    for (uint32_t chain = 0; chain < chip->chain_count; chain++)
        PUSH(trellis->scan_in, 0);
    for (uint32_t clock = 0; clock < 64; clock++) {
        for (uint32_t chain = 0; chain < chip->chain_count; chain++)
            trellis->scan_in.at[first + chain] |=
                (uint64_t)prpg_scan_in(chip, &trellis->state, threshold, chain) << clock;
        prpg_advance(chip, &trellis->state, 1);
    }
}

/* Bit i: the PRPG suits the next slice of all these bundles after `gap` + i idle clocks. */
static uint64_t matches(Trellis *trellis, const Path *path, uint32_t bundles, uint32_t gap) {
    uint32_t chains = trellis->demand->chip->chain_count, clock = path->clock + gap;
    while (trellis->scan_in.count < (size_t)(clock / 64 + 2) * chains)
        run_prpg(trellis);
    const uint64_t *low = trellis->scan_in.at + (size_t)(clock / 64) * chains, *high = low + chains;
    uint64_t suits = UINT64_MAX;
    for (; bundles && suits; bundles &= bundles - 1) {
        CareBits care = cursor_care(trellis->demand, &path->cursor, lowest_one(bundles));
        for (; care.at < care.end && suits; care.at++) {
            uint64_t ones = low[care.at->chain] >> clock % 64 | high[care.at->chain]
                                                                    << 1 << (63 - clock % 64);
            suits &= care.at->value ? ones : ~ones;
        }
    }
    return suits;
}

/* The bits that the slice adds to the stream, apart from stored ones. Updates the path's run. */
static uint32_t step_bits(const Trellis *trellis, Path *path, ScanSlice slice) {
    const StreamCode *code = &trellis->start->code;
    if (path->run && slice_continues_run(path->move.slice, slice, code->choice)) {
        path->run++;
        return number_bits(path->run - 1, code->run_order) -
               number_bits(path->run - 2, code->run_order);
    }
    path->run = code->code == LBIST_CODE_RUNS && slice.source != SLICE_STORED;
    return symbol_bits(slice_symbol(slice.source, slice.gap, code), code) +
           choice_bits(trellis->demand->chip, code->choice) +
           (path->run ? number_bits(0, code->run_order) : 0);
}

static void offer(Trellis *trellis, const Path *from, uint32_t before, ScanSlice slice) {
    const Demand *demand = trellis->demand;
    Path path = *from;
    path.cost += step_bits(trellis, &path, slice) * CYCLES_PER_BIT + slice.gap + 1;
    if (slice.source == SLICE_STORED) {
        uint32_t first = trellis->spans[lowest_one(slice.bundles)].first;
        uint32_t end = trellis->spans[highest_one(slice.bundles)].end;
        path.cost += (end - first) * CYCLES_PER_BIT + demand->chip->chain_count - first;
    }
    slice.last = cursor_advance(demand, &path.cursor, slice.bundles);
    path.move = (Move){slice, before};
    path.clock += slice.gap + 1u;
    path.shifts++;
    path.estimate =
        path.cost + (uint64_t)(demand->care.count - path.cursor.care_bits) * CARE_BIT_PRICE;
    if (path.estimate >= trellis->finished.cost)
        return;
    if (cursor_done(demand, &path.cursor)) {
        trellis->finished = path;
        return;
    }
    /* Paths that shift several bundles at once are ahead by more than their care bits. */
    uint64_t slices = (uint64_t)demand->patterns * demand->rows * demand->chip->bundle_count;
    if (trellis->start->code.choice == LBIST_CHOICE_SEVERAL)
        path.estimate += (slices - path.cursor.slices) * SLICE_BITS * CYCLES_PER_BIT;
    PUSH(trellis->offers, path);
}

/* Gaps must be below this. It is at least 1. */
static uint32_t wait_limit(const Trellis *trellis, const Path *path) {
    uint64_t allowed = trellis->spare_clocks + (path->shifts + 1ull) * CLOCKS_PER_SLICE;
    return allowed > path->clock ? (uint32_t)MIN(allowed - path->clock, MAX_WAIT) : 1;
}

static void offer_bundles(Trellis *trellis, const Path *path, uint32_t before, uint16_t bundles,
                          uint32_t wanted) {
    uint32_t found = 0, limit = wait_limit(trellis, path), gap = 0;
    for (uint32_t first = 0; first < limit && found < wanted; first += 64) {
        uint64_t suits = matches(trellis, path, bundles, first);
        /* A slice of X alone never waits: the next one can, to the same effect. */
        if (suits == UINT64_MAX)
            wanted = 1;
        for (suits &= low_bits(limit - first); suits && found < wanted; suits &= suits - 1) {
            gap = first + lowest_one(suits);
            offer(trellis, path, before, (ScanSlice){.bundles = bundles, .gap = (uint16_t)gap});
            found++;
        }
    }
    if (found < wanted || gap > CLOCKS_PER_SLICE)
        offer(trellis, path, before, (ScanSlice){.bundles = bundles, .source = SLICE_STORED});
}

/* On each of the first clocks that suit several bundles, shifts as many as may shift together. */
static void offer_several(Trellis *trellis, const Path *path, uint32_t before, uint32_t waiting) {
    uint64_t suits[MAX_BUNDLES] = {0}, any = 0, several = 0;
    for (uint32_t rest = waiting; rest; rest &= rest - 1) {
        uint32_t bundle = lowest_one(rest);
        suits[bundle] = matches(trellis, path, 1u << bundle, 0);
        several |= any & suits[bundle];
        any |= suits[bundle];
    }
    several &= low_bits(wait_limit(trellis, path));
    for (uint32_t found = 0; several && found < MATCHES; found++, several &= several - 1) {
        uint32_t gap = lowest_one(several), bundles = 0;
        for (uint32_t bundle = 0; bundle < MAX_BUNDLES; bundle++)
            if (count_ones(bundles) < trellis->demand->mode->together)
                bundles |= (uint32_t)(suits[bundle] >> gap & 1) << bundle;
        offer(trellis, path, before,
              (ScanSlice){.bundles = (uint16_t)bundles, .gap = (uint16_t)gap});
    }
}

static void offer_moves(Trellis *trellis, const Path *path, uint32_t before) {
    const Demand *demand = trellis->demand;
    enum lbist_choice choice = trellis->start->code.choice;
    uint32_t waiting = cursor_waiting(demand, &path->cursor);
    if (choice < LBIST_CHOICE_ONE || !waiting) {
        uint32_t width = choice == LBIST_CHOICE_AS_RUN ? demand->mode->together : 1;
        offer_bundles(trellis, path, before, cursor_turn(demand, &path->cursor, width), MATCHES);
        return;
    }
    if (choice == LBIST_CHOICE_SEVERAL)
        offer_several(trellis, path, before, waiting);
    for (; waiting; waiting &= waiting - 1)
        offer_bundles(trellis, path, before, (uint16_t)(1u << lowest_one(waiting)), 1);
}

static bool same_place(const Path *a, const Path *b) {
    return a->clock == b->clock && !memcmp(&a->cursor, &b->cursor, sizeof a->cursor);
}

/* Puts the offer in the beam, which is sorted and holds only the best path to each place. */
static void admit(Paths *beam, const Path *path) {
    if (beam->count == BEAM && path->estimate >= beam->at[BEAM - 1].estimate)
        return;
    uint32_t hole = 0;
    while (hole < beam->count && !same_place(&beam->at[hole], path))
        hole++;
    if (hole < beam->count && beam->at[hole].estimate <= path->estimate)
        return;
    if (hole == BEAM)
        hole--;
    else if (hole == beam->count)
        beam->count++;
    for (; hole && beam->at[hole - 1].estimate > path->estimate; hole--)
        beam->at[hole] = beam->at[hole - 1];
    beam->at[hole] = *path;
}

static bool is_sorted(const Paths *beam) {
    for (uint32_t i = 1; i < beam->count; i++)
        if (beam->at[i].estimate < beam->at[i - 1].estimate)
            return false;
    return true;
}

static void search(Trellis *trellis) {
    RESERVE(trellis->beam, BEAM);
    offer_moves(trellis, &(Path){.cursor = trellis->start->cursor}, NONE);
    while (trellis->offers.count) {
        trellis->beam.count = 0;
        for (uint32_t i = 0; i < trellis->offers.count; i++)
            admit(&trellis->beam, &trellis->offers.at[i]);
        INVARIANT(trellis->beam.count <= BEAM && is_sorted(&trellis->beam));
        trellis->offers.count = 0;
        for (uint32_t i = 0; i < trellis->beam.count; i++) {
            PUSH(trellis->trail, trellis->beam.at[i].move);
            offer_moves(trellis, &trellis->beam.at[i], trellis->trail.count - 1);
        }
    }
}

static void follow_trail(Trellis *trellis, Delivery *delivery) {
    Indices backwards = {0};
    PUSH(trellis->trail, trellis->finished.move);
    for (uint32_t at = trellis->trail.count - 1; at != NONE; at = trellis->trail.at[at].before)
        PUSH(backwards, at);
    Cursor cursor = trellis->start->cursor;
    for (uint32_t i = backwards.count; i--;)
        deliver_slice(trellis->demand, &cursor, trellis->trail.at[backwards.at[i]].slice, delivery);
    INVARIANT(cursor_done(trellis->demand, &cursor));
    free(backwards.at);
}

bool trellis_finish(const Demand *demand, const TrellisStart *start, Delivery *delivery) {
    Trellis trellis = {
        .demand = demand, .start = start, .state = start->state, .finished.cost = start->budget};
    for (uint32_t bundle = 0; bundle < demand->chip->bundle_count; bundle++)
        trellis.spans[bundle] = bundle_chains(demand->chip, 1u << bundle);
    uint64_t allowed = (uint64_t)delivery->slices.count * CLOCKS_PER_SLICE;
    trellis.spare_clocks = allowed - MIN(allowed, delivery_clocks(delivery));
    search(&trellis);
    bool finished = trellis.finished.cost < start->budget;
    if (finished)
        follow_trail(&trellis, delivery);
    free(trellis.scan_in.at);
    free(trellis.trail.at);
    free(trellis.beam.at);
    free(trellis.offers.at);
    return finished;
}
