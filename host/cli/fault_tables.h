/* The CSV files of `lbist export`. */
#ifndef LBIST_CLI_FAULT_TABLES_H
#define LBIST_CLI_FAULT_TABLES_H

#include <stdio.h>

#include "plan/classes/coverage.h"

typedef struct {
    const char *flag;
    const char *key;  /* Of the count of rows, in the result. */
    const char *rows; /* What they are. */
    const char *heads;
    bool needs_reasons;
    /* Gives the number of rows. */
    uint64_t (*write)(FILE *out, const Circuit *circuit, const Coverage *coverage);
} FaultTable;

enum { TABLE_FAULT_LIST, TABLE_ALL_FAULTS, TABLE_MODULES, TABLE_COUNT };
extern const FaultTable fault_tables[TABLE_COUNT];

void write_csv_text(FILE *out, const char *text);

#endif
