/* faults.bin behind a CRC that is right, for the build folder that is kept as a fixture. */
#include "firmware/image.h"
#include "plan/folder/folder.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Folder *fixture;
    Error error;
    if (!fixture && !(fixture = folder_open("vectors/formats/folder-1", &error)))
        abort();
    uint8_t *bytes = duplicate(data, size, 1);
    for (size_t i = 0; size >= 4 && i < 4; i++)
        bytes[size - 4 + i] = (uint8_t)(lbist_crc32(data, (uint32_t)size - 4) >> 8 * i);
    Folder folder = {.circuit = fixture->circuit, .summary = fixture->summary};
    if (coverage_parse(&(Input){"faults.bin", (char *)bytes, size}, &folder, &error))
        free(coverage_pack(&folder).at);
    for (uint32_t i = 0; i < folder.coverage_count; i++)
        coverage_free(&folder.coverage[i]);
    free(bytes);
    return 0;
}
