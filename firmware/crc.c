#include "image.h"

uint32_t lbist_crc32(const uint8_t *bytes, uint32_t size) {
    /* Four bits at a time: a 64-byte table, against 1 KiB for a byte at a time. */
    static const uint32_t remainders[16] = {
        0x00000000, 0x1db71064, 0x3b6e20c8, 0x26d930ac, 0x76dc4190, 0x6b6b51f4,
        0x4db26158, 0x5005713c, 0xedb88320, 0xf00f9344, 0xd6d6a3e8, 0xcb61b38c,
        0x9b64c2b0, 0x86d3d2d4, 0xa00ae278, 0xbdbdf21c,
    };
    uint32_t crc = UINT32_MAX;
    const uint8_t *words_end = bytes + (size & ~3u), *end = bytes + size;
    while (bytes != words_end) {
        crc ^= lbist_word(bytes);
        bytes += 4;
#pragma GCC unroll 8
        for (uint32_t nibble = 0; nibble < 8; nibble++)
            crc = crc >> 4 ^ remainders[crc & 15];
    }
    for (; bytes != end; bytes++) {
        crc ^= *bytes;
        for (uint32_t nibble = 0; nibble < 2; nibble++)
            crc = crc >> 4 ^ remainders[crc & 15];
    }
    return ~crc;
}
