/* The parts of the Verilog reader. It works in one pass: an expression is evaluated as it is read,
   into one signal for each bit. */
#ifndef LBIST_DESIGN_VERILOG_PARSER_H
#define LBIST_DESIGN_VERILOG_PARSER_H

#include <string.h>

#include "design/read/hierarchy.h"

typedef enum {
    TOKEN_END, /* Of the file, or after an error that leaves no way to go on. */
    TOKEN_NAME,
    TOKEN_ESCAPED, /* A name, without its backslash; never a keyword. */
    TOKEN_NUMBER,
    TOKEN_STRING,
    TOKEN_MARK,
} VerilogTokenKind;

typedef struct {
    VerilogTokenKind kind;
    Span text;
    uint32_t line;
} VerilogToken;

enum { MAX_MACRO_DEPTH = 8 };

/* A place in the text, to which the reader can return. */
typedef struct {
    VerilogToken token;
    const char *at;
    uint32_t line;
    uint32_t macro_depth;
    const char *returns[MAX_MACRO_DEPTH];
} Position;

/* Its bits are in Verilog.pool, the rightmost first. */
typedef struct {
    uint32_t first, width;
    Signal fill;    /* What further bits would be in a wider context. */
    Signal off;     /* While this is true, all bits are z. */
    bool unsized;   /* A constant without a width. */
    bool is_signed; /* So that `fill` is not known. */
} Value;

typedef struct {
    bool directed, is_port, is_signed;
    Direction direction;
} WireInfo;

/* What an always block has done to a net so far. */
typedef struct {
    uint32_t net;
    Signal when, value;
    bool blocking;
} Assigned;

typedef struct {
    uint32_t out, in, control;
} Transistor;

typedef struct {
    Hierarchy *hierarchy;
    Position here;
    bool fatal;
    bool rereading; /* A port list, whose `ifdefs have had their effect. */
    NameTable macro_table;
    Strings macros; /* NULL once undefined; starts with '\n' if it takes arguments. */
    Bytes branches; /* For each open `ifdef, whether a branch was taken. */

    Module *module;
    NameTable wire_table, parameter_table;
    ARRAY(WireInfo) wire_infos;
    ARRAY(Value) parameters; /* Their bits are in parameter_bits. */
    Indices parameter_bits;
    ARRAY(Transistor) transistors;

    LogicNetwork logic; /* This and the pool last for one statement. */
    Indices pool;
    Indices nets; /* Of the instance that is being read. */
    int depth;
    bool in_target;
    ARRAY(Assigned) assigned;
    Indices slots; /* For each net, 1 + its place in `assigned`, or 0. */
} Verilog;

/* Keeps an earlier fatal error. */
void verilog_error(Verilog *verilog, const char *format, ...) PRINTF_LIKE(2);
#define REFUSE(verilog, ...) (verilog_error(verilog, __VA_ARGS__), false)
/* Counts work against the budget, and refuses the file once that is spent. */
bool verilog_spend(Verilog *verilog, uint64_t bits);

void token_next(Verilog *verilog);
void token_complain(Verilog *verilog, const char *wanted);
#define EXPECTED(verilog, wanted) (token_complain(verilog, wanted), false)
bool token_expect(Verilog *verilog, const char *text);
bool token_name(Verilog *verilog, VerilogToken *name);
/* From an opening bracket to after its match. */
bool token_skip_brackets(Verilog *verilog);
bool token_skip_delay(Verilog *verilog);

static inline bool token_is(const Verilog *verilog, const char *text) {
    const VerilogToken *token = &verilog->here.token;
    return *token->text.at == *text && (token->kind == TOKEN_NAME || token->kind == TOKEN_MARK) &&
           span_is(token->text, text);
}

static inline bool token_accept(Verilog *verilog, const char *text) {
    bool found = token_is(verilog, text);
    if (found)
        token_next(verilog);
    return found;
}

static inline bool token_is_name(const Verilog *verilog) {
    return verilog->here.token.kind == TOKEN_NAME || verilog->here.token.kind == TOKEN_ESCAPED;
}

static inline Signal value_bit(const Verilog *verilog, const Value *value, uint32_t bit) {
    return bit < value->width ? verilog->pool.at[value->first + bit] : value->fill;
}

/* An unset value of that width at the end of the pool. */
bool value_new(Verilog *verilog, uint64_t width, Value *value);
/* Refuses a value that would need a sign to reach that width. */
bool value_fits(Verilog *verilog, const Value *value, uint32_t width);
bool value_of_number(Verilog *verilog, Span text, Value *value);
bool value_to_integer(Verilog *verilog, const Value *value, int64_t *number);
/* Whether any bit is 1. */
Signal value_truth(Verilog *verilog, const Value *value);
bool value_unary(Verilog *verilog, Span mark, Value *value);
bool value_binary(Verilog *verilog, Span mark, Value *left, const Value *right);
bool value_choose(Verilog *verilog, Signal select, const Value *if_true, const Value *if_false,
                  Value *result);

/* Counts a level of nesting, which the caller takes back either way. */
bool verilog_descend(Verilog *verilog);
bool verilog_expression(Verilog *verilog, Value *value);
bool verilog_constant(Verilog *verilog, int32_t *number);
/* An optional [LEFT:RIGHT], as the shape of a vector. */
bool verilog_range(Verilog *verilog, Vector *shape);
/* An expression whose bits are all nets. */
bool verilog_target(Verilog *verilog, Value *value);
/* Adds a wire that the module lacks so far, and gives its index. */
uint32_t verilog_add_wire(Verilog *verilog, Vector wire);
/* A net of no name in the source. */
uint32_t verilog_spare_net(Verilog *verilog, const char *kind);
/* A net that carries the signal, with a new cell if need be. */
uint32_t verilog_net_for(Verilog *verilog, Signal signal);
/* Drives the target's nets for good. */
bool verilog_assign(Verilog *verilog, const Value *target, const Value *value, uint32_t line);

bool verilog_declaration_follows(const Verilog *verilog);
/* Each reads a module item up to and with its ';'. */
bool verilog_declaration(Verilog *verilog);
bool verilog_instances(Verilog *verilog);
bool verilog_always(Verilog *verilog);
/* Parameters and ports. A list that only names its ports is left in `ports` for later. */
typedef ARRAY(Position) Positions;
bool verilog_header(Verilog *verilog, Positions *ports);
bool verilog_resolve_ports(Verilog *verilog, const Positions *ports);
/* Turns a module that is the switch-level flip-flop of the ISCAS circuits into a flip-flop. */
void verilog_find_switch_flop(Verilog *verilog);

#endif
