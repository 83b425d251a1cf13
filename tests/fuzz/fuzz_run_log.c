#include "device/run/run_log.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Input input = {.path = "log", .bytes = allocate(size + 1, 1), .size = size};
    for (size_t i = 0; i < size; i++)
        input.bytes[i] = (char)bytes[i];
    RunLog log;
    Error error;
    run_log_parse(&input, &log, &error);
    free(log.checks.at);
    free(input.bytes);
    return 0;
}
