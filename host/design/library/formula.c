#include "design/library/formula.h"

#include <string.h>

#include "design/netlist/netlist.h"

typedef struct {
    const char *at, *end;
    LogicNetwork *logic;
    NameLookup *lookup;
    void *context;
    int depth;
    bool failed;
} Formula;

static bool is_blank(char c) {
    return (unsigned char)c <= ' ' || c == '\\' || c == '"';
}

static char peek(Formula *formula) {
    while (formula->at < formula->end && is_blank(*formula->at))
        formula->at++;
    if (formula->failed || formula->at == formula->end)
        return '\0';
    return *formula->at;
}

static bool accept(Formula *formula, const char *marks) {
    char next = peek(formula);
    bool found = next && strchr(marks, next);
    formula->at += found;
    return found;
}

static Signal fail(Formula *formula) {
    formula->failed = true;
    return SIGNAL_FALSE;
}

static Signal sum(Formula *formula);

/* atom: "(" sum ")" | "0" | "1" | NAME */
static Signal atom(Formula *formula) {
    if (accept(formula, "(")) {
        if (++formula->depth > NETLIST_MAX_NESTING)
            return fail(formula);
        Signal inside = sum(formula);
        formula->depth--;
        return accept(formula, ")") ? inside : fail(formula);
    }
    Span name = {formula->at, 0};
    while (formula->at < formula->end && !is_blank(*formula->at) &&
           !strchr("()!'&*+|^~", *formula->at))
        formula->at++;
    name.length = (size_t)(formula->at - name.at);
    if (span_is(name, "0") || span_is(name, "1"))
        return *name.at == '1';
    Signal signal = name.length ? formula->lookup(formula->context, name) : NONE;
    return signal == NONE ? fail(formula) : signal;
}

/* factor: {"!"} atom {"'"} */
static Signal factor(Formula *formula) {
    Signal inversion = 0;
    while (accept(formula, "!~"))
        inversion ^= 1;
    Signal value = atom(formula) ^ inversion;
    while (accept(formula, "'"))
        value ^= 1;
    return value;
}

/* parity: factor {"^" factor}. In Liberty it binds more tightly than AND. */
static Signal parity(Formula *formula) {
    Signal value = factor(formula);
    while (accept(formula, "^"))
        value = logic_xor(formula->logic, value, factor(formula));
    return value;
}

static Signal finish_and(Formula *formula, Indices *operands) {
    Signal value = logic_term(formula->logic, false, operands->at, operands->count);
    free(operands->at);
    return value;
}

/* product: parity {["&" | "*"] parity} */
static Signal product(Formula *formula) {
    Indices operands = {0};
    do
        PUSH(operands, parity(formula));
    while (accept(formula, "&*") || (peek(formula) && !strchr(")+|", peek(formula))));
    return finish_and(formula, &operands);
}

/* sum: product {("|" | "+") product} */
static Signal sum(Formula *formula) {
    Indices operands = {0};
    do
        PUSH(operands, product(formula) ^ 1);
    while (accept(formula, "|+"));
    return finish_and(formula, &operands) ^ 1;
}

Signal formula_parse(Span text, LogicNetwork *logic, NameLookup *lookup, void *context) {
    Formula formula = {text.at, text.at + text.length, logic, lookup, context, 0, false};
    Signal value = sum(&formula);
    return peek(&formula) || formula.failed ? NONE : value;
}
