/* Writes patterns as STIL, in the procedures that scan test generators commonly use. */
#include <string.h>

#include "pattern/stil.h"

typedef struct {
    FILE *out;
    const Circuit *circuit;
    const Patterns *patterns;
    PatternFile names;
    Indices inputs, outputs; /* The ports that are in no chain. */
    ARRAY(Indices) chains;
    uint32_t longest;
    bool shifts;
} Writer;

/* Launch on shift needs the very chains of the chip, wrappers included. */
static void follow_chains(Writer *writer, const uint32_t *shift_source) {
    uint32_t count = writer->circuit->cells.count;
    uint32_t *next = memset(NEW(uint32_t, count), 0xff, count * sizeof(uint32_t));
    for (uint32_t c = 0; c < count; c++)
        if (shift_source[c] != NONE)
            next[shift_source[c]] = c;
    for (uint32_t head = 0; head < count; head++) {
        if (shift_source[head] != NONE)
            continue;
        Indices chain = {0};
        for (uint32_t c = head; c != NONE; c = next[c])
            PUSH(chain, c);
        writer->longest = MAX(writer->longest, chain.count);
        PUSH(writer->chains, chain);
    }
    free(next);
}

/* Otherwise the flip-flops form one chain. Without any, the outputs do, so that each pattern still
   starts with a load. */
static void make_chain(Writer *writer) {
    const Circuit *circuit = writer->circuit;
    Indices chain = {0};
    for (uint32_t c = 0; c < circuit->cells.count; c++) {
        CellKind kind = circuit->cells.at[c].kind;
        Indices *list = kind == CELL_FLOP    ? &chain
                        : kind == CELL_INPUT ? &writer->inputs
                                             : &writer->outputs;
        PUSH(*list, c);
    }
    if (chain.count == 0) {
        chain = writer->outputs;
        writer->outputs = (Indices){0};
    }
    writer->longest = chain.count;
    if (chain.count)
        PUSH(writer->chains, chain);
}

static void write_port(const Writer *writer, uint32_t cell) {
    const char *name = writer->circuit->cells.at[cell].name;
    uint32_t twin = names_find(&writer->names.loaded, name, strlen(name));
    bool hidden = twin != NONE && twin != cell && writer->circuit->cells.at[twin].kind != CELL_FLOP;
    fprintf(writer->out, "\"%s%s\"", name, hidden ? STIL_OUTPUT_SUFFIX : "");
}

static void write_group(const Writer *writer, const char *name, const char *scan_port,
                        const Indices *ports) {
    uint32_t chains = scan_port ? writer->chains.count : 0, count = ports ? ports->count : 0;
    if (chains + count == 0)
        return;
    fprintf(writer->out, "   \"%s\" = '", name);
    for (uint32_t i = 0; i < chains + count; i++) {
        fputs(i == 0 ? "" : i % 6 ? " + " : " +\n      ", writer->out);
        if (i < chains)
            fprintf(writer->out, "\"lbist_%s%u\"", scan_port, i);
        else
            write_port(writer, ports->at[i - chains]);
    }
    fputs("';\n", writer->out);
}

static void write_signals(const Writer *writer) {
    FILE *out = writer->out;
    fputs("STIL 1.0;\n\nSignals {\n   \"lbist_clock\" In;\n   \"lbist_se\" In;\n", out);
    for (uint32_t i = 0; i < writer->chains.count; i++)
        fprintf(out, "   \"lbist_si%u\" In { ScanIn; }\n   \"lbist_so%u\" Out { ScanOut; }\n", i,
                i);
    for (uint32_t i = 0; i < writer->inputs.count + writer->outputs.count; i++) {
        bool input = i < writer->inputs.count;
        fputs("   ", out);
        write_port(writer,
                   input ? writer->inputs.at[i] : writer->outputs.at[i - writer->inputs.count]);
        fputs(input ? " In;\n" : " Out;\n", out);
    }
    fputs("}\n\nSignalGroups {\n", out);
    write_group(writer, "_si", "si", NULL);
    write_group(writer, "_so", "so", NULL);
    write_group(writer, "_pi", NULL, &writer->inputs);
    write_group(writer, "_po", NULL, &writer->outputs);
    write_group(writer, "_in", "si", &writer->inputs);
    write_group(writer, "_out", "so", &writer->outputs);
    fputs("}\n\n"
          "Timing {\n"
          "   WaveformTable \"_default_WFT_\" {\n"
          "      Period '100ns';\n"
          "      Waveforms {\n"
          "         \"lbist_clock\" { 0 { '0ns' D; } P { '0ns' D; '45ns' U; '55ns' D; } }\n"
          "         \"lbist_se\" { 01 { '0ns' D/U; } }\n"
          "         \"_in\" { 01N { '0ns' D/U/N; } }\n"
          "         \"_out\" { LHX { '0ns' X; '40ns' L/H/X; } }\n"
          "      }\n"
          "   }\n"
          "}\n\n",
          out);
}

