/* The .pat format: a list of signals, then one or two words of 0, 1 and X for each pattern. */
#include <string.h>

#include "pattern/formats.h"
#include "pattern/rules.h"

static bool ends_line(Span word) {
    return word.length == 0 || *word.at == '#';
}

/* signals = "signals" name... */
static bool read_signals(PatternFile *file, Span line, Indices *columns) {
    for (;;) {
        Span name = span_take_word(&line);
        uint32_t cell = names_find(&file->loaded, name.at, name.length);
        if (cell == NONE)
            return ends_line(name) ||
                   FILE_FAIL(file, "'%.*s' is no input or flip-flop output of %s", QUOTED(name),
                             file->circuit->name);
        PUSH(*columns, cell);
    }
}

/* pattern = load [launch]; the bits stay in the order of the columns for now. */
static bool read_pattern(PatternFile *file, Span word, Span line, uint32_t columns) {
    if (!add_pattern(file))
        return false;
    for (PatternWord kind = WORD_LOAD; !ends_line(word); kind++) {
        if (kind > WORD_LAUNCH)
            return FILE_FAIL(file, "a pattern has one word or two, but here is a third");
        Plane row = patterns_row(file->patterns, file->patterns->count - 1, kind);
        if (!read_bits(file, word, columns, row))
            return false;
        word = span_take_word(&line);
    }
    return true;
}

/* Moves each column to its cell, for 64 patterns at a time: transposed, a column is one word. */
static void reorder(const Patterns *patterns, uint64_t *rows, const Indices *columns) {
    size_t stride = patterns->stride;
    uint64_t *by_column = NEW(uint64_t, 64 * stride), *by_cell = NEW(uint64_t, 64 * stride);
    for (uint32_t first = 0; rows && first < patterns->count; first += 64) {
        uint32_t count = MIN(64, patterns->count - first);
        uint64_t *block = rows + first * stride;
        for (size_t w = 0; w < stride; w++) {
            for (uint32_t p = 0; p < count; p++)
                by_column[64 * w + p] = block[p * stride + w];
            bits_transpose(by_column + 64 * w);
        }
        memset(by_cell, 0, 64 * stride * sizeof(uint64_t));
        for (uint32_t i = 0; i < columns->count; i++)
            by_cell[columns->at[i]] = by_column[i];
        for (size_t w = 0; w < stride; w++) {
            bits_transpose(by_cell + 64 * w);
            for (uint32_t p = 0; p < count; p++)
                block[p * stride + w] = by_cell[64 * w + p];
        }
    }
    free(by_column);
    free(by_cell);
}

/* file = signals... pattern... */
static bool read_lines(PatternFile *file, Indices *columns) {
    size_t signals_line = 0;
    for (Span text = {file->input->bytes, file->input->size}; text.length;) {
        Span line = span_take_line(&text), word = span_take_word(&line);
        file->line++;
        if (ends_line(word))
            continue;
        if (span_is_any_case(word, "signals")) {
            if (file->patterns->count)
                return FILE_FAIL(file, "the signals must come before the patterns");
            if (!read_signals(file, line, columns))
                return false;
            signals_line = file->line;
        } else if (!signals_line) {
            return FILE_FAIL(file, "expected 'signals', or a STIL, Atalanta or FAN_ATPG file");
        } else if (columns->count != file->loaded.count) {
            break;
        } else if (!read_pattern(file, word, line, columns->count)) {
            return false;
        }
    }
    file->line = signals_line;
    return signals_line ? check_load_columns(file, columns)
                        : FILE_FAIL(file, "holds no 'signals' line and no patterns");
}

bool pat_read(PatternFile *file) {
    Indices columns = {0};
    bool ok = read_lines(file, &columns);
    for (PatternWord word = WORD_LOAD; ok && word <= WORD_LAUNCH; word++) {
        reorder(file->patterns, file->patterns->planes[word].value, &columns);
        reorder(file->patterns, file->patterns->planes[word].care, &columns);
    }
    free(columns.at);
    return ok;
}

void pat_write(FILE *out, const Circuit *circuit, const Patterns *patterns) {
    pattern_rules_write(out, circuit, "#");
    fputs("signals", out);
    for (uint32_t c = 0; c < circuit->cells.count; c++)
        if (circuit->cells.at[c].q != NONE)
            fprintf(out, " %s", circuit->cells.at[c].name);
    fputc('\n', out);
    for (uint32_t p = 0; p < patterns->count; p++) {
        PatternWord last = patterns_state(patterns, p, WORD_LAUNCH) ? WORD_LAUNCH : WORD_LOAD;
        for (PatternWord word = WORD_LOAD; word <= last; word++) {
            for (uint32_t c = 0; c < circuit->cells.count; c++)
                if (circuit->cells.at[c].q != NONE)
                    fputc_unlocked("01X"[patterns_get(patterns, p, word, c)], out);
            fputc(word == last ? '\n' : ' ', out);
        }
    }
}
