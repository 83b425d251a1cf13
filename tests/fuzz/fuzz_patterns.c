/* Every pattern file reader, and grading of whatever they accept. */
#include <string.h>

#include "design/design.h"
#include "fault/grade.h"
#include "pattern/files.h"

static const Circuit *small_circuit(void) {
    static char text[] = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nq0 = DFF(n)\nq1 = DFF(q0)\n"
                         "n = NAND(a, q1)\ny = XOR(b, q0)\n";
    static Circuit *circuit;
    Error error;
    if (!circuit)
        circuit = design_parse(&(Input){"small.bench", text, sizeof text - 1}, NULL, &error);
    return circuit;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = memcpy(NEW(char, size + 1), data, size);
    Input input = {"fuzz", text, strlen(text)};
    Patterns patterns;
    Error error;
    if (patterns_parse(&input, small_circuit(), &patterns, &error)) {
        ViewOptions options = view_options_for(
            size % 4 < TEST_KINDS ? size % 4 : test_with_launch(timed_launch(&patterns)), 0);
        free(grade_patterns(small_circuit(), &patterns, &options, NULL).classes);
    }
    patterns_free(&patterns);
    free(text);
    return 0;
}