/* A flip-flop goes by its instance, unless that name would lead to another cell. */
static void write_scan_cell(Writer *writer, uint32_t c) {
    const ScanCell *cell = &writer->circuit->cells.at[c];
    const char *name = cell->name;
    if (cell->kind == CELL_FLOP && cell->instance != NONE) {
        const char *path =
            dotted_name(&writer->names, writer->circuit->instances.at[cell->instance]);
        if (!strchr(path, '"') && find_flop(&writer->names, (Span){path, strlen(path)}) == c)
            name = path;
    }
    static const char *const pins[] = {
        [CELL_INPUT] = "IN", [CELL_OUTPUT] = "OUT", [CELL_FLOP] = "SI"};
    fprintf(writer->out, "\n         \"TOP.%s.%s\"", name, pins[cell->kind]);
}

static void write_chains(Writer *writer) {
    fputs("ScanStructures {\n", writer->out);
    for (uint32_t i = 0; i < writer->chains.count; i++) {
        const Indices *cells = &writer->chains.at[i];
        fprintf(writer->out,
                "   ScanChain \"%u\" {\n      ScanLength %u;\n      ScanIn \"lbist_si%u\";\n"
                "      ScanOut \"lbist_so%u\";\n      ScanInversion 0;\n      ScanCells",
                i, cells->count, i, i);
        for (uint32_t position = 0; position < cells->count; position++)
            write_scan_cell(writer, cells->at[position]);
        fputs(";\n      ScanMasterClock \"lbist_clock\";\n   }\n", writer->out);
    }
    fputs("}\n\n", writer->out);
}

static void write_procedure(const Writer *writer, const char *name, int scan_enable) {
    fprintf(writer->out,
            "   \"%s\" {\n      W \"_default_WFT_\";\n"
            "      C { \"lbist_clock\"=0; \"lbist_se\"=%d; \"_in\"=\\r%u N; \"_out\"=\\r%u X; }\n",
            name, scan_enable, writer->chains.count + writer->inputs.count,
            writer->chains.count + writer->outputs.count);
}

static void write_procedures(const Writer *writer) {
    FILE *out = writer->out;
    uint32_t chains = writer->chains.count;
    fputs("PatternBurst \"_burst_\" {\n   PatList { \"_pattern_\"; }\n}\n\n"
          "PatternExec {\n   PatternBurst \"_burst_\";\n}\n\nProcedures {\n",
          out);
    write_procedure(writer, "load_unload", 1);
    fprintf(out,
            "      Shift { V { \"_si\"=\\r%u #; \"_so\"=\\r%u #; \"lbist_clock\"=P; } }\n   }\n",
            chains, chains);
    if (writer->shifts) {
        write_procedure(writer, "launch", 1);
        fprintf(out, "      V { \"_si\"=\\r%u #; \"lbist_clock\"=P; }\n   }\n", chains);
    }
    write_procedure(writer, "capture", 0);
    fputs("      V {", out);
    if (writer->inputs.count)
        fprintf(out, " \"_pi\"=\\r%u #;", writer->inputs.count);
    if (writer->outputs.count)
        fprintf(out, " \"_po\"=\\r%u #;", writer->outputs.count);
    fputs(" \"lbist_clock\"=P; }\n   }\n}\n\n", out);
}

static void write_value(const Writer *writer, uint32_t pattern, PatternWord word, uint32_t cell) {
    Logic value = cell == NONE ? LOGIC_X : patterns_get(writer->patterns, pattern, word, cell);
    fputc_unlocked((word == WORD_RESPONSE ? "LHX" : "01N")[value], writer->out);
}

