/* The layout of an image, for its reader and its writer. docs/image-format.md explains it. */
#ifndef LBIST_IMAGE_FORMAT_H
#define LBIST_IMAGE_FORMAT_H

#include <stdint.h>

enum {
    LBIST_IMAGE_MAGIC = 0x4d49424c, /* "LBIM" */
    LBIST_IMAGE_VERSION = 1,
    LBIST_MAX_IMAGE_BYTES = 1 << 28, /* So that a bit's place fits a word. */
    LBIST_MAX_RECORD_BYTES = (1 << 24) - 1,
    LBIST_MAX_INTERVALS = 0xffff,
    LBIST_MAX_CHAIN_LENGTH = 1 << 26,
    LBIST_CRC_BYTES = 4,
};

/* Offsets in the header. */
enum {
    LBIST_AT_MAGIC = 0,
    LBIST_AT_VERSION = 4,
    LBIST_AT_INTERVALS = 6,
    LBIST_AT_SIZE = 8,
    LBIST_AT_REVISION = 12,
    LBIST_AT_CHIP = 16,
    LBIST_AT_UNITS = 24,
    LBIST_AT_CODE_DEGREE = 25,
    LBIST_AT_SPARE = 26,
    LBIST_AT_INVERTER_BITS = 27,
    LBIST_AT_SIGNATURE_BYTES = 28,
    LBIST_AT_BUNDLES = 29,
    LBIST_AT_UNIT_BITS = 30,
    LBIST_AT_CODE = 32,
    LBIST_AT_LENGTH = 36,
    LBIST_AT_BUNDLE_ENDS = 40, /* Two bytes for each bundle; the records follow. */
};

/* Offsets in a record. */
enum {
    LBIST_AT_KIND = 0,
    LBIST_AT_RECORD_BYTES = 1, /* Of the whole record. */
    LBIST_AT_BODY = 4,

    LBIST_AT_MODE = 4,
    LBIST_AT_CYCLES = 6,
    LBIST_AT_TRACE = 10,
    LBIST_AT_SIGNATURE = 14, /* The program follows. */

    LBIST_AT_SWITCH = 4,
    LBIST_AT_TAPS = 5,

    LBIST_AT_TARGET = 4,
    LBIST_AT_BAND = 6,
    LBIST_AT_MAX_WARM_UPS = 8,
    LBIST_AT_MAX_REST = 12,
    LBIST_THERMAL_BYTES = 16,

    LBIST_FIRST_OPTIONAL_KIND = 0x80, /* A reader skips what it does not know from here on. */
};

/* A program is a list of groups. */
enum lbist_group { LBIST_GROUP_END, LBIST_GROUP_SEEDS, LBIST_GROUP_STREAM, LBIST_GROUP_VECTORS };

/* How a stream states its clocks. */
enum lbist_code { LBIST_CODE_NUMBERS, LBIST_CODE_BITMAP, LBIST_CODE_GAPS, LBIST_CODE_RUNS };

/* How a stream states its bundles. */
enum lbist_choice {
    LBIST_CHOICE_AS_RUN,  /* In the groups of MODE.TOGETHER, lowest first. */
    LBIST_CHOICE_IN_TURN, /* One by one, lowest first. */
    LBIST_CHOICE_ONE,     /* Each step names one. */
    LBIST_CHOICE_SEVERAL, /* Each step has a mask. */
};

enum {
    LBIST_TAG_BITS = 2, /* Of each of those three. */
    LBIST_ORDER_BITS = 4,
    LBIST_MAX_NUMBER_BITS = 30, /* After the prefix of a number. */
    LBIST_MAX_STEP_CLOCKS = 4095,
};

/* A little-endian field of up to 4 bytes, at any alignment. */
uint32_t lbist_field(const uint8_t *bytes, uint32_t size);

#endif
