/* Numbers and operators. Arithmetic is for constants only. */
#include <ctype.h>

#include "design/verilog/parser.h"

enum { INTEGER_BITS = 32 };

bool value_new(Verilog *verilog, uint64_t width, Value *value) {
    if (!width || width > NETLIST_MAX_WIDTH)
        return REFUSE(verilog, "a width must be from 1 to %d bits", NETLIST_MAX_WIDTH);
    *value = (Value){.first = verilog->pool.count, .width = (uint32_t)width};
    RESERVE(verilog->pool, verilog->pool.count + width);
    verilog->pool.count += value->width;
    return verilog_spend(verilog, width);
}

static void set_bit(Verilog *verilog, Value *value, uint32_t bit, Signal signal) {
    *(bit < value->width ? &verilog->pool.at[value->first + bit] : &value->fill) = signal;
}

bool value_fits(Verilog *verilog, const Value *value, uint32_t width) {
    return !value->is_signed || value->width >= width ||
           REFUSE(verilog, "a signed value of %u bits is used as %u bits; write the extension out",
                  value->width, width);
}

static bool value_of_integer(Verilog *verilog, int64_t number, Value *value) {
    if (number < INT32_MIN || number > UINT32_MAX)
        return REFUSE(verilog, "a constant without a width needs more than 32 bits");
    if (!value_new(verilog, INTEGER_BITS, value))
        return false;
    for (uint32_t bit = 0; bit <= INTEGER_BITS; bit++)
        set_bit(verilog, value, bit, (uint64_t)number >> bit & 1);
    value->unsized = true;
    return true;
}

bool value_to_integer(Verilog *verilog, const Value *value, int64_t *number) {
    Signal sign = value->unsized && value->fill == SIGNAL_TRUE;
    uint64_t bits = -(uint64_t)sign;
    for (uint32_t bit = value->width; bit--;) {
        Signal signal = value_bit(verilog, value, bit);
        if (signal > SIGNAL_TRUE)
            return REFUSE(verilog, "arithmetic and indices must be constant in a gate-level "
                                   "netlist; synthesize the design first");
        if (bit >= INTEGER_BITS - 1 && signal != sign)
            return REFUSE(verilog, "a constant is too large");
        bits = bits << 1 | signal;
    }
    *number = (int64_t)bits;
    return true;
}

static int64_t decimal(Span text) {
    int64_t number = 0;
    for (size_t i = 0; i < text.length; i++) {
        if (isdigit((unsigned char)text.at[i]) && number <= UINT32_MAX)
            number = number * 10 + text.at[i] - '0';
        else if (!strchr("_ \t", text.at[i]))
            return -1;
    }
    return number;
}

static void multiply_by_ten_and_add(Verilog *verilog, Value *value, uint32_t carry) {
    Signal *bits = verilog->pool.at + value->first;
    for (uint32_t bit = 0; bit < value->width; bit++, carry >>= 1) {
        carry += bits[bit] * 10;
        bits[bit] = carry & 1;
    }
}

static bool read_decimal_digits(Verilog *verilog, Span digits, Value *value) {
    memset(verilog->pool.at + value->first, 0, value->width * sizeof(Signal));
    for (size_t i = 0; i < digits.length; i++) {
        if (isdigit((unsigned char)digits.at[i]) && verilog_spend(verilog, value->width / 8))
            multiply_by_ten_and_add(verilog, value, (uint32_t)(digits.at[i] - '0'));
        else if (digits.at[i] != '_')
            return false;
    }
    return true;
}

static Signal unknown_bit(Verilog *verilog, int digit) {
    uint32_t net = verilog_spare_net(verilog, "x");
    if (digit == 'x')
        PUSH(verilog->module->x_constants, (XConstant){net, verilog->here.token.line});
    return net_signal(net);
}

