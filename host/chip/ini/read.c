/* Reads chip.ini in two passes: inih lists the entries, and then they are taken in any order. */
#include <ctype.h>
#include <ini.h>
#include <string.h>
#include <strings.h>

#include "base/names.h"
#include "chip/choose/wiring.h"
#include "chip/ini/format.h"
#include "chip/ini/ini.h"
#include "chip/prpg/polynomial.h"
#include "hal/registers.h"

#define BLANKS " \t"

/* The chains' sections come after these. */
enum { SECTION_CHIP, SECTION_GENERATOR, SECTION_MISR, SECTION_CHAIN };
enum { SECTION_COUNT = SECTION_CHAIN + MAX_CHAINS };
static const char *const section_names[SECTION_CHAIN] = {"chip", "generator", "misr"};

typedef struct {
    const char *section, *key;
    char *value;
    size_t line;
    bool taken;
} Entry;

typedef struct {
    const char *path;
    const Circuit *circuit;
    Chip *chip;
    Error *error;
    uint32_t version, rules;
    char *rest, *line; /* In the reader's own copy of the text. */
    size_t line_number;
    Arena arena;
    ARRAY(Entry) entries;
    Indices sections[SECTION_COUNT]; /* The entries of each. */
    NameTable cell_names[2];         /* Inputs and flip-flops; outputs. */
    size_t *cell_lines;              /* Where each cell was listed, or 0. */
} Reader;

#define BAD(reader, entry, ...) FAIL_AT((reader)->error, (reader)->path, (entry)->line, __VA_ARGS__)

/* inih's buffer is short, so it gets only the start of a long line, and add_entry() takes the value
   from the whole. Indentation is dropped, since inih would take it for a continuation. */
static char *next_line(char *buffer, int size, void *context) {
    Reader *reader = context;
    if (!reader->rest)
        return NULL;
    reader->line = strsep(&reader->rest, "\n");
    reader->line += strspn(reader->line, BLANKS);
    reader->line_number++;
    snprintf(buffer, (size_t)size, "%.*s\n", size - 3, reader->line);
    return buffer;
}

static int add_entry(void *context, const char *section, const char *key, const char *start) {
    (void)start;
    Reader *reader = context;
    char *value = strpbrk(reader->line, "=:");
    if (!value)
        return false;
    value += 1 + strspn(value + 1, BLANKS);
    size_t length = strcspn(value, "#;");
    while (length && strchr(BLANKS, value[length - 1]))
        length--;
    PUSH(reader->entries,
         (Entry){arena_string(&reader->arena, section, strlen(section)),
                 arena_string(&reader->arena, key, strlen(key)),
                 arena_string(&reader->arena, value, length), .line = reader->line_number});
    return true;
}

/* Takes the digits at *text, after any blanks. False if there are none or they exceed `most`. */
static bool scan_number(const char **text, uint32_t most, uint32_t *number) {
    *text += strspn(*text, BLANKS);
    if (!isdigit((unsigned char)**text))
        return false;
    for (*number = 0; isdigit((unsigned char)**text); ++*text) {
        *number = *number * 10 + (uint32_t)(**text - '0');
        if (*number > most)
            return false;
    }
    return true;
}

static bool scan_symbol(const char **text, char symbol) {
    *text += strspn(*text, BLANKS);
    bool found = tolower((unsigned char)**text) == symbol;
    *text += found;
    return found;
}

static uint32_t section_number(const char *name) {
    for (uint32_t i = 0; i < SECTION_CHAIN; i++)
        if (!strcasecmp(name, section_names[i]))
            return i;
    if (strncasecmp(name, "chain", 5) != 0)
        return NONE;
    name += 5;
    uint32_t chain;
    return scan_number(&name, MAX_CHAINS - 1, &chain) && !*name ? SECTION_CHAIN + chain : NONE;
}

static bool list_entries(Reader *reader) {
    int bad_line = ini_parse_stream(next_line, reader, add_entry, reader);
    if (bad_line)
        return FAIL_AT(reader->error, reader->path, (size_t)MAX(bad_line, 0),
                       "expected [section] or key = value");
    for (uint32_t i = 0; i < reader->entries.count; i++) {
        uint32_t section = section_number(reader->entries.at[i].section);
        if (section != NONE)
            PUSH(reader->sections[section], i);
    }
    return true;
}

