#include "netlist_checks.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    return fuzz_netlist("fuzz.v", bytes, size);
}
