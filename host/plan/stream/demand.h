/* Cubes as the chains want them: the care bits of each slice, in the order of shifting. */
#ifndef LBIST_PLAN_STREAM_DEMAND_H
#define LBIST_PLAN_STREAM_DEMAND_H

#include "base/invariant.h"
#include "image/delivery.h"
#include "pattern/patterns.h"

typedef struct {
    uint16_t chain;
    bool value;
} CareBit;

typedef struct {
    const Chip *chip;
    const Mode *mode;
    uint32_t patterns;
    uint32_t rows;    /* Shifts of one bundle in one pattern, a launch shift included. */
    uint32_t *starts; /* Into `care`, by pattern, row and bundle; one more ends the last. */
    ARRAY(CareBit) care;
} Demand;

/* How far a delivery has come. Zero is the start. */
typedef struct {
    uint32_t pattern;
    uint32_t shifts[MAX_BUNDLES];
    uint32_t care_bits; /* Delivered in all patterns. */
    uint32_t slices;    /* Likewise, counting each bundle's. */
} Cursor;

typedef struct {
    const CareBit *at, *end;
} CareBits;

Demand demand_new(const Chip *chip, const Mode *mode, const Patterns *cubes, uint32_t first,
                  uint32_t count);
void demand_free(Demand *demand);

/* Those of the bundle's next slice. */
static inline CareBits cursor_care(const Demand *demand, const Cursor *cursor, uint32_t bundle) {
    INVARIANT(cursor->pattern < demand->patterns && bundle < demand->chip->bundle_count);
    INVARIANT(cursor->shifts[bundle] < demand->rows);
    size_t row = (size_t)cursor->pattern * demand->rows + cursor->shifts[bundle];
    const uint32_t *start = &demand->starts[row * demand->chip->bundle_count + bundle];
    return (CareBits){demand->care.at + start[0], demand->care.at + start[1]};
}

static inline bool cursor_done(const Demand *demand, const Cursor *cursor) {
    return cursor->pattern == demand->patterns;
}

/* The bundles that are not loaded yet. With none, the launch shift comes next. */
uint16_t cursor_waiting(const Demand *demand, const Cursor *cursor);
/* The bundles that shift next if they take turns, `width` at a time. */
uint16_t cursor_turn(const Demand *demand, const Cursor *cursor, uint32_t width);
/* Shifts those bundles, and tells whether that ends the pattern. */
bool cursor_advance(const Demand *demand, Cursor *cursor, uint32_t bundles);

/* Appends a slice and moves the cursor past it. A stored one gets its bits here. */
void deliver_slice(const Demand *demand, Cursor *cursor, ScanSlice slice, Delivery *delivery);
/* Appends the patterns of a stream or vector burst, as the chains receive them. */
void received_patterns(const Chip *chip, const Mode *mode, const Burst *burst, Patterns *patterns);

#endif