/* The next entry with that key, from *place on; NULL at the end. */
static Entry *take_next(Reader *reader, uint32_t section, const char *key, uint32_t *place) {
    const Indices *entries = &reader->sections[section];
    while (*place < entries->count) {
        Entry *entry = &reader->entries.at[entries->at[(*place)++]];
        if (!strcasecmp(entry->key, key)) {
            entry->taken = true;
            return entry;
        }
    }
    return NULL;
}

static bool missing(Reader *reader, uint32_t section, const char *key) {
    const Indices *entries = &reader->sections[section];
    size_t line = entries->count ? reader->entries.at[entries->at[0]].line : 0;
    if (section < SECTION_CHAIN)
        return FAIL_AT(reader->error, reader->path, line, "[%s] lacks %s", section_names[section],
                       key);
    return FAIL_AT(reader->error, reader->path, line, "[chain %u] lacks %s",
                   section - SECTION_CHAIN, key);
}

/* For a key that must stand exactly once. */
static bool take(Reader *reader, uint32_t section, const char *key, const Entry **entry) {
    uint32_t place = 0;
    *entry = take_next(reader, section, key, &place);
    if (!*entry)
        return missing(reader, section, key);
    const Entry *again = take_next(reader, section, key, &place);
    return !again || BAD(reader, again, "%s was already set in line %zu", key, (*entry)->line);
}

static bool parse_number(Reader *reader, const Entry *entry, uint32_t least, uint32_t most,
                         uint32_t *number) {
    const char *text = entry->value;
    return (scan_number(&text, most, number) && !*text && *number >= least) ||
           BAD(reader, entry, "%s must be a number from %u to %u, not '%s'", entry->key, least,
               most, entry->value);
}

static bool take_number(Reader *reader, uint32_t section, const char *key, uint32_t least,
                        uint32_t most, uint32_t *number) {
    const Entry *entry;
    return take(reader, section, key, &entry) && parse_number(reader, entry, least, most, number);
}

static bool parse_flag(Reader *reader, const Entry *entry, bool *flag) {
    *flag = !strcasecmp(entry->value, "yes");
    return *flag || !strcasecmp(entry->value, "no") ||
           BAD(reader, entry, "%s must be yes or no", entry->key);
}

/* term: '1' | 'x' | 'x' '^' number */
static bool scan_term(const char **text, uint32_t *exponent) {
    *exponent = scan_symbol(text, 'x');
    if (!*exponent)
        return scan_symbol(text, '1');
    return !scan_symbol(text, '^') || scan_number(text, MAX_PRPG_BITS, exponent);
}

/* polynomial: term ('+' term)* */
static bool parse_polynomial(Reader *reader, const Entry *entry, uint32_t least_degree,
                             uint32_t most_degree, Polynomial *polynomial) {
    uint64_t terms[GF2_WORDS + 1] = {0};
    const char *text = entry->value;
    uint32_t exponent, degree = 0;
    bool ok;
    do {
        ok = scan_term(&text, &exponent) && !bit_get(terms, exponent);
        if (ok) {
            bit_flip(terms, exponent);
            degree = MAX(degree, exponent);
        }
    } while (ok && scan_symbol(&text, '+'));
    if (!ok || *text || !(terms[0] & 1))
        return BAD(reader, entry,
                   "%s must be a sum of different terms up to x^%d, 1 among them, "
                   "such as x^8 + x + 1",
                   entry->key, MAX_PRPG_BITS);
    if (degree < least_degree || degree > most_degree)
        return least_degree == most_degree
                   ? BAD(reader, entry, "%s must have degree %u", entry->key, most_degree)
                   : BAD(reader, entry, "%s must have a degree from %u to %u", entry->key,
                         least_degree, most_degree);
    bit_flip(terms, degree);
    polynomial->degree = degree;
    memcpy(polynomial->low.word, terms, sizeof polynomial->low.word);
    return true;
}

static bool read_version(Reader *reader) {
    const Entry *entry;
    uint32_t version;
    if (!take(reader, SECTION_CHIP, "version", &entry) ||
        !parse_number(reader, entry, 1, UINT16_MAX, &version))
        return false;
    if (version > CHIP_FORMAT_VERSION)
        return BAD(reader, entry, "version %u needs a newer lbist; this one reads up to version %d",
                   version, CHIP_FORMAT_VERSION);
    reader->version = version;
    reader->rules = TEST_RULES_1;
    if (version == 1)
        return true;
    return take(reader, SECTION_CHIP, "test_rules", &entry) &&
           parse_number(reader, entry, 1, UINT16_MAX, &reader->rules) &&
           (reader->rules <= NEWEST_TEST_RULES ||
            BAD(reader, entry, "test_rules %u needs a newer lbist; this one knows up to version %d",
                reader->rules, NEWEST_TEST_RULES));
}

