/* Text, numbers and table parts for the page. */
#ifndef LBIST_REPORT_HTML_H
#define LBIST_REPORT_HTML_H

#include <stdint.h>
#include <stdio.h>

/* Any bytes, as text that is safe in an element or a quoted attribute. What is no printable UTF-8
   appears as \xNN. */
void put_text(FILE *out, const char *text);

/* By value, so that several can be arguments of one call. */
typedef struct {
    char text[40];
} Number;

Number grouped(uint64_t value); /* 1,234,567 */
/* Rounded down, so that 100.00% means all. */
Number percentage(uint64_t part, uint64_t whole);

/* `heads` are parted by '|', and one that starts with '#' stands over numbers. */
void open_table(FILE *out, const char *heads);
void close_table(FILE *out);
void text_cell(FILE *out, const char *text);
void code_cell(FILE *out, const char *text);
void number_cell(FILE *out, Number number);

#endif
