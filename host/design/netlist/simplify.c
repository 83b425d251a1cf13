/* Finds read-once forms: two variables that a truth table sees only through one AND or XOR are
   merged, until one is left. */
#include "design/netlist/logic.h"

enum { MAX_ROWS = 1 << LOGIC_MAX_TABLE_LEAVES };

typedef struct {
    LogicNetwork *logic;
    uint32_t count, rows;
    Signal variables[LOGIC_MAX_TABLE_LEAVES]; /* SIGNAL_FALSE once the table ignores it. */
    bool table[MAX_ROWS];
} Table;

/* The signal's values in 64 rows of the table. */
static uint64_t column(const Cone *cone, const uint64_t *terms, Signal signal, uint32_t first_row) {
    static const uint64_t low[] = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
                                   0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000};
    uint32_t at = cone_position(cone, signal);
    uint64_t bits = signal_term(signal) != NONE ? terms[at]
                    : at < COUNT_OF(low)        ? low[at]
                                                : -(uint64_t)(first_row >> at & 1);
    return bits ^ -(uint64_t)(signal & 1);
}

static void tabulate(Table *table, const Cone *cone, Signal root) {
    const LogicNetwork *logic = table->logic;
    uint64_t *terms = NEW(uint64_t, cone->terms.count);
    for (uint32_t first_row = 0; first_row < table->rows; first_row += 64) {
        for (uint32_t i = 0; i < cone->terms.count; i++) {
            Term term = logic->terms.at[signal_term(cone->terms.at[i])];
            terms[i] = term.is_xor ? 0 : UINT64_MAX;
            for (uint32_t k = 0; k < term.count; k++) {
                uint64_t bits = column(cone, terms, logic->operands.at[term.first + k], first_row);
                terms[i] = term.is_xor ? terms[i] ^ bits : terms[i] & bits;
            }
        }
        uint64_t bits = column(cone, terms, root, first_row);
        for (uint32_t row = 0; row < 64; row++)
            table->table[first_row + row] = bits >> row & 1;
    }
    free(terms);
}

/* Whether the table is the same where the variables in `mask` are `a` and where they are `b`. */
static bool same_cofactors(const Table *table, uint32_t mask, uint32_t a, uint32_t b) {
    for (uint32_t row = 0; row < table->rows; row++)
        if (!(row & mask) && table->table[row | a] != table->table[row | b])
            return false;
    return true;
}

/* One term for both, which takes in the operands of a term of its own kind. */
static Signal join(LogicNetwork *logic, bool is_xor, Signal a, Signal b) {
    Signal operands[LOGIC_MAX_TABLE_LEAVES], parts[] = {a, b};
    uint32_t count = 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        uint32_t index = signal_term(parts[i]);
        if (index == NONE || parts[i] & 1 || logic->terms.at[index].is_xor != is_xor) {
            operands[count++] = parts[i];
            continue;
        }
        for (uint32_t k = 0; k < logic->terms.at[index].count; k++)
            operands[count++] = logic->operands.at[logic->terms.at[index].first + k];
    }
    return logic_term(logic, is_xor, operands, count);
}

static bool merge(Table *table, uint32_t i, uint32_t k) {
    uint32_t x = 1u << i, y = 1u << k, both = x | y, one = x, zero = 0;
    bool is_xor = same_cofactors(table, both, 0, both) && same_cofactors(table, both, x, y);
    if (!is_xor) {
        const uint32_t corners[] = {both, x, y, 0};
        size_t corner = 0;
        for (; corner < COUNT_OF(corners); corner++) {
            one = corners[corner];
            zero = one ^ both;
            if (same_cofactors(table, both, zero, zero ^ x) &&
                same_cofactors(table, both, zero, zero ^ y))
                break;
        }
        if (corner == COUNT_OF(corners))
            return false;
    }
    table->variables[i] = join(table->logic, is_xor, table->variables[i] ^ (!is_xor && !(one & x)),
                               table->variables[k] ^ (!is_xor && !(one & y)));
    table->variables[k] = SIGNAL_FALSE;
    for (uint32_t row = 0; row < table->rows; row++) {
        if (row & both)
            continue;
        bool low = table->table[row | zero], high = table->table[row | one];
        table->table[row] = table->table[row | y] = low;
        table->table[row | x] = table->table[row | both] = high;
    }
    return true;
}

static bool merge_any(Table *table) {
    for (uint32_t i = 0; i < table->count; i++)
        for (uint32_t k = i + 1; k < table->count; k++)
            if (table->variables[i] && table->variables[k] && merge(table, i, k))
                return true;
    return false;
}

static Signal read_once(LogicNetwork *logic, const Cone *cone, Signal root) {
    Table table = {.logic = logic, .count = cone->leaves.count, .rows = 1u << cone->leaves.count};
    tabulate(&table, cone, root);
    uint32_t left = 0;
    for (uint32_t i = 0; i < table.count; i++) {
        if (!same_cofactors(&table, 1u << i, 0, 1u << i)) {
            table.variables[i] = cone->leaves.at[i];
            left++;
        }
    }
    for (; left > 1; left--)
        if (!merge_any(&table))
            return root;
    Signal result = table.table[0];
    for (uint32_t i = 0; i < table.count; i++)
        result ^= table.variables[i];
    return result;
}

Signal logic_simplify(LogicNetwork *logic, Signal root) {
    if (signal_term(root) == NONE)
        return root;
    Cone cone = logic_cone(logic, root);
    if (cone.leaves.count <= LOGIC_MAX_TABLE_LEAVES)
        root = read_once(logic, &cone, root);
    cone_free(&cone);
    return root;
}
