/* One description of a JSON format that both writes and reads it. A format is a function that
   names each key in turn, with the field that holds it and the values that it may take:

       schema_object(schema, "chip");
       schema_u32(schema, "chains", &chip->chains, 1, MAX_CHAINS);
       schema_end(schema);

   Reading stops at the first key that is missing, of another type or out of range. From there on
   the calls change no field, so the function needs no checks of its own. Keys that it does not name
   are ignored. In a list the key is NULL, which stands for the next entry. */
#ifndef LBIST_BASE_SCHEMA_H
#define LBIST_BASE_SCHEMA_H

#include <jansson.h>

#include "base/memory.h"

enum { MAX_SCHEMA_DEPTH = 8 };

/* The largest whole number of the JSON library. */
#define SCHEMA_MOST ((uint64_t)INT64_MAX)

typedef struct {
    json_t *json;    /* An object or a list. */
    const char *key; /* Of the member that was named last; NULL in a list. */
    size_t entries;  /* Named so far, in a list. */
} SchemaLevel;

typedef struct {
    bool reading, failed;
    const char *path;
    Error *error;
    uint32_t depth;
    SchemaLevel levels[MAX_SCHEMA_DEPTH];
} Schema;

/* Both borrow the object. `path` is for the message. */
Schema schema_writer(json_t *object);
Schema schema_reader(json_t *object, const char *path, Error *error);

/* For an optional key: whether the file has it, or in writing, `held`. */
bool schema_has(const Schema *schema, const char *key, bool held);
/* Fails the reading, with the full name of the last key and then the text. */
void schema_refuse(Schema *schema, const char *format, ...) PRINTF_LIKE(2);

void schema_flag(Schema *schema, const char *key, bool *value);
void schema_u32(Schema *schema, const char *key, uint32_t *value, uint32_t least, uint32_t most);
void schema_u64(Schema *schema, const char *key, uint64_t *value, uint64_t least, uint64_t most);
/* Also reads a whole number, since JSON tools rewrite 3.0 as 3. */
void schema_real(Schema *schema, const char *key, double *value, double least, double most);
/* Reading gives a copy, for the caller to free. */
void schema_text(Schema *schema, const char *key, char **value);
/* As text, with the digits that so many bits take. */
void schema_hex(Schema *schema, const char *key, uint64_t *value, uint32_t bits);
/* As one of the names. Gives the index back, or the one that was read. */
uint32_t schema_choice(Schema *schema, const char *key, uint32_t index, const char *const *names,
                       uint32_t count);

/* Each of the next three lasts until its schema_end(). */
void schema_object(Schema *schema, const char *key);
/* Gives the count back, or the one that was read; after a failure that is 0. */
uint32_t schema_list(Schema *schema, const char *key, uint32_t count, uint32_t least,
                     uint32_t most);
/* A list that an ARRAY holds. Reading allocates it, zeroed. */
#define SCHEMA_ARRAY(schema, key, array, least, most)                                              \
    do {                                                                                           \
        (array).count = schema_list(schema, key, (array).count, least, most);                      \
        if ((schema)->reading)                                                                     \
            (array).at = allocate((array).room = (array).count, sizeof *(array).at);               \
    } while (0)
void schema_end(Schema *schema);

#endif
