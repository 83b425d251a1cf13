#include "pattern/files.h"

#include <string.h>

#include "base/output.h"
#include "design/scan/elaborate.h"
#include "pattern/formats.h"
#include "pattern/rules.h"

typedef bool PatternReader(PatternFile *file);

static PatternReader *choose_reader(const Input *input) {
    Span text = {input->bytes, input->size}, word = span_take_word(&text);
    if (span_is_any_case(word, "STIL") || *word.at == '/')
        return stil_read;
    size_t digits = strspn(word.at, "0123456789");
    if (*word.at == '*' || (digits && word.at[digits] == ':'))
        return atalanta_read;
    if (*word.at != '#' && !span_is_any_case(word, "signals") &&
        strstr(input->bytes, "_num_of_pattern_"))
        return fan_read;
    return pat_read;
}

static bool parse_as_it_is(const Input *input, const Circuit *circuit, Patterns *patterns,
                           Error *error) {
    *patterns = patterns_new(circuit->cells.count);
    PatternFile file = {.input = input, .circuit = circuit, .patterns = patterns, .error = error};
    pattern_file_open(&file);
    bool ok = choose_reader(input)(&file);
    pattern_file_close(&file);
    if (!ok)
        patterns_free(patterns);
    return ok;
}

bool patterns_parse(const Input *input, const Circuit *circuit, Patterns *patterns, Error *error) {
    uint32_t rules;
    *patterns = patterns_new(circuit->cells.count);
    if (!patterns_rules(input, &rules, error))
        return false;
    if (rules == circuit->rules || (rules == TEST_RULES_1 && circuit->as_in_version_1))
        return parse_as_it_is(input, circuit, patterns, error);
    Circuit *theirs = elaborate_again(circuit, rules, error);
    Patterns read;
    bool ok = theirs && parse_as_it_is(input, theirs, &read, error);
    if (ok) {
        *patterns = patterns_convert(&read, theirs, circuit, input->path);
        patterns_free(&read);
    }
    circuit_free(theirs);
    return ok;
}

bool patterns_read(const char *path, const Circuit *circuit, Patterns *patterns, Error *error) {
    Input input;
    *patterns = patterns_new(circuit->cells.count);
    if (!input_read_text(path, &input, error))
        return false;
    bool ok = patterns_parse(&input, circuit, patterns, error);
    free(input.bytes);
    return ok;
}

static bool write_file(const char *path, const Circuit *circuit, const Patterns *patterns,
                       uint32_t capture_clocks, const uint32_t *shift_source, Error *error) {
    Output output;
    if (!output_open(&output, path, error))
        return false;
    if (!path_has_suffix(path, ".stil")) {
        pat_write(output.file, circuit, patterns);
    } else if (!stil_write(output.file, circuit, patterns, capture_clocks, shift_source, error)) {
        output_discard(&output);
        return false;
    }
    return output_commit(&output, error);
}

bool patterns_write(const char *path, const Circuit *circuit, const Patterns *patterns,
                    uint32_t capture_clocks, Error *error) {
    return write_file(path, circuit, patterns, capture_clocks, NULL, error);
}

bool patterns_write_shifted(const char *path, const Circuit *circuit, const Patterns *patterns,
                            uint32_t capture_clocks, const uint32_t *shift_source, Error *error) {
    Patterns complete = patterns_copy(patterns);
    patterns_complete_shift(&complete, shift_source);
    bool ok = write_file(path, circuit, &complete, capture_clocks, shift_source, error);
    patterns_free(&complete);
    return ok;
}
