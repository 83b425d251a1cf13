/* Reads a STIL file's definitions and ties its signals and scan cells to the circuit. */
#include <string.h>

#include "pattern/stil.h"

enum { WORK_PER_BYTE = 256, LEAST_WORK = 1 << 20 };

static const char *keep(Stil *stil, Span name) {
    return arena_string(&stil->file->arena, name.at, name.length);
}

static bool add_group(Stil *stil, Span name, Indices members) {
    uint32_t index = stil->groups.count;
    PUSH(stil->groups, members);
    return names_add(&stil->group_names, keep(stil, name), index) == index ||
           STIL_FAIL(stil, "'%.*s' is defined twice", QUOTED(name));
}

static uint32_t find_port(const PatternFile *file, Span name, bool is_output) {
    uint32_t cell = names_find(is_output ? &file->outputs : &file->loaded, name.at, name.length);
    size_t suffix = strlen(STIL_OUTPUT_SUFFIX);
    if (cell == NONE && is_output && name.length > suffix &&
        span_is_any_case((Span){name.at + name.length - suffix, suffix}, STIL_OUTPUT_SUFFIX))
        cell = names_find(&file->outputs, name.at, name.length - suffix);
    return cell != NONE && file->circuit->cells.at[cell].kind == CELL_FLOP ? NONE : cell;
}

/* signal = name ("In" | "Out" | "InOut" | "Supply" | "Pseudo") (";" | attributes) */
static bool read_signal(Stil *stil) {
    Span name;
    if (!stil_name(stil, &name))
        return false;
    bool is_output = stil_keyword(stil, "Out") ||
                     (stil_keyword(stil, "InOut") && find_port(stil->file, name, false) == NONE);
    Indices itself = {0};
    PUSH(itself, stil->signals.count);
    PUSH(stil->signals,
         (StilSignal){keep(stil, name), is_output, find_port(stil->file, name, is_output), NONE});
    return add_group(stil, name, itself) && stil_skip_statement(stil);
}

/* group = name "=" signals (";" | attributes) */
static bool read_group(Stil *stil) {
    Span name;
    Indices members = {0};
    if (stil_name(stil, &name) && stil_expect(stil, '=') && stil_signals(stil, &members))
        return add_group(stil, name, members) && stil_skip_statement(stil);
    free(members.at);
    return false;
}

/* A cell is TOP.INSTANCE.PIN, with or without either end. A wrapper's pin is IN or OUT. */
static uint32_t find_scan_cell(const PatternFile *file, Span name) {
    const char *first = memchr(name.at, '.', name.length), *end = name.at + name.length;
    if (!first)
        return find_flop(file, name);
    const char *last = memrchr(name.at, '.', name.length);
    Span inner = {first + 1, (size_t)(MAX(last, first + 1) - first - 1)};
    Span pin = {last + 1, (size_t)(end - last - 1)};
    if (span_is_any_case(pin, "IN") || span_is_any_case(pin, "OUT"))
        return find_port(file, inner, span_is_any_case(pin, "OUT"));
    Span forms[] = {
        inner, {name.at, (size_t)(last - name.at)}, {first + 1, (size_t)(end - first - 1)}, name};
    uint32_t cell = NONE;
    for (size_t i = 0; cell == NONE && i < COUNT_OF(forms); i++)
        cell = find_flop(file, forms[i]);
    return cell;
}

/* cells = "ScanCells" (name | "!")... ";" */
static bool read_scan_cells(Stil *stil, StilChain *chain) {
    for (bool inverted = false; !stil_accept(stil, ';');) {
        Span name = stil_peek(stil)->text;
        if (stil_accept(stil, '!')) {
            inverted = !inverted;
            continue;
        }
        uint32_t cell = find_scan_cell(stil->file, name);
        if (cell == NONE)
            cell = find_scan_cell(stil->file,
                                  (Span){dotted_name(stil->file, keep(stil, name)), name.length});
        if (cell == NONE)
            return STIL_FAIL(stil, "scan cell '%.*s' is no flip-flop of %s", QUOTED(name),
                             stil->file->circuit->name);
        if (stil->in_chain[cell])
            return STIL_FAIL(stil, "scan cell '%.*s' is listed twice", QUOTED(name));
        stil->in_chain[cell] = true;
        PUSH(chain->cells, (StilCell){cell, inverted});
        if (!stil_name(stil, &name))
            return false;
    }
    return true;
}

/* port = ("ScanIn" | "ScanOut") name ";" */
static bool read_scan_port(Stil *stil, uint32_t *signal) {
    Indices signals = {0};
    bool ok = stil_signals(stil, &signals);
    if (ok && (signals.count != 1 || stil->signals.at[signals.at[0]].chain != NONE))
        ok = STIL_FAIL(stil, "each chain needs a scan-in and a scan-out of its own; "
                             "compressed scan cannot be read");
    if (ok) {
        *signal = signals.at[0];
        stil->signals.at[*signal].chain = stil->chains.count - 1;
    }
    free(signals.at);
    return ok && stil_expect(stil, ';');
}

