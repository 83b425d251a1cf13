#include "image.h"

/* Four bits at a time: a 64-byte table, against 1 KiB for a byte at a time. */
static inline LBIST_INLINE uint32_t after_nibble(uint32_t crc) {
    static const uint32_t remainders[16] = {
        0x00000000, 0x1db71064, 0x3b6e20c8, 0x26d930ac, 0x76dc4190, 0x6b6b51f4,
        0x4db26158, 0x5005713c, 0xedb88320, 0xf00f9344, 0xd6d6a3e8, 0xcb61b38c,
        0x9b64c2b0, 0x86d3d2d4, 0xa00ae278, 0xbdbdf21c,
    };
    return crc >> 4 ^ remainders[crc & 15];
}

static inline LBIST_INLINE uint32_t after_byte(uint32_t crc) {
    return after_nibble(after_nibble(crc));
}

uint32_t lbist_crc32(const uint8_t *bytes, uint32_t size) {
    uint32_t crc = UINT32_MAX, at = 0;
    for (; at < size % LBIST_WORD_BYTES; at++)
        crc = after_byte(crc ^ bytes[at]);
    /* Written out, since a compiler that saves space would loop. */
    for (; at < size; at += LBIST_WORD_BYTES)
        crc = after_byte(after_byte(after_byte(after_byte(crc ^ lbist_word(bytes + at)))));
    return ~crc;
}

LBIST_OUTLINE uint32_t lbist_fold(uint32_t witness, uint32_t word) {
    uint32_t mixed = (witness ^ word) * 0x9e3779b1u + 1;
    return mixed ^ (mixed >> 15);
}