/* A feature that the file does not name is off. */
static bool has_feature(Reader *reader, const char *key) {
    return reader->version > 1 && take_next(reader, SECTION_CHIP, key, &(uint32_t){0});
}

static bool read_features(Reader *reader) {
    Chip *chip = reader->chip;
    const Entry *guard = NULL, *queue = NULL;
    if ((has_feature(reader, "guard") && !(take(reader, SECTION_CHIP, "guard", &guard) &&
                                           parse_flag(reader, guard, &chip->guard))) ||
        (has_feature(reader, "queue") &&
         !(take(reader, SECTION_CHIP, "queue", &queue) &&
           parse_number(reader, queue, MIN_QUEUE, LBIST_QUEUE_DEPTH, &chip->queue))))
        return false;
    if (queue && count_ones(chip->queue) != 1)
        return BAD(reader, queue, "queue must be a power of two");
    return !guard || !chip->guard || reader->rules > TEST_RULES_1 ||
           BAD(reader, guard, "a guard needs test_rules 2 or later");
}

static void warn_unless_primitive(const Reader *reader, const Entry *entry,
                                  const Polynomial *polynomial, const char *what) {
    if (!polynomial_is_primitive(polynomial))
        warning("%s:%zu: %s is not primitive, so its period is short", reader->path, entry->line,
                what);
}

/* One line for each slot; with none, lbist chooses. */
static bool read_feedback(Reader *reader) {
    Chip *chip = reader->chip;
    uint32_t place = 0, slot = 0;
    const Entry *entry, *last = NULL;
    for (; (entry = take_next(reader, SECTION_GENERATOR, "feedback", &place)); slot++) {
        Polynomial feedback, quotient;
        if (slot == chip->units)
            return BAD(reader, entry, "more feedback lines than the %u units", chip->units);
        if (!parse_polynomial(reader, entry, chip->unit_bits, chip->unit_bits, &feedback))
            return false;
        if (!polynomial_over_code(&feedback, chip->code, &quotient))
            return BAD(reader, entry,
                       "feedback must be a multiple of the code; "
                       "remove all feedback lines to have them chosen");
        warn_unless_primitive(reader, entry, &quotient, "feedback divided by the code");
        chip->feedback[slot] = feedback.low;
        last = entry;
    }
    if (!last)
        choose_feedback(chip);
    return !last || slot == chip->units ||
           BAD(reader, last, "%u feedback lines for %u units", slot, chip->units);
}

static bool read_prpg(Reader *reader) {
    Chip *chip = reader->chip;
    const Entry *code, *spare, *inverter;
    Polynomial checked;
    if (!take_number(reader, SECTION_GENERATOR, "units", 1, MAX_UNITS, &chip->units) ||
        !take_number(reader, SECTION_GENERATOR, "unit_bits",
                     MAX(MIN_UNIT_BITS, DIVIDE_UP(MIN_PRPG_BITS, chip->units)),
                     MAX_PRPG_BITS / chip->units, &chip->unit_bits) ||
        !take(reader, SECTION_GENERATOR, "spare", &spare) ||
        !parse_flag(reader, spare, &chip->spare) ||
        !take(reader, SECTION_GENERATOR, "inverter", &inverter) ||
        !parse_flag(reader, inverter, &chip->inverter) ||
        !take(reader, SECTION_GENERATOR, "code", &code) ||
        !parse_polynomial(reader, code, 0, MIN(MAX_CODE_DEGREE, chip->unit_bits - 2), &checked))
        return false;
    chip->code = (uint32_t)checked.low.word[0] | 1u << checked.degree;
    if (chip->spare && !checked.degree)
        return BAD(reader, spare, "a spare needs checkers, and code = 1 has none");
    return read_feedback(reader);
}

