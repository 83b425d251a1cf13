/* Packs bursts into programs, and programs into an image. See docs/image-format.md. */
#ifndef LBIST_IMAGE_WRITER_H
#define LBIST_IMAGE_WRITER_H

#include "firmware/image.h"
#include "image/burst.h"

/* The program that runs these bursts, at least one, and closes the interval. free(.at) it. Fed
   seeds must come first and have equal patterns, of which mode->expand is fed_expand(). */
Bytes program_pack(const Chip *chip, const Mode *mode, const Burst *bursts, uint32_t count);
uint32_t fed_expand(uint32_t patterns);
/* What an interval takes beyond burst_cycles() of its bursts. `first` is the kind of the first one,
   and may be BURST_FED only if all are. */
uint64_t interval_overhead_cycles(const Chip *chip, const Mode *mode, BurstKind first);
/* The value for the MODE register. */
uint32_t mode_word(const Mode *mode);

/* A chain test, an interval or a warm-up. */
typedef struct {
    Mode mode;
    Bytes program;
    uint32_t cycles, trace; /* What the registers must read at its end. */
    uint64_t signature;
} ImageInterval;

/* What the drill's last round leaves in the registers, and a hash of all its reads. */
typedef struct {
    uint32_t mode, cycles, witness;
    uint64_t signature;
    uint8_t salt;
} ImageDrill;

typedef struct {
    uint32_t revision;
    ImageDrill drill; /* For a chip with a guard. */
    ImageInterval chain_test;
    ImageInterval serial_test; /* For a chip with a feed; left out if its cycles are 0. */
    const ImageInterval *intervals;
    uint32_t interval_count;             /* From 1 to LBIST_MAX_INTERVALS. */
    const struct lbist_thermal *thermal; /* NULL: none, and no warm-up. */
    ImageInterval warm_up;
} ImageContents;

/* The repair tables follow from the chip. Fails if the format cannot hold so much. */
bool image_assemble(const Chip *chip, const ImageContents *contents, Bytes *image, Error *error);
/* An image's size is this, plus image_interval_bytes() and the program for each ImageInterval. */
uint32_t image_fixed_bytes(const Chip *chip, bool thermal);
uint32_t image_interval_bytes(const Chip *chip);

/* The COMMAND words of what program_pack() made, by the firmware's decoder. free(.at) them. */
Indices program_commands(const Chip *chip, const Mode *mode, const Bytes *program);

#endif
