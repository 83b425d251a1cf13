#include "power/placement/def.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { MAX_SHOWN = 60 };

typedef struct {
    const char *path;
    const char *word; /* The current token; of length 0 at the end of the file. */
    size_t length, line;
    char divider, bus_open, bus_close;
    Def *def;
    Error *error;
} Reader;

static const char *skip_blanks(const char *at, size_t *line) {
    for (;; at++) {
        if (*at == '#')
            at += strcspn(at, "\n");
        if (!isspace((unsigned char)*at))
            return at;
        *line += *at == '\n' && at[1];
    }
}

/* The length of a string with its quotes, or 0 if none starts here and ends on this line. */
static size_t string_length(const char *at) {
    if (*at != '"')
        return 0;
    for (size_t i = 1; at[i] && at[i] != '\n'; i++) {
        if (at[i] == '"')
            return i + 1;
        i += at[i] == '\\' && at[i + 1] && at[i + 1] != '\n';
    }
    return 0;
}

static void advance(Reader *reader) {
    const char *at = reader->word = skip_blanks(reader->word + reader->length, &reader->line);
    size_t length = string_length(at);
    if (!length) {
        length = strcspn(at, *at == '"' ? "\n" : " \t\n\v\f\r");
        length -= length > 1 && at[length - 1] == ';' && at[length - 2] != '\\';
    }
    reader->length = length;
}

static bool at_word(const Reader *reader, const char *word) {
    return reader->length == strlen(word) && !strncasecmp(reader->word, word, reader->length);
}

static bool accept(Reader *reader, const char *word) {
    if (!at_word(reader, word))
        return false;
    advance(reader);
    return true;
}

static bool expected(const Reader *reader, const char *what) {
    if (!reader->length)
        return FAIL_AT(reader->error, reader->path, reader->line,
                       "the file ends where %s should be", what);
    return FAIL_AT(reader->error, reader->path, reader->line, "expected %s, not '%.*s'", what,
                   (int)MIN(reader->length, MAX_SHOWN), reader->word);
}

static bool expect(Reader *reader, const char *word) {
    return accept(reader, word) || expected(reader, word);
}

static bool skip_past(Reader *reader, const char *word) {
    while (reader->length && !at_word(reader, word))
        advance(reader);
    return expect(reader, word);
}

static bool number(Reader *reader, double *value) {
    char *end;
    *value = strtod(reader->word, &end);
    if (!reader->length || end != reader->word + reader->length || !(fabs(*value) < 1e12))
        return expected(reader, "a number");
    advance(reader);
    return true;
}

/* point = "(" (number | "*") (number | "*") ")", where a star keeps the coordinate. */
static bool point(Reader *reader, Point *at) {
    return expect(reader, "(") && (accept(reader, "*") || number(reader, &at->x)) &&
           (accept(reader, "*") || number(reader, &at->y)) && expect(reader, ")");
}

static void widen(Def *def, Point at) {
    def->low = (Point){fmin(def->low.x, at.x), fmin(def->low.y, at.y)};
    def->high = (Point){fmax(def->high.x, at.x), fmax(def->high.y, at.y)};
}

/* die-area = "DIEAREA" point point+ ";" */
static bool die_area(Reader *reader) {
    Def *def = reader->def;
    size_t line = reader->line;
    def->has_die = true;
    for (Point at = {0}; !accept(reader, ";"); widen(def, at))
        if (!point(reader, &at))
            return false;
    return (def->high.x - def->low.x >= 1 && def->high.y - def->low.y >= 1) ||
           FAIL_AT(reader->error, reader->path, line, "DIEAREA encloses no area");
}

/* units = "UNITS" "DISTANCE" "MICRONS" number ";" */
static bool units(Reader *reader) {
    size_t line = reader->line;
    return expect(reader, "DISTANCE") && expect(reader, "MICRONS") &&
           number(reader, &reader->def->units_per_micron) && expect(reader, ";") &&
           (reader->def->units_per_micron >= 1 ||
            FAIL_AT(reader->error, reader->path, line, "UNITS must be 1 or more to the micron"));
}

/* characters = ("DIVIDERCHAR" | "BUSBITCHARS") string ";" */
static bool characters(Reader *reader, char *first, char *second) {
    size_t quoted = *reader->word == '"';
    if (reader->length != (second ? 2 : 1) + 2 * quoted)
        return expected(reader, second ? "two characters in quotes" : "one character in quotes");
    *first = reader->word[quoted];
    if (second)
        *second = reader->word[quoted + 1];
    advance(reader);
    return expect(reader, ";");
}