/* Short chains are padded before a load and after an unload. */
static void write_scan_data(const Writer *writer, uint32_t pattern, PatternWord word) {
    for (uint32_t i = 0; i < writer->chains.count; i++) {
        const Indices *cells = &writer->chains.at[i];
        uint32_t last = (word == WORD_LOAD ? writer->longest : cells->count) - 1;
        fprintf(writer->out, "      \"lbist_%s%u\"=", word == WORD_LOAD ? "si" : "so", i);
        for (uint32_t clock = 0; clock < writer->longest; clock++)
            write_value(writer, pattern, word,
                        last - clock < cells->count ? cells->at[last - clock] : NONE);
        fputs(";\n", writer->out);
    }
}

static void write_ports(const Writer *writer, uint32_t pattern, PatternWord word) {
    const Indices *ports = word == WORD_RESPONSE ? &writer->outputs : &writer->inputs;
    if (ports->count == 0)
        return;
    fputs(word == WORD_RESPONSE ? " \"_po\"=" : " \"_pi\"=", writer->out);
    for (uint32_t i = 0; i < ports->count; i++)
        write_value(writer, pattern, word, ports->at[i]);
    fputc(';', writer->out);
}

static void write_cycles(const Writer *writer, uint32_t pattern, uint32_t captures) {
    if (writer->shifts) {
        fputs("   Call \"launch\" { \"_si\"=", writer->out);
        for (uint32_t i = 0; i < writer->chains.count; i++)
            write_value(writer, pattern, WORD_LAUNCH, writer->chains.at[i].at[0]);
        fputs("; }\n", writer->out);
    }
    bool changes = captures > 1 && patterns_state(writer->patterns, pattern, WORD_LAUNCH);
    for (uint32_t cycle = 1; cycle <= captures; cycle++) {
        fputs("   Call \"capture\" {", writer->out);
        write_ports(writer, pattern, changes && cycle == captures ? WORD_LAUNCH : WORD_LOAD);
        if (cycle == captures)
            write_ports(writer, pattern, WORD_RESPONSE);
        fputs(" }\n", writer->out);
    }
}

static void write_patterns(const Writer *writer, uint32_t captures) {
    uint32_t count = writer->patterns->count;
    fputs("Pattern \"_pattern_\" {\n   W \"_default_WFT_\";\n"
          "   C { \"lbist_clock\"=0; \"lbist_se\"=0; }\n",
          writer->out);
    for (uint32_t p = 0; count > 0 && p <= count; p++) {
        fprintf(writer->out, "   \"%s %u\": Call \"load_unload\" {\n",
                p < count ? "pattern" : "end", MIN(p, count - 1));
        if (p > 0)
            write_scan_data(writer, p - 1, WORD_RESPONSE);
        if (p < count)
            write_scan_data(writer, p, WORD_LOAD);
        fputs("   }\n", writer->out);
        if (p < count)
            write_cycles(writer, p, captures);
    }
    fputs("}\n", writer->out);
}

static bool check_names(const Circuit *circuit, Error *error) {
    static const char *const groups[] = {"_si", "_so", "_pi", "_po", "_in", "_out"};
    for (uint32_t c = 0; c < circuit->cells.count; c++) {
        const char *name = circuit->cells.at[c].name;
        bool taken = strncmp(name, "lbist_s", 7) == 0 || strcmp(name, "lbist_clock") == 0;
        for (size_t i = 0; i < COUNT_OF(groups); i++)
            taken |= strcmp(name, groups[i]) == 0;
        if (strchr(name, '"') || (taken && circuit->cells.at[c].kind != CELL_FLOP))
            return FAIL(error, "the name '%s' cannot stand in this STIL file; write .pat", name);
    }
    return true;
}

bool stil_write(FILE *out, const Circuit *circuit, const Patterns *patterns,
                uint32_t capture_clocks, const uint32_t *shift_source, Error *error) {
    if (!check_names(circuit, error))
        return false;
    Writer writer = {out, circuit, patterns, {.circuit = circuit}, .shifts = shift_source != NULL};
    pattern_file_open(&writer.names);
    if (shift_source)
        follow_chains(&writer, shift_source);
    else
        make_chain(&writer);
    write_signals(&writer);
    write_chains(&writer);
    write_procedures(&writer);
    write_patterns(&writer, MAX(capture_clocks, 1));
    pattern_file_close(&writer.names);
    for (uint32_t i = 0; i < writer.chains.count; i++)
        free(writer.chains.at[i].at);
    free(writer.chains.at);
    free(writer.inputs.at);
    free(writer.outputs.at);
    return true;
}
