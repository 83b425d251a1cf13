/* A hash table from names to indices. It keeps pointers: a name must outlive the table. */
#ifndef LBIST_BASE_NAMES_H
#define LBIST_BASE_NAMES_H

#include <stddef.h>
#include <stdint.h>

/* Zero is the empty table. */
typedef struct {
    struct NameSlot *slots;
    uint32_t count, room;
} NameTable;

/* The name's index, or NONE. `name` need not end in NUL. */
uint32_t names_find(const NameTable *table, const char *name, size_t length);
/* Adds a NUL-terminated name unless it is there, and returns the index that it then has. */
uint32_t names_add(NameTable *table, const char *name, uint32_t index);
void names_free(NameTable *table);

#endif