/* Each x or z becomes a net that nothing drives. The leftmost, if it is one, fills the rest. */
static bool read_digits(Verilog *verilog, Span digits, uint32_t digit_bits, Value *value) {
    static const char hexadecimal[] = "0123456789abcdef";
    uint32_t bit = 0;
    bool unknown = false;
    int leftmost = 0;
    for (size_t i = digits.length; i--;) {
        int digit = tolower((unsigned char)digits.at[i]);
        if (digit == '_')
            continue;
        const char *found = strchr(hexadecimal, digit);
        unknown = strchr("xz?", leftmost = digit);
        if (!unknown && (!found || (found - hexadecimal) >> digit_bits))
            return false;
        for (uint32_t k = 0; k < digit_bits && bit < value->width; k++)
            set_bit(verilog, value, bit++,
                    unknown ? unknown_bit(verilog, digit) : (Signal)(found - hexadecimal) >> k & 1);
    }
    while (bit < value->width)
        set_bit(verilog, value, bit++, unknown ? unknown_bit(verilog, leftmost) : SIGNAL_FALSE);
    if (strspn(digits.at, "zZ?_") >= digits.length)
        value->off = SIGNAL_TRUE;
    return true;
}

/* based: [SIZE] "'" ["s"] BASE DIGITS | "'0" | "'1" */
static bool read_based(Verilog *verilog, Span text, const char *quote, Value *value) {
    const char *end = text.at + text.length,
               *base = quote + 1 + (quote + 1 < end && tolower((unsigned char)quote[1]) == 's');
    if (span_is_one_of(text, "'0 '1"))
        return value_of_integer(verilog, '0' - quote[1], value);
    int64_t size =
        quote == text.at ? INTEGER_BITS : decimal((Span){text.at, (size_t)(quote - text.at)});
    const char *kind = base + 1 < end ? strchr("bodh", tolower((unsigned char)*base)) : NULL;
    const char *first = kind ? base + 1 + strspn(base + 1, " \t") : end;
    if (size < 0 || first >= end)
        return REFUSE(verilog, "'%.*s' is not a number", QUOTED(text));
    if (!value_new(verilog, (uint64_t)size, value))
        return false;
    Span digits = {first, (size_t)(end - first)};
    bool in_decimal = *kind == 'd' && !span_is_one_of(digits, "x X z Z");
    if (in_decimal ? !read_decimal_digits(verilog, digits, value)
                   : !read_digits(verilog, digits,
                                  *kind == 'b'   ? 1
                                  : *kind == 'o' ? 3
                                                 : 4,
                                  value))
        return REFUSE(verilog, "'%.*s' is not a number", QUOTED(text));
    value->unsized = quote == text.at;
    value->is_signed = base > quote + 1 && value_bit(verilog, value, value->width - 1);
    return true;
}

bool value_of_number(Verilog *verilog, Span text, Value *value) {
    const char *quote = memchr(text.at, '\'', text.length);
    if (quote)
        return read_based(verilog, text, quote, value);
    int64_t number = decimal(text);
    return number < 0 ? REFUSE(verilog, "'%.*s' is not a whole number of 32 bits", QUOTED(text))
                      : value_of_integer(verilog, number, value);
}

static Signal reduce(Verilog *verilog, const Value *value, char mark) {
    Signal *bits = NEW(Signal, value->width), flip = mark == '|';
    for (uint32_t bit = 0; bit < value->width; bit++)
        bits[bit] = value_bit(verilog, value, bit) ^ flip;
    Signal result = logic_term(&verilog->logic, mark == '^', bits, value->width) ^ flip;
    free(bits);
    return result;
}

Signal value_truth(Verilog *verilog, const Value *value) {
    return reduce(verilog, value, '|');
}

static bool single_bit(Verilog *verilog, Signal signal, Value *value) {
    if (!value_new(verilog, 1, value))
        return false;
    set_bit(verilog, value, 0, signal);
    return true;
}

bool value_unary(Verilog *verilog, Span mark, Value *value) {
    int64_t number;
    if (span_is_one_of(mark, "+ -"))
        return value_to_integer(verilog, value, &number) &&
               value_of_integer(verilog, *mark.at == '-' ? -number : number, value);
    if (span_is(mark, "!"))
        return single_bit(verilog, value_truth(verilog, value) ^ 1, value);
    if (!span_is(mark, "~"))
        return single_bit(
            verilog, reduce(verilog, value, mark.at[*mark.at == '~']) ^ (mark.length == 2), value);
    for (uint32_t bit = 0; bit <= value->width; bit++)
        set_bit(verilog, value, bit, value_bit(verilog, value, bit) ^ 1);
    value->off = SIGNAL_FALSE;
    return verilog_spend(verilog, value->width);
}

