/* Yosys's gate-level cells. The letters in a storage cell's name give each pin's polarity. */
#include <fnmatch.h>
#include <string.h>

#include "design/library/library.h"

#define MUX4(a, b, c, d) "(" a "!S !T|" b "S !T|" c "!S T|" d "S T)"
#define MUX8_LOW "(" MUX4("A ", "B ", "C ", "D ") "!U|" MUX4("E ", "F ", "G ", "H ") "U)"
#define MUX8_HIGH "(" MUX4("I ", "J ", "K ", "L ") "!U|" MUX4("M ", "N ", "O ", "P ") "U)"

/* In a description, a digit after '@' stands for that letter of the name's suffix: '!' for N or 0,
   and nothing for P or 1. */
static const char *const cells[][2] = {
    {"BUF_", "Y=A"},
    {"NOT_", "Y=!A"},
    {"AND_", "Y=A B"},
    {"NAND_", "Y=!(A B)"},
    {"OR_", "Y=A|B"},
    {"NOR_", "Y=!(A|B)"},
    {"XOR_", "Y=A^B"},
    {"XNOR_", "Y=!(A^B)"},
    {"ANDNOT_", "Y=A !B"},
    {"ORNOT_", "Y=A|!B"},
    {"MUX_", "Y=A !S|B S"},
    {"NMUX_", "Y=!(A !S|B S)"},
    {"MUX4_", "Y=" MUX4("A ", "B ", "C ", "D ")},
    {"MUX8_", "Y=" MUX8_LOW},
    {"MUX16_", "Y=" MUX8_LOW "!V|" MUX8_HIGH "V"},
    {"AOI3_", "Y=!(A B|C)"},
    {"OAI3_", "Y=!((A|B) C)"},
    {"AOI4_", "Y=!(A B|C D)"},
    {"OAI4_", "Y=!((A|B)(C|D))"},
    {"TBUF_", "Y=A;off=!E"},
    {"FF_", "Q=IQ;clock=0;next=D"},
    {"DFF_", "Q=IQ;clock=C;next=D"},
    {"DFF_[NP]_", "Q=IQ;clock=@0C;next=D"},
    {"DFFE_[NP][NP]_", "Q=IQ;clock=@0C;next=@1E D|!@1E IQ"},
    {"DFF_[NP][NP][01]_", "Q=IQ;clock=@0C;next=D;clear=@1R !@21;preset=@1R @21"},
    {"DFFE_[NP][NP][01][NP]_", "Q=IQ;clock=@0C;next=@3E D|!@3E IQ;clear=@1R !@21;preset=@1R @21"},
    {"DFFSR_[NP][NP][NP]_", "Q=IQ;clock=@0C;next=D;preset=@1S;clear=@2R"},
    {"DFFSRE_[NP][NP][NP][NP]_", "Q=IQ;clock=@0C;next=@3E D|!@3E IQ;preset=@1S;clear=@2R"},
    {"ALDFF_[NP][NP]_", "Q=IQ;clock=@0C;next=D;clear=@1L !AD;preset=@1L AD"},
    {"ALDFFE_[NP][NP][NP]_", "Q=IQ;clock=@0C;next=@2E D|!@2E IQ;clear=@1L !AD;preset=@1L AD"},
    {"SDFF_[NP][NP][01]_", "Q=IQ;clock=@0C;next=@1R @21|!@1R D"},
    {"SDFFE_[NP][NP][01][NP]_", "Q=IQ;clock=@0C;next=@1R @21|!@1R (@3E D|!@3E IQ)"},
    {"SDFFCE_[NP][NP][01][NP]_", "Q=IQ;clock=@0C;next=@3E (@1R @21|!@1R D)|!@3E IQ"},
    {"DLATCH_[NP]_", "Q=IQ;open=@0E;next=D"},
    {"DLATCH_[NP][NP][01]_", "Q=IQ;open=@0E;next=D;clear=@1R !@21;preset=@1R @21"},
    {"DLATCHSR_[NP][NP][NP]_", "Q=IQ;open=@0E;next=D;preset=@1S;clear=@2R"},
    {"SR_[NP][NP]_", "Q=IQ;open=0;preset=@0S;clear=@1R"},
};

static const char *fill_in(const char *description, const char *letters, Arena *arena) {
    char *text = arena_allocate(arena, strlen(description) + 1), *out = text;
    for (const char *at = description; *at; at++) {
        if (*at != '@')
            *out++ = *at;
        else if (strchr("N0", letters[*++at - '0']))
            *out++ = '!';
    }
    return text;
}

const char *yosys_description(const char *name, Arena *arena) {
    if (strncmp(name, "$_", 2) != 0)
        return NULL;
    for (size_t i = 0; i < COUNT_OF(cells); i++)
        if (!fnmatch(cells[i][0], name + 2, 0))
            return fill_in(cells[i][1], strchr(name + 2, '_') + 1, arena);
    return NULL;
}
