/* The firmware's image reader and decoder, and the host's listing, behind a CRC that is right. */
#include "cli/image_summary.h"
#include "tests/support/programs.h"

/* Whatever the decoder gives must be a command that the controller takes. */
static bool is_legal(const struct lbist_image *image, uint32_t command) {
    switch (LBIST_GET(COMMAND_OP, command)) {
    case LBIST_OP_SEED:
    case LBIST_OP_SLICE:
        return LBIST_GET(COMMAND_BITS, command) - 1 < 24;
    case LBIST_OP_RUN:
        return LBIST_GET(COMMAND_DATA, command);
    case LBIST_OP_SHIFT:
        return LBIST_GET(COMMAND_CLOCKS, command) &&
               !(LBIST_GET(COMMAND_BUNDLES, command) >> image->bytes[LBIST_AT_BUNDLES]);
    case LBIST_OP_CAPTURE:
    case LBIST_OP_UNLOAD:
        return true;
    default:
        return false;
    }
}

static void decode_intervals(const struct lbist_image *image) {
    uint32_t commands_left = 1 << 14; /* For speed: a few bytes can stand for millions. */
    for (uint32_t record = 0; (record = lbist_image_next(image, LBIST_RECORD_INTERVAL, record));) {
        struct lbist_interval interval;
        struct lbist_program program;
        lbist_image_interval(image, record, &interval, &program);
        for (uint32_t command; commands_left; commands_left--) {
            command = program_next(image, &program, NULL);
            if (command <= LBIST_PROGRAM_BAD)
                break;
            if (command != FED_SEED && !is_legal(image, command))
                abort();
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    uint8_t *bytes = duplicate(data, size, 1);
    if (size >= LBIST_AT_BUNDLE_ENDS)
        mend_image_crc(bytes, (uint32_t)size);
    struct lbist_image image;
    Error error;
    if (lbist_image_open(&image, bytes, (uint32_t)size))
        decode_intervals(&image);
    if (image_verify(&(Input){"image", (char *)bytes, size}, &image, &error)) {
        ImageListing listing = image_listing(&image, false);
        json_decref(image_summary_json(&listing));
        image_listing_free(&listing);
    }
    free(bytes);
    return 0;
}
