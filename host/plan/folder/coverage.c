/* The file of a build folder that holds each fault's class and interval. */
#include <string.h>

#include "base/json.h"
#include "firmware/image.h"
#include "hal/registers.h"
#include "plan/folder/folder.h"

#define MAGIC "LBFC"

enum { VERSION = 1, MAGIC_BYTES = 4, CRC_BYTES = 4 };

void coverage_free(Coverage *coverage) {
    free(coverage->classes);
    free(coverage->intervals);
}

/* Seven bits in each byte, lowest first; the top bit says that more follow. */
static void put_number(Bytes *bytes, uint64_t number) {
    for (; number > 0x7f; number >>= 7)
        PUSH(*bytes, (uint8_t)(number | 0x80));
    PUSH(*bytes, (uint8_t)number);
}

Bytes coverage_pack(const Folder *folder) {
    Bytes bytes = {duplicate(MAGIC, MAGIC_BYTES, 1), MAGIC_BYTES, MAGIC_BYTES};
    put_number(&bytes, VERSION);
    put_number(&bytes, circuit_identity(folder->circuit));
    put_number(&bytes, fault_count(folder->circuit));
    put_number(&bytes, folder->coverage_count);
    for (uint32_t i = 0; i < folder->coverage_count; i++) {
        const Coverage *coverage = &folder->coverage[i];
        put_number(&bytes, coverage->kind);
        put_number(&bytes, coverage->captures);
        for (uint32_t fault = 0; fault < fault_count(folder->circuit); fault++)
            put_number(&bytes, coverage->classes[fault] == CLASS_DETECTED
                                   ? CLASS_COUNT + coverage->intervals[fault]
                                   : coverage->classes[fault]);
    }
    uint32_t crc = lbist_crc32(bytes.at, bytes.count);
    for (int i = 0; i < CRC_BYTES; i++)
        PUSH(bytes, (uint8_t)(crc >> 8 * i));
    return bytes;
}

typedef struct {
    const uint8_t *at, *end;
    bool bad;
} Cursor;

/* A number out of range marks the cursor bad, and reads as `least`. */
static uint64_t take_number(Cursor *cursor, uint64_t least, uint64_t most) {
    uint64_t number = 0;
    for (uint32_t shift = 0; shift < 64 && cursor->at < cursor->end; shift += 7) {
        uint8_t byte = *cursor->at++;
        number |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80 && number >= least && number <= most)
            return number;
        if (byte < 0x80)
            break;
    }
    cursor->bad = true;
    return least;
}

static Coverage take_coverage(Cursor *cursor, uint32_t faults, uint64_t intervals) {
    Coverage coverage = {.classes = NEW(uint8_t, faults), .intervals = NEW(uint32_t, faults)};
    coverage.kind = (TestKind)take_number(cursor, 0, TEST_KINDS - 1);
    uint64_t least = least_captures(test_launch(coverage.kind));
    coverage.captures = (uint32_t)take_number(
        cursor, least, coverage.kind == TEST_STUCK_AT ? 1 : least + LBIST_MODE_EXTRA_MAX);
    for (uint32_t fault = 0; fault < faults; fault++) {
        uint64_t number = take_number(cursor, 0, CLASS_COUNT + intervals - 1);
        cursor->bad |= number == CLASS_DETECTED;
        coverage.classes[fault] = number < CLASS_COUNT ? (uint8_t)number : CLASS_DETECTED;
        coverage.intervals[fault] = number < CLASS_COUNT ? NONE : (uint32_t)number - CLASS_COUNT;
    }
    return coverage;
}

bool coverage_parse(const Input *input, Folder *folder, Error *error) {
    const uint8_t *bytes = (const uint8_t *)input->bytes;
    if (input->size < MAGIC_BYTES + CRC_BYTES || memcmp(bytes, MAGIC, MAGIC_BYTES) != 0)
        return FAIL_AT(error, input->path, 0, "not a fault list of lbist; build again");
    Cursor cursor = {bytes + MAGIC_BYTES, bytes + input->size - CRC_BYTES, false};
    if (take_number(&cursor, 1, UINT32_MAX) > VERSION)
        return FAIL_AT(error, input->path, 0, "this version of the file needs a newer lbist");
    if (lbist_crc32(bytes, (uint32_t)(cursor.end - bytes)) != lbist_field(cursor.end, CRC_BYTES))
        return FAIL_AT(error, input->path, 0, "damaged: its CRC is wrong; build again");
    uint32_t faults = fault_count(folder->circuit);
    if (take_number(&cursor, 0, UINT64_MAX) != circuit_identity(folder->circuit) ||
        take_number(&cursor, 0, UINT32_MAX) != faults)
        return FAIL_AT(error, input->path, 0, "made for another circuit; build again");
    uint64_t intervals = (uint64_t)member_int(folder->summary, "intervals");
    uint64_t kinds = take_number(&cursor, 1, TEST_KINDS);
    while (folder->coverage_count < kinds)
        folder->coverage[folder->coverage_count++] =
            take_coverage(&cursor, faults, MIN(intervals, LBIST_MAX_INTERVALS));
    return (!cursor.bad && cursor.at == cursor.end) ||
           FAIL_AT(error, input->path, 0, "malformed, or not from this build; build again");
}
