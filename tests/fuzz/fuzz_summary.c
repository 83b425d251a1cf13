/* build.json. What the reader takes must be written, read again and written as the same bytes. */
#include <string.h>

#include "plan/folder/summary.h"

/* The result has no bytes if the reader refuses the text. */
static Input rewritten(const Input *input) {
    Input output = {.path = input->path};
    Summary summary;
    Error error;
    if (summary_parse(input, &summary, &error)) {
        FILE *out = open_memstream(&output.bytes, &output.size);
        summary_write(&summary, out);
        fclose(out);
    }
    summary_free(&summary);
    return output;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Input first = rewritten(&(Input){"build.json", (char *)data, size});
    if (!first.bytes)
        return 0;
    Input second = rewritten(&first);
    if (!second.bytes || strcmp(first.bytes, second.bytes) != 0)
        abort();
    free(first.bytes);
    free(second.bytes);
    return 0;
}