static const char *take_name(Reader *reader) {
    char *name = arena_allocate(&reader->def->arena, reader->length + 1), *to = name;
    for (size_t i = 0; i < reader->length; i++) {
        char letter = reader->word[i];
        if (letter == '\\' && i + 1 < reader->length)
            letter = reader->word[++i];
        else if (letter == reader->divider)
            letter = '/';
        else if (letter == reader->bus_open)
            letter = '[';
        else if (letter == reader->bus_close)
            letter = ']';
        *to++ = letter;
    }
    advance(reader);
    return name;
}

/* item = "-" name { "+" ("PLACED" | "FIXED" | "COVER") point | other word } ";"
   A pin with several ports counts at its last. */
static bool item(Reader *reader, DefSection *section) {
    DefItem found = {.line = reader->line};
    if (!accept(reader, "-") || !reader->length || at_word(reader, ";"))
        return expected(reader, "'- NAME' or END");
    const char *name = take_name(reader);
    while (!accept(reader, ";")) {
        if (!reader->length || at_word(reader, "-"))
            return expected(reader, ";");
        if (!accept(reader, "+")) {
            advance(reader);
        } else if (accept(reader, "PLACED") || accept(reader, "FIXED") || accept(reader, "COVER")) {
            if (!point(reader, &found.point))
                return false;
            found.placed = true;
        }
    }
    uint32_t index = names_add(&section->names, name, section->items.count);
    if (index != section->items.count)
        return FAIL_AT(reader->error, reader->path, found.line, "'%.*s' is already on line %zu",
                       MAX_SHOWN, name, section->items.at[index].line);
    PUSH(section->items, found);
    return true;
}

/* items = keyword number ";" item* "END" keyword */
static bool items(Reader *reader, const char *keyword, DefSection *section) {
    double stated;
    if (!number(reader, &stated) || !expect(reader, ";"))
        return false;
    while (!accept(reader, "END"))
        if (!item(reader, section))
            return false;
    return expect(reader, keyword);
}

/* Free text, in which quotes and '#' mean nothing. */
static bool history(Reader *reader) {
    reader->length = strcspn(reader->word, ";");
    for (size_t i = 0; i < reader->length; i++)
        reader->line += reader->word[i] == '\n';
    advance(reader);
    return expect(reader, ";");
}

static bool statement(Reader *reader) {
    if (accept(reader, "COMPONENTS"))
        return items(reader, "COMPONENTS", &reader->def->components);
    if (accept(reader, "PINS"))
        return items(reader, "PINS", &reader->def->pins);
    if (accept(reader, "DIEAREA"))
        return die_area(reader);
    if (accept(reader, "UNITS"))
        return units(reader);
    if (accept(reader, "DIVIDERCHAR"))
        return characters(reader, &reader->divider, NULL);
    if (accept(reader, "BUSBITCHARS"))
        return characters(reader, &reader->bus_open, &reader->bus_close);
    if (at_word(reader, "HISTORY"))
        return history(reader);
    if (accept(reader, "PROPERTYDEFINITIONS"))
        return skip_past(reader, "END") && expect(reader, "PROPERTYDEFINITIONS");
    return skip_past(reader, at_word(reader, "BEGINEXT") ? "ENDEXT" : ";");
}

static void widen_around(Def *def, const DefSection *section) {
    for (uint32_t i = 0; i < section->items.count; i++)
        if (section->items.at[i].placed)
            widen(def, section->items.at[i].point);
}

/* def = { statement | "END" section-name } "END" "DESIGN" */
bool def_parse(const Input *input, Def *def, Error *error) {
    *def = (Def){.low = {INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY}};
    Reader reader = {input->path, input->bytes, 0, 1, '/', '[', ']', def, error};
    advance(&reader);
    for (;;) {
        if (!reader.length)
            return expected(&reader, "END DESIGN");
        if (!accept(&reader, "END")) {
            if (!statement(&reader))
                return false;
        } else if (at_word(&reader, "DESIGN")) {
            break;
        } else {
            advance(&reader);
        }
    }
    if (!def->has_die) {
        widen_around(def, &def->components);
        widen_around(def, &def->pins);
    }
    return true;
}

void def_free(Def *def) {
    names_free(&def->components.names);
    names_free(&def->pins.names);
    free(def->components.items.at);
    free(def->pins.items.at);
    arena_free(&def->arena);
}
