#include "report/html.h"

#include <inttypes.h>
#include <stdbool.h>
#include <string.h>

/* The bytes of the printable character that starts here, or 0. */
static size_t character_bytes(const unsigned char *text) {
    static const uint32_t least[] = {0, 0, 0xa0, 0x800, 0x10000};
    if (*text < 0x80)
        return *text >= ' ' && *text != 0x7f;
    size_t size = *text >= 0xf8 ? 0 : *text >= 0xf0 ? 4 : *text >= 0xe0 ? 3 : *text >= 0xc0 ? 2 : 0;
    uint32_t point = *text & 0x7fu >> size;
    for (size_t i = 1; i < size; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        point = point << 6 | (text[i] & 0x3fu);
    }
    bool surrogate = point >= 0xd800 && point <= 0xdfff;
    bool reorders = (point >= 0x202a && point <= 0x202e) || (point >= 0x2066 && point <= 0x2069);
    return point >= least[size] && point <= 0x10ffff && !surrogate && !reorders ? size : 0;
}

void put_text(FILE *out, const char *text) {
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        size_t size = character_bytes(at);
        if (!size)
            fprintf(out, "\\x%02x", *at);
        else if (strchr("<>&\"'", *at))
            fprintf(out, "&#%d;", *at);
        else
            fwrite(at, 1, size, out);
        at += size ? size : 1;
    }
}

Number grouped(uint64_t value) {
    char digits[24];
    int count = snprintf(digits, sizeof digits, "%" PRIu64, value);
    Number number = {{0}};
    for (int i = 0, length = 0; i < count; i++) {
        if (i && (count - i) % 3 == 0)
            number.text[length++] = ',';
        number.text[length++] = digits[i];
    }
    return number;
}

Number percentage(uint64_t part, uint64_t whole) {
    uint64_t hundredths = whole ? part * 10000 / whole : 10000;
    Number number;
    snprintf(number.text, sizeof number.text, "%.2f%%", (double)hundredths / 100);
    return number;
}

void open_table(FILE *out, const char *heads) {
    fputs("<div class=\"scroll\"><table>\n<thead><tr>", out);
    while (*heads) {
        bool numbers = *heads == '#';
        int length = (int)strcspn(heads += numbers, "|");
        fprintf(out, "<th%s>%.*s</th>", numbers ? " class=\"n\"" : "", length, heads);
        heads += length + (heads[length] == '|');
    }
    fputs("</tr></thead>\n<tbody>", out);
}

void close_table(FILE *out) {
    fputs("\n</tbody></table></div>\n", out);
}

void text_cell(FILE *out, const char *text) {
    fputs("<td>", out);
    put_text(out, text);
    fputs("</td>", out);
}

void code_cell(FILE *out, const char *text) {
    fputs("<td><code>", out);
    put_text(out, text);
    fputs("</code></td>", out);
}

void number_cell(FILE *out, Number number) {
    fprintf(out, "<td class=\"n\">%s</td>", number.text);
}
