/* The stored design of a build folder, with its CRC made right. */
#include <zlib.h>

#include "design/scan/store.h"
#include "netlist_checks.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    if (size < 4)
        return 0;
    Input input = {"design", duplicate(bytes, size, 1), size};
    uLong crc = crc32_z(0, bytes, size - 4);
    for (size_t i = 0; i < 4; i++)
        input.bytes[size - 4 + i] = (char)(crc >> 8 * i);
    Error error;
    check_and_free(design_restore(&input, TEST_RULES_1, &error));
    free(input.bytes);
    return 0;
}
