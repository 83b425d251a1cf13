#include "image.h"

/* Four bits at a time: a 64-byte table, against 1 KiB for a byte at a time. */
static inline LBIST_INLINE uint32_t after_nibble(uint32_t crc) {
    static const uint32_t remainders[16] = {
        0x00000000u, 0x1db71064u, 0x3b6e20c8u, 0x26d930acu, 0x76dc4190u, 0x6b6b51f4u,
        0x4db26158u, 0x5005713cu, 0xedb88320u, 0xf00f9344u, 0xd6d6a3e8u, 0xcb61b38cu,
        0x9b64c2b0u, 0x86d3d2d4u, 0xa00ae278u, 0xbdbdf21cu,
    };
    return (crc >> 4) ^ remainders[crc & 15];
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
