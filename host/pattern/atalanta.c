/* Atalanta's test files, also those for a netlist whose flip-flops were cut into ports. */
#include <string.h>

#include "pattern/formats.h"

typedef enum { SECTION_OTHER, SECTION_INPUTS, SECTION_OUTPUTS } Section;

typedef struct {
    PatternFile *file;
    Section section;
    Indices inputs, outputs;
    bool names_outputs, started;
} Atalanta;

/* heading = "*" ("Primary inputs" | "Primary outputs" | text) */
static Section read_heading(Span line) {
    Span first = span_take_word(&line), second = span_take_word(&line);
    second.length -= second.length && second.at[second.length - 1] == ':';
    if (!span_is_any_case(first, "primary"))
        return SECTION_OTHER;
    return span_is_any_case(second, "inputs")    ? SECTION_INPUTS
           : span_is_any_case(second, "outputs") ? SECTION_OUTPUTS
                                                 : SECTION_OTHER;
}

static bool add_input(Atalanta *reader, Span name) {
    PatternFile *file = reader->file;
    uint32_t cell = names_find(&file->loaded, name.at, name.length);
    PUSH(reader->inputs, cell);
    return cell != NONE || FILE_FAIL(file, "'%.*s' is no input or flip-flop output of %s",
                                     QUOTED(name), file->circuit->name);
}

/* An output of a cut netlist may be the net that a flip-flop captures. */
static bool add_output(Atalanta *reader, Span name) {
    PatternFile *file = reader->file;
    const Circuit *circuit = file->circuit;
    uint32_t cell = names_find(&file->outputs, name.at, name.length);
    if (cell == NONE) {
        uint32_t net = circuit_find_net(circuit, arena_string(&file->arena, name.at, name.length));
        for (uint32_t c = 0; cell == NONE && c < circuit->cells.count; c++)
            if (circuit->cells.at[c].kind == CELL_FLOP &&
                node_fanins(circuit, circuit->cells.at[c].d)[0] == net)
                cell = c;
    }
    PUSH(reader->outputs, cell);
    return cell != NONE || FILE_FAIL(file, "'%.*s' is no output or flip-flop input of %s",
                                     QUOTED(name), circuit->name);
}

/* Without lists of names, the values follow the netlist's ports. */
static bool start_patterns(Atalanta *reader) {
    const Circuit *circuit = reader->file->circuit;
    bool names_inputs = reader->inputs.count > 0;
    reader->started = true;
    for (uint32_t c = 0; c < circuit->cells.count; c++) {
        CellKind kind = circuit->cells.at[c].kind;
        if (kind == CELL_FLOP && !names_inputs)
            return FILE_FAIL(reader->file, "a netlist with flip-flops needs the list of names "
                                           "under '* Primary inputs'");
        if (kind == CELL_INPUT && !names_inputs)
            PUSH(reader->inputs, c);
        if (kind == CELL_OUTPUT && !reader->names_outputs)
            PUSH(reader->outputs, c);
    }
    return check_load_columns(reader->file, &reader->inputs);
}

/* pattern = number ":" inputs [outputs] */
static bool read_pattern(Atalanta *reader, Span line) {
    PatternFile *file = reader->file;
    if ((!reader->started && !start_patterns(reader)) || !add_pattern(file) ||
        !read_cells(file, span_take_word(&line), &reader->inputs, WORD_LOAD))
        return false;
    Span response = span_take_word(&line);
    if (response.length && !read_cells(file, response, &reader->outputs, WORD_RESPONSE))
        return false;
    return span_take_word(&line).length == 0 || FILE_FAIL(file, "text follows the response");
}

static bool read_line(Atalanta *reader, Span line) {
    Span word = span_take_word(&line);
    if (word.length == 0)
        return true;
    const char *end = line.at + line.length, *colon = word.at + strspn(word.at, "0123456789");
    if (*word.at == '*') {
        reader->section = read_heading((Span){word.at + 1, (size_t)(end - word.at - 1)});
        reader->names_outputs |= reader->section == SECTION_OUTPUTS;
        return !reader->started || reader->section == SECTION_OTHER ||
               FILE_FAIL(reader->file, "the names must come before the patterns");
    }
    if (colon > word.at && *colon == ':')
        return read_pattern(reader, (Span){colon + 1, (size_t)(end - colon - 1)});
    if (reader->section == SECTION_OTHER) {
        /* A file with several tests for each fault names the fault above them: "a->b /0". */
        Span value = span_take_word(&line);
        return span_is_any_case(value, "/0") || span_is_any_case(value, "/1") ||
               FILE_FAIL(reader->file, "expected a pattern like '1: 0110 01'");
    }
    for (; word.length; word = span_take_word(&line))
        if (!(reader->section == SECTION_INPUTS ? add_input : add_output)(reader, word))
            return false;
    return true;
}

bool atalanta_read(PatternFile *file) {
    Atalanta reader = {.file = file};
    bool ok = true;
    for (Span text = {file->input->bytes, file->input->size}; ok && text.length;) {
        file->line++;
        ok = read_line(&reader, span_take_line(&text));
    }
    free(reader.inputs.at);
    free(reader.outputs.at);
    return ok && (reader.started || FILE_FAIL(file, "holds no patterns"));
}
