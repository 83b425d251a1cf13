#include "plan/stream/seeds.h"

enum {
    /* 8 MiB. A seed serves no clock beyond the table, so a smaller one can cost seeds. */
    MAX_TERMS = 1 << 18,
    /* Care bits that a wait may have to get right by luck. Each doubles the clocks to try. */
    DODGE_BITS = 6,
    MAX_DODGE = 1 << DODGE_BITS,
    /* Unrolled beyond the slices, so that a short stream has room for a few waits. */
    SPARE_CLOCKS = 4 * MAX_DODGE,
    /* Unrolled however many chains there are, so that a whole wait fits. */
    FEWEST_CLOCKS = 2 * MAX_DODGE,
    /* About what it costs to break a run. A lower guess favours waits and stored slices; a higher
       one favours a new seed, and leaves more bits of the old one unspent. */
    STEP_BITS = 10,
};

Unrolled unroll_prpg(const Chip *chip, uint64_t slices) {
    uint32_t most = MAX(MAX_TERMS / chip->chain_count, FEWEST_CLOCKS);
    Unrolled unrolled = {.clocks = (uint32_t)MIN(slices + SPARE_CLOCKS, most)};
    unrolled.terms = NEW(Gf2Vector, (size_t)unrolled.clocks * chip->chain_count);
    LanePrpg *prpg = lane_prpg_new(chip, 0);
    lane_prpg_unroll(prpg);
    Gf2Vector *terms = unrolled.terms;
    for (uint32_t clock = 0; clock < unrolled.clocks; clock++, lane_prpg_step(prpg))
        for (uint32_t chain = 0; chain < chip->chain_count; chain++)
            *terms++ = unrolled_terms(lane_prpg_scan_in(prpg, chain));
    lane_prpg_free(prpg);
    return unrolled;
}

typedef struct {
    const Demand *demand;
    const Unrolled *unrolled;
    SeededStream stream;
    Cursor cursor;
    Equations open; /* Of the open segment. */
    uint32_t clock; /* Since its seed. */
} Solver;

/* Adds the equations for the next slice on that clock, or none if they conflict. */
static bool add_slice(const Solver *solver, Equations *equations, uint32_t bundles,
                      uint32_t clock) {
    if (clock >= solver->unrolled->clocks)
        return false;
    const Gf2Vector *terms =
        solver->unrolled->terms + (size_t)clock * solver->demand->chip->chain_count;
    uint32_t before = equations->basis.rank;
    for (; bundles; bundles &= bundles - 1) {
        CareBits care = cursor_care(solver->demand, &solver->cursor, lowest_one(bundles));
        for (; care.at < care.end; care.at++)
            if (!equations_add(equations, &terms[care.at->chain], care.at->value)) {
                gf2_basis_truncate(&equations->basis, before);
                return false;
            }
    }
    return true;
}

/* A step is a bijection, so what no seed gives on its first clock, none gives on any. */
static bool is_producible(const Solver *solver, uint32_t bundles) {
    Equations alone;
    equations_clear(&alone);
    return add_slice(solver, &alone, bundles, 0);
}

/* Looks for a later clock on which the slice fits the open segment. */
static bool dodge(Solver *solver, ScanSlice *slice) {
    for (uint32_t gap = 1; gap <= MAX_DODGE; gap++) {
        if (add_slice(solver, &solver->open, slice->bundles, solver->clock + gap)) {
            slice->gap = (uint16_t)gap;
            return true;
        }
    }
    return false;
}

/* Finds how the open segment can go on. False if a new seed is the cheaper way. */
static bool extend_segment(Solver *solver, ScanSlice *slice) {
    const Chip *chip = solver->demand->chip;
    if (add_slice(solver, &solver->open, slice->bundles, solver->clock))
        return true;
    if (is_producible(solver, slice->bundles)) {
        Cursor after = solver->cursor;
        cursor_advance(solver->demand, &after, slice->bundles);
        uint32_t care_bits = after.care_bits - solver->cursor.care_bits;
        uint32_t free_bits = prpg_free_bits(chip) - solver->open.basis.rank;
        if (free_bits > STEP_BITS && care_bits <= free_bits + DODGE_BITS && dodge(solver, slice))
            return true;
        /* Storing wastes the slice's X bits; a new seed wastes this one's free bits. */
        ChainRange span = bundle_chains(chip, slice->bundles);
        if (free_bits <= span.end - span.first - care_bits + STEP_BITS ||
            solver->clock >= solver->unrolled->clocks)
            return false;
    }
    slice->source = SLICE_STORED;
    return true;
}

static void close_segment(Solver *solver) {
    SeededStream *stream = &solver->stream;
    for (uint32_t i = 0; i < solver->open.basis.rank; i++)
        PUSH(stream->equations, equations_row(&solver->open, i));
    PUSH(stream->segments,
         (Segment){solver->cursor, stream->delivery.slices.count, stream->delivery.stored.count,
                   stream->equations.count, solver->clock});
    equations_clear(&solver->open);
    solver->clock = 0;
}

SeededStream solve_seeds(const Demand *demand, const Unrolled *unrolled, uint32_t width,
                         bool one_seed) {
    Solver solver = {.demand = demand, .unrolled = unrolled};
    while (!cursor_done(demand, &solver.cursor)) {
        ScanSlice slice = {.bundles = cursor_turn(demand, &solver.cursor, width)};
        if (!extend_segment(&solver, &slice)) {
            if (one_seed)
                break;
            close_segment(&solver);
            bool fits = add_slice(&solver, &solver.open, slice.bundles, 0);
            INVARIANT(fits);
            slice.source = SLICE_RESEEDED;
        }
        deliver_slice(demand, &solver.cursor, slice, &solver.stream.delivery);
        solver.clock += slice.gap + 1u;
    }
    close_segment(&solver);
    return solver.stream;
}

void seeded_stream_free(SeededStream *stream) {
    free(stream->delivery.slices.at);
    free(stream->delivery.stored.at);
    free(stream->segments.at);
    free(stream->equations.at);
}

static Seed pick_seed(const Chip *chip, const SeededStream *stream, uint32_t segment,
                      Random *random) {
    Equations equations;
    equations_clear(&equations);
    uint32_t first = segment ? stream->segments.at[segment - 1].equations : 0;
    for (uint32_t i = first; i < stream->segments.at[segment].equations; i++)
        equations_add(&equations, &stream->equations.at[i].terms, stream->equations.at[i].value);
    INVARIANT(first + equations.basis.rank == stream->segments.at[segment].equations);
    return (Seed){.bits = equations_solve(&equations, prpg_free_bits(chip), random)};
}

Burst seeded_burst(const Demand *demand, const SeededStream *stream, uint32_t segments,
                   Random *random) {
    INVARIANT(segments > 0 && segments <= stream->segments.count);
    const Segment *last = &stream->segments.at[segments - 1];
    Burst burst = {.kind = BURST_STREAM,
                   .patterns = demand->patterns,
                   .seed = pick_seed(demand->chip, stream, 0, random),
                   .delivery = NEW(Delivery, 1)};
    for (uint32_t i = 1; i < segments; i++)
        PUSH(burst.delivery->seeds, pick_seed(demand->chip, stream, i, random));
    for (uint32_t i = 0; i < last->slices; i++)
        PUSH(burst.delivery->slices, stream->delivery.slices.at[i]);
    for (uint32_t i = 0; i < last->stored; i++)
        PUSH(burst.delivery->stored, stream->delivery.stored.at[i]);
    return burst;
}
