/* Solves for the seeds of a stream. Each delivers as many slices as its free bits can pay for. */
#ifndef LBIST_PLAN_STREAM_SEEDS_H
#define LBIST_PLAN_STREAM_SEEDS_H

#include "base/gf2_elimination.h"
#include "plan/stream/demand.h"

/* The seed bits whose XOR is each chain's scan-in, for the first clocks after a seed. The
   inverter's seed is 0, which keeps it still. */
typedef struct {
    uint32_t clocks;
    Gf2Vector *terms; /* By clock, then chain. free() it. */
} Unrolled;

/* For a stream of that many slices; fewer clocks if the table would be large. */
Unrolled unroll_prpg(const Chip *chip, uint64_t slices);

/* What one seed delivers. All but `clocks` count from the start of the stream to its end. */
typedef struct {
    Cursor cursor;
    uint32_t slices, stored, equations;
    uint32_t clocks;
} Segment;

typedef struct {
    Delivery delivery; /* Without its seeds. */
    ARRAY(Segment) segments;
    ARRAY(Equation) equations; /* Each segment's rows, which take less room than its Equations. */
} SeededStream;

/* Bundles take turns, `width` at a time. With `one_seed`, the result may stop short. */
SeededStream solve_seeds(const Demand *demand, const Unrolled *unrolled, uint32_t width,
                         bool one_seed);
void seeded_stream_free(SeededStream *stream);
/* A burst of the first segments, its code not chosen yet. `random` fills the seeds' free bits. */
Burst seeded_burst(const Demand *demand, const SeededStream *stream, uint32_t segments,
                   Random *random);

#endif
