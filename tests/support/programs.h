/* Cubes, bursts and images for tests of the image format and the stream encoder. */
#ifndef LBIST_TESTS_PROGRAMS_H
#define LBIST_TESTS_PROGRAMS_H

#include "base/random.h"
#include "chip/choose/choose.h"
#include "image/writer.h"
#include "pattern/patterns.h"

/* A random circuit with its hardware, and a way to clock it: at first slow, all bundles at once. */
typedef struct {
    Circuit *circuit;
    Chip *chip;
    Mode mode;
} Part;

Part part_new(uint32_t flops, ChipOptions options);
void part_free(Part *part);

/* Each bit is a care bit with that probability; in launch on shift, the chain heads' launch too. */
Patterns random_cubes(const Part *part, Random *random, uint32_t count, uint32_t per_thousand);
Burst random_seed_burst(const Chip *chip, Random *random, uint32_t patterns, bool passes);
Burst random_fed_burst(const Chip *chip, Random *random, uint32_t patterns);

/* Packs the bursts and runs them on the model, which gives the golden values. Checks the cycles
   against burst_cycles(). Unless it is NULL, `seen` gains each pattern's load and launch. */
ImageInterval run_bursts(const Part *part, const Burst *bursts, uint32_t count, Patterns *seen);
/* Fails the test unless each care bit of `wanted` is in `seen`. */
void expect_care_bits(const Patterns *wanted, const Patterns *seen);

/* A small image with every kind of record, group, code and choice of bundles. */
Bytes sample_image(void);

/* Gives a changed image the size and the CRC that fit it. */
static inline void mend_image_crc(uint8_t *bytes, uint32_t size) {
    for (uint32_t i = 0; i < 4; i++)
        bytes[LBIST_AT_SIZE + i] = (uint8_t)(size >> 8 * i);
    uint32_t crc = lbist_crc32(bytes, size - LBIST_CRC_BYTES);
    for (uint32_t i = 0; i < LBIST_CRC_BYTES; i++)
        bytes[size - LBIST_CRC_BYTES + i] = (uint8_t)(crc >> 8 * i);
}

#endif
