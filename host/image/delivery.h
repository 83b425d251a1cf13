/* What a stream or a vector burst does, slice by slice, and how a program states it. */
#ifndef LBIST_IMAGE_DELIVERY_H
#define LBIST_IMAGE_DELIVERY_H

#include "image/bit_writer.h"
#include "image/burst.h"

typedef enum {
    SLICE_GENERATED, /* From the PRPG, after `gap` idle clocks. */
    SLICE_RESEEDED,  /* From the PRPG, right after it takes the next of `seeds`. */
    SLICE_STORED,    /* From the next bits of `stored`. */
} ScanSliceSource;

/* One clock on which chains shift. */
typedef struct {
    uint16_t bundles;
    uint16_t gap;   /* At most LBIST_MAX_STEP_CLOCKS. */
    uint8_t source; /* A ScanSliceSource. */
    bool last;      /* Of its pattern. In launch on shift, this is the launch. */
} ScanSlice;

typedef struct {
    enum lbist_code code;
    enum lbist_choice choice;
    uint32_t gap_order, run_order;
    uint32_t escape; /* The symbol for a new seed; the next is for a stored slice. */
} StreamCode;

/* Each bundle takes as many shifts per pattern as the longest chain has cells. A vector burst has
   only stored slices, in the order of LBIST_CHOICE_AS_RUN. */
typedef struct Delivery {
    ARRAY(ScanSlice) slices;
    ARRAY(Seed) seeds;
    Bytes stored;    /* One bit in each: for every stored slice, the chains of its span. */
    StreamCode code; /* Streams only. */
} Delivery;

/* Chains `first` to `end` - 1. */
typedef struct {
    uint32_t first, end;
} ChainRange;

/* From the lowest of these bundles to the highest. */
ChainRange bundle_chains(const Chip *chip, uint32_t bundles);
/* The bundles that have that turn when `width` of them shift together. */
uint16_t turn_bundles(const Chip *chip, uint32_t width, uint32_t turn);

static inline bool slice_is_launch(const Mode *mode, ScanSlice slice) {
    return slice.last && mode->capture == LBIST_CAPTURE_LOS;
}

/* Whether the run code can leave the slice to the step of the one before. */
static inline bool slice_continues_run(ScanSlice before, ScanSlice slice,
                                       enum lbist_choice choice) {
    return slice.source == SLICE_GENERATED && !slice.gap && before.source != SLICE_STORED &&
           (choice < LBIST_CHOICE_ONE || (!before.last && slice.bundles == before.bundles));
}

/* `value` is a generated slice's gap or clock number. */
static inline uint32_t slice_symbol(ScanSliceSource source, uint32_t value,
                                    const StreamCode *code) {
    if (source != SLICE_GENERATED)
        return code->escape + (source == SLICE_STORED);
    return value < code->escape ? value : value + 2;
}

static inline uint32_t symbol_bits(uint32_t symbol, const StreamCode *code) {
    if (code->code == LBIST_CODE_NUMBERS)
        return code->gap_order + 1;
    return code->code == LBIST_CODE_BITMAP ? symbol + 1 : number_bits(symbol, code->gap_order);
}

/* The smallest way to state a stream's slices in that code. False if the code cannot. */
bool stream_fit_code(const Chip *chip, const Mode *mode, const Delivery *delivery,
                     enum lbist_code code, StreamCode *fitted);
/* Sets `delivery->code` to the smallest of all. */
void stream_choose_code(const Chip *chip, const Mode *mode, Delivery *delivery);
/* Bits that name a step's bundles. */
uint32_t choice_bits(const Chip *chip, enum lbist_choice choice);

/* Each writes a whole group. */
void put_stream(BitWriter *out, const Chip *chip, const Mode *mode, const Burst *burst);
void put_vectors(BitWriter *out, const Burst *burst, bool zero_seed_first);

/* Steps of the PRPG, idle or not. */
uint64_t delivery_clocks(const Delivery *delivery);
void delivery_free(Delivery *delivery);

#endif