/* chain = "ScanChain" name "{" (length | inversion | port | cells | statement)... "}" */
static bool read_chain(Stil *stil) {
    Span name;
    if (!stil_keyword(stil, "ScanChain"))
        return stil_skip_statement(stil);
    PUSH(stil->chains, (StilChain){.scan_in = NONE, .scan_out = NONE});
    StilChain *chain = &stil->chains.at[stil->chains.count - 1];
    uint32_t length = NONE, inversion = 0;
    bool ok = stil_name(stil, &name) && stil_expect(stil, '{');
    while (ok && !stil_accept(stil, '}')) {
        if (stil_keyword(stil, "ScanLength"))
            ok = stil_number(stil, &length) && stil_expect(stil, ';');
        else if (stil_keyword(stil, "ScanInversion"))
            ok = stil_number(stil, &inversion) && stil_expect(stil, ';');
        else if (stil_keyword(stil, "ScanIn"))
            ok = read_scan_port(stil, &chain->scan_in);
        else if (stil_keyword(stil, "ScanOut"))
            ok = read_scan_port(stil, &chain->scan_out);
        else if (stil_keyword(stil, "ScanCells"))
            ok = read_scan_cells(stil, chain);
        else
            ok = stil_skip_statement(stil);
    }
    chain->inverted = inversion;
    if (ok && (chain->scan_in == NONE || chain->scan_out == NONE || chain->cells.count == 0))
        return STIL_FAIL(stil, "chain '%.*s' needs ScanIn, ScanOut and ScanCells", QUOTED(name));
    if (ok && length != NONE && length != chain->cells.count)
        return STIL_FAIL(stil, "chain '%.*s' has ScanLength %u but %u cells", QUOTED(name), length,
                         chain->cells.count);
    return ok;
}

/* routine = name "{" statement... "}" */
static bool read_routine(Stil *stil, NameTable *table) {
    Span name;
    if (!stil_name(stil, &name) || !stil_expect(stil, '{'))
        return false;
    uint32_t body = --stil->at;
    if (table)
        names_add(table, keep(stil, name), body);
    else
        PUSH(stil->pattern_blocks, body);
    return stil_skip_statement(stil);
}

static bool read_procedure(Stil *stil) {
    return read_routine(stil, &stil->procedures);
}

static bool read_macro(Stil *stil) {
    return read_routine(stil, &stil->macros);
}

/* block = keyword [name] "{" item... "}" */
static bool read_items(Stil *stil, bool (*read_item)(Stil *)) {
    stil->at += stil_peek(stil)->kind == TOKEN_WORD || stil_peek(stil)->kind == TOKEN_STRING;
    bool ok = stil_expect(stil, '{');
    while (ok && !stil_accept(stil, '}'))
        ok = read_item(stil);
    return ok;
}

static bool read_block(Stil *stil) {
    static const struct {
        const char *keyword;
        bool (*read_item)(Stil *);
    } blocks[] = {{"Signals", read_signal},
                  {"SignalGroups", read_group},
                  {"ScanStructures", read_chain},
                  {"Procedures", read_procedure},
                  {"MacroDefs", read_macro}};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        if (stil_keyword(stil, blocks[i].keyword))
            return read_items(stil, blocks[i].read_item);
    if (stil_keyword(stil, "Include"))
        return STIL_FAIL(stil, "Include is not followed; write the patterns as one file");
    return stil_keyword(stil, "Pattern") ? read_routine(stil, NULL) : stil_skip_statement(stil);
}

/* Flip-flops and black boxes that the file leaves out are simply unknown; a port is a mistake. */
static bool check_ports(Stil *stil) {
    const Circuit *circuit = stil->file->circuit;
    for (uint32_t c = 0; c < circuit->cells.count; c++) {
        const ScanCell *cell = &circuit->cells.at[c];
        if (cell->kind == CELL_INPUT && cell->instance == NONE && !stil->in_chain[c] &&
            names_find(&stil->group_names, cell->name, strlen(cell->name)) == NONE)
            return FAIL_AT(stil->file->error, stil->file->input->path, 0,
                           "Signals lacks '%s', an input of %s", cell->name, circuit->name);
    }
    return true;
}

/* file = "STIL" version (";" | extensions) block... */
static bool read_definitions(Stil *stil) {
    if (!stil_keyword(stil, "STIL"))
        return STIL_FAIL(stil, "expected 'STIL'");
    bool ok = stil_skip_statement(stil);
    while (ok && stil_peek(stil)->kind != TOKEN_END)
        ok = read_block(stil);
    if (ok && stil->pattern_blocks.count == 0)
        return STIL_FAIL(stil, "holds no Pattern block");
    return ok && check_ports(stil);
}

bool stil_read(PatternFile *file) {
    Stil stil = {.file = file,
                 .work_left = LEAST_WORK + (uint64_t)WORK_PER_BYTE * file->input->size,
                 .in_chain = NEW(bool, file->circuit->cells.count)};
    bool ok = stil_tokenize(&stil) && read_definitions(&stil) && stil_play(&stil);
    for (uint32_t i = 0; i < stil.groups.count; i++)
        free(stil.groups.at[i].at);
    for (uint32_t i = 0; i < stil.chains.count; i++)
        free(stil.chains.at[i].cells.at);
    free(stil.tokens.at);
    free(stil.signals.at);
    free(stil.groups.at);
    free(stil.chains.at);
    free(stil.in_chain);
    free(stil.pattern_blocks.at);
    names_free(&stil.group_names);
    names_free(&stil.procedures);
    names_free(&stil.macros);
    return ok;
}
