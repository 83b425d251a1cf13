#include "base/packed.h"

#include <string.h>
#include <zlib.h>

enum { CRC_BYTES = 4, DIGIT_BITS = 7, MORE = 1 << DIGIT_BITS };

Bytes packed_begin(const PackedFormat *format) {
    Bytes bytes = {0};
    packed_put_bytes(&bytes, format->magic, strlen(format->magic));
    packed_put(&bytes, format->version);
    return bytes;
}

void packed_put(Bytes *bytes, uint64_t number) {
    for (; number >= MORE; number >>= DIGIT_BITS)
        PUSH(*bytes, (uint8_t)(number | MORE));
    PUSH(*bytes, (uint8_t)number);
}

void packed_put_bytes(Bytes *bytes, const void *from, size_t size) {
    for (size_t i = 0; i < size; i++)
        PUSH(*bytes, ((const uint8_t *)from)[i]);
}

void packed_end(Bytes *bytes) {
    uLong crc = crc32_z(0, bytes->at, bytes->count);
    for (int i = 0; i < CRC_BYTES; i++)
        PUSH(*bytes, (uint8_t)(crc >> 8 * i));
}

static bool crc_follows(const uint8_t *bytes, size_t size) {
    uLong stored = 0;
    for (size_t i = 0; i < CRC_BYTES; i++)
        stored |= (uLong)bytes[size + i] << 8 * i;
    return stored == crc32_z(0, bytes, size);
}

bool packed_open(PackedReader *reader, const Input *input, const PackedFormat *format,
                 Error *error) {
    const uint8_t *bytes = (const uint8_t *)input->bytes;
    size_t magic_bytes = strlen(format->magic);
    if (input->size < magic_bytes + CRC_BYTES || memcmp(bytes, format->magic, magic_bytes) != 0)
        return FAIL_AT(error, input->path, 0, "not %s; build again", format->name);
    *reader = (PackedReader){.at = bytes + magic_bytes, .end = bytes + input->size - CRC_BYTES};
    /* The version comes first, since a later one may end in another check. */
    uint32_t version = (uint32_t)packed_take(reader, 1, UINT32_MAX);
    reader->version = version;
    if (version > format->version)
        return FAIL_AT(error, input->path, 0, "has format version %u, which needs a newer lbist",
                       version);
    if (!crc_follows(bytes, input->size - CRC_BYTES))
        return FAIL_AT(error, input->path, 0, "is damaged: its CRC is wrong; build again");
    return !reader->damaged ||
           FAIL_AT(error, input->path, 0, "is damaged: it has no version; build again");
}

static bool take_digits(PackedReader *reader, uint64_t *number) {
    for (uint32_t shift = 0; shift < 64 && reader->at < reader->end; shift += DIGIT_BITS) {
        uint64_t digit = *reader->at % MORE;
        if (digit > UINT64_MAX >> shift)
            return false;
        *number |= digit << shift;
        if (*reader->at++ < MORE)
            return true;
    }
    return false;
}

uint64_t packed_take(PackedReader *reader, uint64_t least, uint64_t most) {
    uint64_t number = 0;
    reader->damaged |= !take_digits(reader, &number) || number < least || number > most;
    return reader->damaged ? least : number;
}

const void *packed_take_bytes(PackedReader *reader, size_t size) {
    reader->damaged |= size > packed_bytes_left(reader);
    if (reader->damaged)
        return NULL;
    reader->at += size;
    return reader->at - size;
}

size_t packed_bytes_left(const PackedReader *reader) {
    return (size_t)(reader->end - reader->at);
}

bool packed_is_complete(const PackedReader *reader) {
    return !reader->damaged && reader->at == reader->end;
}
