/* For Frama-C's Eva: every call that a run makes of the image reader and the decoder, in any order
   that a run could make them, on a slot of LEAST to MOST arbitrary bytes. */
#include <stdlib.h>

#include "firmware/image.h"
#include "hal/registers.h"

#ifndef LEAST
#define LEAST 0u
#define MOST UINT32_MAX
#endif

/*@ assigns \result \from least, most;
    ensures least <= \result <= most; */
uint32_t any(uint32_t least, uint32_t most);

/*@ assigns bytes[0 .. size - 1] \from \nothing; */
void scramble(uint8_t *bytes, uint32_t size);

static volatile uint32_t sink;
static struct lbist_image image;
static struct lbist_program program;

/* As feed.c, which takes as many as the queue has room for, or all for a DMA channel. */
static void take_words(void) {
    uint32_t count = any(0, program.fed.words);
    const uint8_t *words = lbist_program_take(&image, &program, count);
    for (uint32_t i = 0; i < count; i++)
        sink = lbist_word(words + LBIST_WORD_BYTES * i);
}

static void decode(uint32_t record) {
    struct lbist_interval interval;
    /* These say which member of the union is in use. */
    /*@ dynamic_split program.feeding; */
    /*@ dynamic_split program.group; */
    lbist_image_interval(&image, record, &interval, &program);
    sink = lbist_fold(sink, interval.signature[0] ^ interval.signature[1]);
    for (;;) {
        uint32_t command = lbist_program_next(&image, &program);
        if (command == LBIST_PROGRAM_END || command == LBIST_PROGRAM_BAD)
            return;
        if (command == LBIST_PROGRAM_WORDS)
            take_words();
    }
}

static void visit(enum lbist_record_kind kind) {
    struct lbist_thermal thermal;
    for (uint32_t record = lbist_image_next(&image, kind, 0); record;
         record = lbist_image_next(&image, kind, record)) {
        if (kind == LBIST_RECORD_REPAIR)
            sink = lbist_image_repair(&image, record, any(0, LBIST_SPARE_TAPS_WORDS));
        else if (kind == LBIST_RECORD_THERMAL)
            lbist_image_thermal(&image, record, &thermal);
        else
            decode(record);
    }
}

static void run(const uint8_t *bytes, uint32_t room) {
    if (!lbist_image_open(&image, bytes, room))
        return;
    visit(LBIST_RECORD_REPAIR);
    visit(LBIST_RECORD_THERMAL);
    visit((enum lbist_record_kind)any(LBIST_RECORD_FLUSH, LBIST_RECORD_DRILL));
    sink = lbist_crc32(image.bytes, image.size - LBIST_CRC_BYTES);
}

int main(void) {
    uint32_t room = any(LEAST, MOST);
    uint8_t *bytes = calloc(room, 1);
    if (!bytes)
        return 0;
    scramble(bytes, room);
    /* Eva does not carry what the reader has checked of this byte back to the flash. So it takes
       the cases one by one. */
    /* NOLINTNEXTLINE(bugprone-branch-clone) */
    if (room >= LBIST_AT_BUNDLE_ENDS && bytes[LBIST_AT_BUNDLES] <= 16)
        run(bytes, room);
    else
        run(bytes, room);
    free(bytes);
    return 0;
}
