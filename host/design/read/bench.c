/* ISCAS .bench files. A gate or flip-flop is an instance with the name of the net it drives. */
#include <string.h>

#include "design/read/readers.h"

typedef struct {
    const char *name;
    GateKind kind; /* GATE_SOURCE for a flip-flop. */
    uint32_t least, most;
} Keyword;

enum { MANY = NETLIST_MAX_WIDTH - 1 };

static const Keyword keywords[] = {
    {"NAND", GATE_NAND, 1, MANY}, {"NOT", GATE_NOT, 1, 1},      {"AND", GATE_AND, 1, MANY},
    {"OR", GATE_OR, 1, MANY},     {"NOR", GATE_NOR, 1, MANY},   {"DFF", GATE_SOURCE, 1, 1},
    {"XOR", GATE_XOR, 1, MANY},   {"XNOR", GATE_XNOR, 1, MANY}, {"BUFF", GATE_BUF, 1, 1},
    {"BUF", GATE_BUF, 1, 1},      {"INV", GATE_NOT, 1, 1},      {"NXOR", GATE_XNOR, 1, MANY},
    {"GND", GATE_ZERO, 0, 0},     {"VDD", GATE_ONE, 0, 0},      {"VCC", GATE_ONE, 0, 0},
};

typedef struct {
    Netlist *netlist;
    Error *error;
    const char *at;
    uint32_t line;
    Indices operands;
    Indices types[GATE_XNOR + 1]; /* By number of inputs. */
    NameTable outputs;
} Reader;

#define REFUSE(reader, ...)                                                                        \
    FAIL_AT((reader)->error, (reader)->netlist->path, (reader)->line, __VA_ARGS__)

static void skip_blanks(Reader *reader) {
    while (*reader->at && (unsigned char)*reader->at <= ' ' && *reader->at != '\n')
        reader->at++;
}

static bool accept(Reader *reader, char mark) {
    if (*reader->at != mark)
        return false;
    reader->at++;
    skip_blanks(reader);
    return true;
}

static bool expected(Reader *reader, const char *what) {
    Span rest = {reader->at, strcspn(reader->at, "\n")};
    if (!rest.length)
        return REFUSE(reader, "expected %s, but the line ends", what);
    return REFUSE(reader, "expected %s before '%.*s'", what, QUOTED(rest));
}

static bool read_name(Reader *reader, Span *name) {
    static const bool ends[256] = {['('] = 1, [')'] = 1, [','] = 1, ['='] = 1, ['#'] = 1};
    const char *at = reader->at;
    while ((unsigned char)*at > ' ' && !ends[(unsigned char)*at])
        at++;
    *name = (Span){reader->at, (size_t)(at - reader->at)};
    if (name->length > NETLIST_MAX_NAME)
        return REFUSE(reader, "a name is longer than the limit of %d bytes", NETLIST_MAX_NAME);
    reader->at = at;
    skip_blanks(reader);
    return name->length || expected(reader, "a name");
}

/* nets: [NAME {"," NAME}] ")" */
static bool read_nets(Reader *reader) {
    if (accept(reader, ')'))
        return true;
    do {
        Span name;
        if (!read_name(reader, &name))
            return false;
        PUSH(reader->operands, netlist_net(reader->netlist, name.at, name.length));
    } while (accept(reader, ','));
    return accept(reader, ')') || expected(reader, "',' or ')'");
}

/* port: ("INPUT" | "OUTPUT") "(" nets */
static bool read_port(Reader *reader, Span keyword) {
    Netlist *netlist = reader->netlist;
    bool is_input = span_is_any_case(keyword, "INPUT");
    if (!is_input && !span_is_any_case(keyword, "OUTPUT"))
        return REFUSE(reader, "expected INPUT, OUTPUT or 'NET =' before '%.*s('", QUOTED(keyword));
    if (*reader->at == ')')
        return expected(reader, "a name");
    if (!read_nets(reader))
        return false;
    for (uint32_t i = 0; i < reader->operands.count; i++) {
        uint32_t net = reader->operands.at[i], port = netlist->ports.count;
        Terminal terminal = {.name = netlist->nets.at[net],
                             .direction = is_input ? DIRECTION_IN : DIRECTION_OUT};
        if (is_input || names_add(&reader->outputs, terminal.name, port) == port)
            PUSH(netlist->ports, (Port){terminal, net});
    }
    return true;
}

