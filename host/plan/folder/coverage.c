/* The file of a build folder that holds each fault's class and interval, and each pin's reason. */
#include "base/packed.h"
#include "firmware/image.h"
#include "hal/registers.h"
#include "plan/folder/folder.h"

static const PackedFormat format = {.magic = "LBFC", .version = 2, .name = "a fault list of lbist"};

Bytes coverage_pack(const Folder *folder) {
    Bytes bytes = packed_begin(&format);
    packed_put(&bytes, circuit_identity(folder->circuit));
    packed_put(&bytes, fault_count(folder->circuit));
    packed_put(&bytes, folder->coverage_count);
    for (uint32_t i = 0; i < folder->coverage_count; i++) {
        const Coverage *coverage = &folder->coverage[i];
        packed_put(&bytes, coverage->kind);
        packed_put(&bytes, coverage->captures);
        for (uint32_t fault = 0; fault < fault_count(folder->circuit); fault++)
            packed_put(&bytes, coverage->classes[fault] == CLASS_DETECTED
                                   ? CLASS_COUNT + coverage->intervals[fault]
                                   : coverage->classes[fault]);
        packed_put_bytes(&bytes, coverage->reasons, pin_fault_count(folder->circuit->netlist));
    }
    packed_end(&bytes);
    return bytes;
}

static uint8_t *take_reasons(PackedReader *reader, const Netlist *netlist) {
    uint8_t *reasons = NEW(uint8_t, pin_fault_count(netlist));
    for (uint32_t fault = 0; fault < pin_fault_count(netlist); fault++)
        reasons[fault] = (uint8_t)packed_take(reader, 0, REASON_COUNT - 1);
    for (uint32_t pin = 0; pin < netlist->pins.count; pin++) {
        const uint8_t *pair = reasons + 2 * ((size_t)netlist->ports.count + pin);
        reader->damaged |= netlist->pins.at[pin] == NONE && (pair[0] || pair[1]);
    }
    return reasons;
}

static Coverage take_coverage(PackedReader *reader, const Circuit *circuit, uint64_t intervals) {
    uint32_t faults = fault_count(circuit);
    Coverage coverage = {.classes = NEW(uint8_t, faults), .intervals = NEW(uint32_t, faults)};
    coverage.kind = (TestKind)packed_take(reader, 0, TEST_KINDS - 1);
    uint64_t least = least_captures(test_launch(coverage.kind));
    coverage.captures = (uint32_t)packed_take(
        reader, least, coverage.kind == TEST_STUCK_AT ? 1 : least + LBIST_MODE_EXTRA_MAX);
    for (uint32_t fault = 0; fault < faults; fault++) {
        uint64_t number = packed_take(reader, 0, CLASS_COUNT + intervals - 1);
        reader->damaged |= number == CLASS_DETECTED;
        coverage.classes[fault] = number < CLASS_COUNT ? (uint8_t)number : CLASS_DETECTED;
        coverage.intervals[fault] = number < CLASS_COUNT ? NONE : (uint32_t)number - CLASS_COUNT;
    }
    if (reader->version >= 2)
        coverage.reasons = take_reasons(reader, circuit->netlist);
    return coverage;
}

bool coverage_parse(const Input *input, Folder *folder, Error *error) {
    PackedReader reader;
    if (!packed_open(&reader, input, &format, error))
        return false;
    uint32_t faults = fault_count(folder->circuit);
    if (packed_take(&reader, 0, UINT64_MAX) != circuit_identity(folder->circuit) ||
        packed_take(&reader, 0, UINT32_MAX) != faults)
        return FAIL_AT(error, input->path, 0, "made for another circuit; build again");
    uint64_t intervals = folder->summary.intervals.count;
    uint64_t kinds = packed_take(&reader, 1, TEST_KINDS);
    while (folder->coverage_count < kinds)
        folder->coverage[folder->coverage_count++] =
            take_coverage(&reader, folder->circuit, MIN(intervals, LBIST_MAX_INTERVALS));
    reader.damaged |= reader.version == 1 && folder->circuit->control_sites;
    return packed_is_complete(&reader) ||
           FAIL_AT(error, input->path, 0, "malformed, or not from this build; build again");
}