static bool read_misr(Reader *reader) {
    const Entry *entry;
    Polynomial feedback;
    if (!take(reader, SECTION_MISR, "feedback", &entry) ||
        !parse_polynomial(reader, entry, MIN_MISR_BITS, MAX_MISR_BITS, &feedback))
        return false;
    warn_unless_primitive(reader, entry, &feedback, "the MISR's feedback");
    reader->chip->misr_bits = feedback.degree;
    reader->chip->misr_feedback = feedback.low.word[0];
    return true;
}

/* taps: (slot '.' bit)+ */
static bool parse_taps(Reader *reader, const Entry *entry, Chain *chain) {
    const Chip *chip = reader->chip;
    Gf2Vector used = {0};
    const char *text = entry->value;
    do {
        uint32_t slot, bit;
        if (chain->tap_count == MAX_CHAIN_TAPS || !scan_number(&text, chip->units - 1, &slot) ||
            !scan_symbol(&text, '.') || !scan_number(&text, chip->unit_bits - 1, &bit) ||
            bit_get(used.word, slot * chip->unit_bits + bit))
            return BAD(reader, entry, "taps must be 1 to %d different SLOT.BIT from 0.0 to %u.%u",
                       MAX_CHAIN_TAPS, chip->units - 1, chip->unit_bits - 1);
        chain->taps[chain->tap_count++] = slot * chip->unit_bits + bit;
        bit_flip(used.word, slot * chip->unit_bits + bit);
    } while (*text);
    return true;
}

static bool parse_misr_inputs(Reader *reader, const Entry *entry, Chain *chain) {
    const char *text = entry->value;
    do {
        uint32_t bit, top = reader->chip->misr_bits - 1;
        if (!scan_number(&text, top, &bit) || bit_get(&chain->misr_inputs, bit))
            return BAD(reader, entry, "misr_inputs must be different bits from 0 to %u", top);
        bit_flip(&chain->misr_inputs, bit);
    } while (*text);
    return true;
}

/* Undoes %XX in place, and gives the length. */
static size_t unescape(char *name) {
    size_t length = 0;
    for (const char *at = name; *at; length++) {
        bool escaped = *at == '%' && isxdigit((unsigned char)at[1]) &&
                       isxdigit((unsigned char)at[2]) && (at[1] != '0' || at[2] != '0');
        name[length] = (char)(escaped ? strtol((char[]){at[1], at[2], 0}, NULL, 16) : *at);
        at += escaped ? 3 : 1;
    }
    name[length] = 0;
    return length;
}

static bool parse_cells(Reader *reader, const Entry *entry, Chain *chain) {
    char *rest;
    for (char *word = strtok_r(entry->value, BLANKS, &rest); word;
         word = strtok_r(NULL, BLANKS, &rest)) {
        bool output = !strncasecmp(word, OUTPUT_PREFIX, strlen(OUTPUT_PREFIX));
        char *name = word + (output ? strlen(OUTPUT_PREFIX) : 0);
        uint32_t cell = names_find(&reader->cell_names[output], name, unescape(name));
        if (cell == NONE)
            return BAD(reader, entry, "the design has no %s '%s'",
                       output ? "output" : "input or flip-flop", name);
        if (reader->cell_lines[cell])
            return BAD(reader, entry, "'%s' was already listed in line %zu", word,
                       reader->cell_lines[cell]);
        reader->cell_lines[cell] = entry->line;
        PUSH(chain->cells, cell);
    }
    return true;
}

static bool read_chain(Reader *reader, uint32_t index) {
    Chip *chip = reader->chip;
    Chain *chain = &chip->chains[index];
    uint32_t section = SECTION_CHAIN + index, place = 0;
    const Entry *entry;
    if (!take(reader, section, "bundle", &entry) ||
        !parse_number(reader, entry, 0, MAX_BUNDLES - 1, &chain->bundle))
        return false;
    if (chain->bundle != chip->bundle_count && chain->bundle + 1 != chip->bundle_count)
        return BAD(reader, entry, "bundles must start at 0 and rise with the chains, with no gap");
    chip->bundle_count = chain->bundle + 1;
    if (!take(reader, section, "taps", &entry) || !parse_taps(reader, entry, chain) ||
        !take(reader, section, "misr_inputs", &entry) || !parse_misr_inputs(reader, entry, chain))
        return false;
    while ((entry = take_next(reader, section, "cells", &place)))
        if (!parse_cells(reader, entry, chain))
            return false;
    return chain->cells.count || missing(reader, section, "cells");
}