static CellType flop_type(void) {
    CellType type = {.name = "DFF", .kind = TYPE_FLOP};
    cell_add_pin(&type, "Q", DIRECTION_OUT);
    type.pins.at[0].function = SIGNAL_STATE;
    type.next = pin_signal(cell_add_pin(&type, "D", DIRECTION_IN));
    return type;
}

static uint32_t type_for(Reader *reader, const Keyword *keyword, uint32_t inputs) {
    Indices *types = &reader->types[keyword->kind];
    while (types->count <= inputs)
        PUSH(*types, NONE);
    if (types->at[inputs] == NONE) {
        CellType type =
            keyword->kind == GATE_SOURCE
                ? flop_type()
                : cell_primitive(keyword->name, keyword->kind, inputs, &reader->netlist->arena);
        types->at[inputs] = netlist_add_type(reader->netlist, &type);
    }
    return types->at[inputs];
}

/* gate: NAME "=" KEYWORD ["(" nets] */
static bool read_gate(Reader *reader, Span name) {
    Netlist *netlist = reader->netlist;
    uint32_t net = netlist_net(netlist, name.at, name.length);
    Span word;
    if (!read_name(reader, &word))
        return false;
    const Keyword *keyword = keywords;
    while (!span_is_any_case(word, keyword->name))
        if (++keyword == keywords + COUNT_OF(keywords))
            return REFUSE(reader, "unknown gate '%.*s' drives net %.*s", QUOTED(word),
                          QUOTED(name));
    if (accept(reader, '(') && !read_nets(reader))
        return false;
    uint32_t inputs = reader->operands.count;
    if (inputs < keyword->least || inputs > keyword->most)
        return REFUSE(reader, "the %s that drives net %.*s has %u inputs; the %s is %u",
                      keyword->name, QUOTED(name), inputs, inputs ? "most" : "least",
                      inputs ? keyword->most : keyword->least);
    uint32_t type = type_for(reader, keyword, inputs);
    uint32_t *nets = netlist_add_instance(netlist, netlist->nets.at[net], type, reader->line);
    nets[0] = net;
    for (uint32_t i = 0; i < inputs; i++)
        nets[i + 1] = reader->operands.at[i];
    return true;
}

static bool at_line_end(const Reader *reader) {
    return !*reader->at || *reader->at == '\n' || *reader->at == '#';
}

/* line: [(port | gate) [";"]] ["#" comment] */
static bool read_line(Reader *reader) {
    const Netlist *netlist = reader->netlist;
    skip_blanks(reader);
    if (at_line_end(reader))
        return true;
    Span name;
    reader->operands.count = 0;
    if (!read_name(reader, &name))
        return false;
    bool ok = accept(reader, '=')   ? read_gate(reader, name)
              : accept(reader, '(') ? read_port(reader, name)
                                    : expected(reader, "'=' or '('");
    accept(reader, ';');
    return ok && (at_line_end(reader) || expected(reader, "the end of the line")) &&
           size_within_limits(netlist->path, netlist->nets.count, netlist->instances.count,
                              netlist->pins.count, reader->error);
}

bool bench_read(const Input *input, Netlist *netlist, Error *error) {
    Reader reader = {.netlist = netlist, .error = error, .at = input->bytes};
    bool ok = true;
    while (ok && *reader.at) {
        reader.line++;
        ok = read_line(&reader);
        reader.at = strchrnul(reader.at, '\n');
        reader.at += *reader.at == '\n';
    }
    for (size_t i = 0; i < COUNT_OF(reader.types); i++)
        free(reader.types[i].at);
    free(reader.operands.at);
    names_free(&reader.outputs);
    return ok;
}