static bool common_value(Verilog *verilog, const Value *a, const Value *b, Value *result) {
    uint32_t width = MAX(a->width, b->width);
    bool is_signed = a->is_signed || b->is_signed, unsized = a->unsized || b->unsized;
    if (!value_fits(verilog, a, width) || !value_fits(verilog, b, width) ||
        !value_new(verilog, width, result))
        return false;
    result->is_signed = is_signed;
    result->unsized = unsized;
    return true;
}

static bool bitwise(Verilog *verilog, char mark, bool inverted, Value *left, const Value *right) {
    Value result;
    if (!common_value(verilog, left, right, &result))
        return false;
    for (uint32_t bit = 0; bit <= result.width; bit++) {
        Signal a = value_bit(verilog, left, bit), b = value_bit(verilog, right, bit);
        Signal signal = (mark == '&'   ? logic_and
                         : mark == '|' ? logic_or
                                       : logic_xor)(&verilog->logic, a, b);
        set_bit(verilog, &result, bit, signal ^ inverted);
    }
    *left = result;
    return true;
}

static bool arithmetic(Verilog *verilog, Span mark, Value *left, const Value *right) {
    int64_t a, b;
    if (!value_to_integer(verilog, left, &a) || !value_to_integer(verilog, right, &b))
        return false;
    if (span_is_one_of(mark, "< > <= >="))
        return single_bit(verilog, a == b ? mark.length == 2 : (a < b) == (*mark.at == '<'), left);
    char sign = *mark.at;
    if (sign == '+' || sign == '-' || sign == '*')
        return value_of_integer(verilog, sign == '+' ? a + b : sign == '-' ? a - b : a * b, left);
    if ((sign == '/' || sign == '%') && b)
        return value_of_integer(verilog, sign == '/' ? a / b : a % b, left);
    if ((sign == '<' || sign == '>') && a >= 0 && b >= 0 && b < INTEGER_BITS)
        return value_of_integer(verilog, sign == '<' ? a << b : a >> b, left);
    return REFUSE(verilog, "cannot work out %lld %.*s %lld", (long long)a, QUOTED(mark),
                  (long long)b);
}

bool value_binary(Verilog *verilog, Span mark, Value *left, const Value *right) {
    if (span_is_one_of(mark, "& | ^ ~^ ^~"))
        return bitwise(verilog, mark.at[*mark.at == '~'], mark.length == 2, left, right);
    if (span_is_one_of(mark, "&& ||")) {
        Signal a = value_truth(verilog, left), b = value_truth(verilog, right);
        return single_bit(verilog, (*mark.at == '&' ? logic_and : logic_or)(&verilog->logic, a, b),
                          left);
    }
    if (span_is_one_of(mark, "== != === !=="))
        return bitwise(verilog, '^', false, left, right) &&
               single_bit(verilog, value_truth(verilog, left) ^ (*mark.at == '='), left);
    return arithmetic(verilog, mark, left, right);
}

bool value_choose(Verilog *verilog, Signal select, const Value *if_true, const Value *if_false,
                  Value *result) {
    if (!common_value(verilog, if_true, if_false, result))
        return false;
    const Value *sides[] = {if_false, if_true};
    Signal offs[2];
    for (int i = 0; i < 2; i++) /* A narrow z is padded with zeros, so it does not float. */
        offs[i] = sides[i]->width == result->width || sides[i]->unsized || sides[!i]->unsized
                      ? sides[i]->off
                      : SIGNAL_FALSE;
    result->off = logic_choose(&verilog->logic, select, offs[1], offs[0]);
    for (uint32_t bit = 0; bit <= result->width; bit++)
        set_bit(verilog, result, bit,
                logic_choose(&verilog->logic, select,
                             value_bit(verilog, sides[offs[1] != SIGNAL_TRUE], bit),
                             value_bit(verilog, sides[offs[0] == SIGNAL_TRUE], bit)));
    return true;
}