static bool read_chains(Reader *reader) {
    Chip *chip = reader->chip;
    const Circuit *circuit = reader->circuit;
    for (uint32_t cell = 0; cell < circuit->cells.count; cell++)
        names_add(&reader->cell_names[circuit->cells.at[cell].kind == CELL_OUTPUT],
                  circuit->cells.at[cell].name, cell);
    chip->chain_count = MAX_CHAINS;
    while (chip->chain_count > 1 && !reader->sections[SECTION_CHAIN + chip->chain_count - 1].count)
        chip->chain_count--;
    chip->chains = NEW(Chain, chip->chain_count);
    for (uint32_t c = 0; c < chip->chain_count; c++)
        if (!read_chain(reader, c))
            return false;
    return true;
}

/* After the rest, since it constrains the rest. */
static bool read_feed(Reader *reader) {
    Chip *chip = reader->chip;
    const Entry *entry = NULL;
    if (has_feature(reader, "feed") &&
        !(take(reader, SECTION_CHIP, "feed", &entry) && parse_flag(reader, entry, &chip->feed)))
        return false;
    if (!entry || !chip->feed)
        return true;
    if (feed_obstacle(chip))
        return BAD(reader, entry, "%s", feed_obstacle(chip));
    for (uint32_t c = 0; c < chip->chain_count; c++)
        for (uint32_t i = 0; i < chip->chains[c].tap_count; i++) {
            uint32_t tap = chip->chains[c].taps[i];
            if (tap % feed_words(chip))
                return BAD(reader, entry,
                           "with a feed, SLOT * %u + BIT of each tap must be a multiple of %u, "
                           "and chain %u has %u.%u",
                           chip->unit_bits, feed_words(chip), c, tap / chip->unit_bits,
                           tap % chip->unit_bits);
        }
    return true;
}

static bool nothing_is_left(Reader *reader) {
    for (uint32_t i = 0; i < reader->entries.count; i++) {
        const Entry *entry = &reader->entries.at[i];
        if (!entry->taken)
            return BAD(reader, entry, "unknown key '%s' in [%s]", entry->key, entry->section);
    }
    for (uint32_t i = 0; i < reader->circuit->cells.count; i++) {
        const ScanCell *cell = &reader->circuit->cells.at[i];
        if (!reader->cell_lines[i])
            return FAIL_AT(reader->error, reader->path, 0, "no chain holds '%s%s' of the design",
                           cell->kind == CELL_OUTPUT ? OUTPUT_PREFIX : "", cell->name);
    }
    return true;
}

static Reader *reader_new(const Input *input, Error *error) {
    Reader *reader = NEW(Reader, 1);
    reader->path = input->path;
    reader->error = error;
    reader->rest = arena_string(&reader->arena, input->bytes, input->size);
    return reader;
}

static void reader_free(Reader *reader) {
    for (size_t i = 0; i < SECTION_COUNT; i++)
        free(reader->sections[i].at);
    names_free(&reader->cell_names[0]);
    names_free(&reader->cell_names[1]);
    arena_free(&reader->arena);
    free(reader->entries.at);
    free(reader->cell_lines);
    free(reader);
}

bool chip_test_rules(const Input *input, uint32_t *rules, Error *error) {
    Reader *reader = reader_new(input, error);
    bool ok = list_entries(reader) && read_version(reader);
    *rules = reader->rules;
    reader_free(reader);
    return ok;
}

Chip *chip_parse(const Input *input, const Circuit *circuit, Error *error) {
    Chip *chip = NEW(Chip, 1);
    Reader *reader = reader_new(input, error);
    reader->circuit = circuit;
    reader->chip = chip;
    reader->cell_lines = NEW(size_t, circuit->cells.count);
    bool ok = list_entries(reader) && read_version(reader) && read_features(reader) &&
              read_prpg(reader) && read_misr(reader) && read_chains(reader) && read_feed(reader) &&
              nothing_is_left(reader);
    reader_free(reader);
    if (!ok) {
        chip_free(chip);
        return NULL;
    }
    chip_finish(chip, circuit);
    return chip;
}

Chip *chip_read(const char *path, const Circuit *circuit, Error *error) {
    Input input;
    if (!input_read_text(path, &input, error))
        return NULL;
    Chip *chip = chip_parse(&input, circuit, error);
    free(input.bytes);
    return chip;
}
