/* Binary files of numbers: a magic text, the format's version, the content, and a little-endian
   CRC-32 of all before it. A number is LEB128: seven bits in each byte, lowest first, and a top bit
   that says that more follow. */
#ifndef LBIST_BASE_PACKED_H
#define LBIST_BASE_PACKED_H

#include "base/input.h"
#include "base/memory.h"

typedef struct {
    const char *magic;
    uint32_t version; /* The one that is written. All from 1 up to it are opened. */
    const char *name; /* For the message "not ...". */
} PackedFormat;

Bytes packed_begin(const PackedFormat *format);
void packed_put(Bytes *bytes, uint64_t number);
void packed_put_bytes(Bytes *bytes, const void *from, size_t size);
void packed_end(Bytes *bytes);

/* Damage is for good, so a reader may go on and ask once, at the end. It may set `damaged` too. */
typedef struct {
    const uint8_t *at, *end;
    uint32_t version;
    bool damaged;
} PackedReader;

/* Checks the magic, the version and the CRC. The reader borrows the input's bytes. */
bool packed_open(PackedReader *reader, const Input *input, const PackedFormat *format,
                 Error *error);
/* A number that is cut or out of range is damage. From then on every number reads as `least`. */
uint64_t packed_take(PackedReader *reader, uint64_t least, uint64_t most);
/* NULL after damage, which too few bytes are. */
const void *packed_take_bytes(PackedReader *reader, size_t size);
size_t packed_bytes_left(const PackedReader *reader);
/* Whether all was read, and without damage. */
bool packed_is_complete(const PackedReader *reader);

#endif
