/* FAN_ATPG's own pattern files, for stuck-at faults. */
#include <string.h>

#include "pattern/formats.h"

typedef struct {
    PatternFile *file;
    Span text, line;
    Indices inputs, flops, outputs;
} Fan;

static Span next_word(Fan *reader) {
    for (;;) {
        Span word = span_take_word(&reader->line);
        if (word.length || !reader->text.length)
            return word;
        reader->line = span_take_line(&reader->text);
        reader->file->line++;
    }
}

/* header = input... "|" flip-flop... "|" output... "BASIC_SCAN" */
static bool read_header(Fan *reader) {
    PatternFile *file = reader->file;
    Span name;
    while (!span_is_any_case(name = next_word(reader), "|")) {
        PUSH(reader->inputs, names_find(&file->loaded, name.at, name.length));
        if (reader->inputs.at[reader->inputs.count - 1] == NONE)
            return FILE_FAIL(file, "'%.*s' is no input of %s", QUOTED(name), file->circuit->name);
    }
    while (!span_is_any_case(name = next_word(reader), "|")) {
        PUSH(reader->flops, find_flop(file, name));
        if (reader->flops.at[reader->flops.count - 1] == NONE)
            return FILE_FAIL(file, "'%.*s' is no flip-flop of %s", QUOTED(name),
                             file->circuit->name);
    }
    while (!span_is_any_case(name = next_word(reader), "BASIC_SCAN")) {
        if (span_is_any_case(name, "LAUNCH_CAPTURE") || span_is_any_case(name, "LAUNCH_SHIFT"))
            return FILE_FAIL(file, "FAN_ATPG's transition patterns are read only as STIL");
        PUSH(reader->outputs, names_find(&file->outputs, name.at, name.length));
        if (reader->outputs.at[reader->outputs.count - 1] == NONE)
            return FILE_FAIL(file, "'%.*s' is no output of %s", QUOTED(name), file->circuit->name);
    }
    Indices loaded = {0};
    for (uint32_t i = 0; i < reader->inputs.count; i++)
        PUSH(loaded, reader->inputs.at[i]);
    for (uint32_t i = 0; i < reader->flops.count; i++)
        PUSH(loaded, reader->flops.at[i]);
    bool ok = check_load_columns(file, &loaded);
    free(loaded.at);
    return ok;
}

/* pattern = label inputs "|" "|" flip-flops "|" "|" outputs "|" "|" flip-flops */
static bool read_pattern(Fan *reader) {
    const Indices *fields[] = {&reader->inputs, &reader->flops, &reader->outputs, &reader->flops};
    PatternFile *file = reader->file;
    if (!add_pattern(file))
        return false;
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        for (int bar = 0; i > 0 && bar < 2; bar++)
            if (!span_is_any_case(span_take_word(&reader->line), "|"))
                return FILE_FAIL(file, "expected '|'");
        if (fields[i]->count && !read_cells(file, span_take_word(&reader->line), fields[i],
                                            i < 2 ? WORD_LOAD : WORD_RESPONSE))
            return false;
    }
    return true;
}

/* Takes "PREFIX" and the number that follows it. */
static bool read_label(Span word, const char *prefix, unsigned long *number) {
    size_t length = strlen(prefix);
    if (word.length <= length || !span_is_any_case((Span){word.at, length}, prefix))
        return false;
    char *end;
    *number = strtoul(word.at + length, &end, 10);
    return end == word.at + word.length;
}

/* file = header "_num_of_pattern_N" pattern... */
static bool read_file(Fan *reader) {
    PatternFile *file = reader->file;
    unsigned long promised, number;
    if (!read_header(reader))
        return false;
    if (!read_label(next_word(reader), "_num_of_pattern_", &promised))
        return FILE_FAIL(file, "expected '_num_of_pattern_N'");
    for (Span word; (word = next_word(reader)).length;) {
        if (!read_label(word, "_pattern_", &number))
            return FILE_FAIL(file, "expected '_pattern_N'");
        if (!read_pattern(reader))
            return false;
    }
    return file->patterns->count == promised ||
           FILE_FAIL(file, "holds %u patterns of %lu", file->patterns->count, promised);
}

bool fan_read(PatternFile *file) {
    Fan reader = {file, .text = {file->input->bytes, file->input->size}, .line = {"", 0}};
    bool ok = read_file(&reader);
    free(reader.inputs.at);
    free(reader.flops.at);
    free(reader.outputs.at);
    return ok;
}
