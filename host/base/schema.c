#include "base/schema.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "base/invariant.h"
#include "base/text.h"

Schema schema_writer(json_t *object) {
    return (Schema){.levels = {{.json = object}}};
}

Schema schema_reader(json_t *object, const char *path, Error *error) {
    return (Schema){.reading = true, .path = path, .error = error, .levels = {{.json = object}}};
}

bool schema_has(const Schema *schema, const char *key, bool held) {
    if (!schema->reading)
        return held;
    return !schema->failed && json_object_get(schema->levels[schema->depth].json, key);
}

/* As in "interval_table[2].cycles". The caller frees it. */
static char *full_name(const Schema *schema) {
    char *name = string_copy("");
    for (uint32_t depth = 0; depth <= schema->depth; depth++) {
        const SchemaLevel *level = &schema->levels[depth];
        char *longer = level->key ? string_format("%s%s%s", name, depth ? "." : "", level->key)
                                  : string_format("%s[%zu]", name, level->entries - 1);
        free(name);
        name = longer;
    }
    return name;
}

void schema_refuse(Schema *schema, const char *format, ...) {
    INVARIANT(schema->reading);
    if (schema->failed)
        return;
    char cause[sizeof schema->error->message], *name = full_name(schema);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    error_set(schema->error, schema->path, 0, "%s %s", name, cause);
    schema->failed = true;
    free(name);
}

/* Takes over `wanted`. */
static void refuse_value(Schema *schema, const json_t *found, char *wanted) {
    char *text =
        json_is_object(found) ? string_copy("an object")
        : json_is_array(found)
            ? string_format("a list of %zu", json_array_size(found))
            : json_dumps(found, JSON_ENCODE_ANY | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(15));
    schema_refuse(schema, "must be %s, not %.200s", wanted, text ? text : "this");
    free(text);
    free(wanted);
}

static void refuse_outside(Schema *schema, const json_t *found, const char *kind, uint64_t least,
                           uint64_t most) {
    refuse_value(schema, found,
                 least == most ? string_format("%s %" PRIu64, kind, least)
                               : string_format("%s %" PRIu64 " to %" PRIu64, kind, least, most));
}

/* Takes over the value, and gives it back. */
static json_t *put(Schema *schema, const char *key, json_t *value) {
    json_t *into = schema->levels[schema->depth].json;
    INVARIANT(value && (key ? json_is_object(into) : json_is_array(into)));
    if (key)
        json_object_set_new(into, key, value);
    else
        json_array_append_new(into, value);
    return value;
}

/* NULL if reading has failed, here or earlier. */
static json_t *take(Schema *schema, const char *key) {
    if (schema->failed)
        return NULL;
    SchemaLevel *level = &schema->levels[schema->depth];
    level->key = key;
    json_t *found =
        key ? json_object_get(level->json, key) : json_array_get(level->json, level->entries++);
    if (!found)
        schema_refuse(schema, "is missing");
    return found;
}

void schema_flag(Schema *schema, const char *key, bool *value) {
    if (!schema->reading) {
        put(schema, key, json_boolean(*value));
        return;
    }
    json_t *found = take(schema, key);
    if (json_is_boolean(found))
        *value = json_is_true(found);
    else if (found)
        refuse_value(schema, found, string_copy("true or false"));
}

void schema_u64(Schema *schema, const char *key, uint64_t *value, uint64_t least, uint64_t most) {
    INVARIANT(most <= SCHEMA_MOST);
    if (!schema->reading) {
        INVARIANT(*value >= least && *value <= most);
        put(schema, key, json_integer((json_int_t)*value));
        return;
    }
    json_t *found = take(schema, key);
    json_int_t number = json_integer_value(found);
    if (json_is_integer(found) && number >= (json_int_t)least && number <= (json_int_t)most)
        *value = (uint64_t)number;
    else if (found)
        refuse_outside(schema, found, least == most ? "the whole number" : "a whole number from",
                       least, most);
}

void schema_u32(Schema *schema, const char *key, uint32_t *value, uint32_t least, uint32_t most) {
    uint64_t wide = *value;
    schema_u64(schema, key, &wide, least, most);
    *value = (uint32_t)wide;
}

void schema_real(Schema *schema, const char *key, double *value, double least, double most) {
    if (!schema->reading) {
        INVARIANT(*value >= least && *value <= most);
        put(schema, key, json_real(*value));
        return;
    }
    json_t *found = take(schema, key);
    double number = json_number_value(found);
    if (json_is_number(found) && number >= least && number <= most)
        *value = number;
    else if (found)
        refuse_value(schema, found, string_format("a number from %.10g to %.10g", least, most));
}

void schema_text(Schema *schema, const char *key, char **value) {
    if (!schema->reading) {
        put(schema, key, json_string(*value));
        return;
    }
    json_t *found = take(schema, key);
    if (json_is_string(found))
        *value = string_copy(json_string_value(found));
    else if (found)
        refuse_value(schema, found, string_copy("a string"));
}

void schema_hex(Schema *schema, const char *key, uint64_t *value, uint32_t bits) {
    uint32_t digits = DIVIDE_UP(bits, 4);
    if (!schema->reading) {
        INVARIANT(digits >= 16 || !(*value >> 4 * digits));
        put(schema, key, json_sprintf("%0*" PRIx64, (int)digits, *value));
        return;
    }
    json_t *found = take(schema, key);
    const char *text = json_string_value(found);
    if (text && strspn(text, "0123456789abcdefABCDEF") == digits && !text[digits])
        *value = strtoull(text, NULL, 16);
    else if (found)
        refuse_value(schema, found, string_format("a string of %u hexadecimal digits", digits));
}

uint32_t schema_choice(Schema *schema, const char *key, uint32_t index, const char *const *names,
                       uint32_t count) {
    if (!schema->reading) {
        INVARIANT(index < count);
        put(schema, key, json_string(names[index]));
        return index;
    }
    json_t *found = take(schema, key);
    if (!found)
        return index;
    for (uint32_t i = 0; json_is_string(found) && i < count; i++)
        if (!strcmp(json_string_value(found), names[i]))
            return i;
    NameList list = {0};
    for (uint32_t i = 0; i < count; i++)
        list_add(&list, names[i]);
    refuse_value(schema, found, string_format("one of %s", list_text(&list)));
    return index;
}

static void descend(Schema *schema, json_t *json) {
    INVARIANT(schema->depth + 1 < MAX_SCHEMA_DEPTH);
    schema->levels[++schema->depth] = (SchemaLevel){.json = json};
}

void schema_object(Schema *schema, const char *key) {
    json_t *object = schema->reading ? take(schema, key) : put(schema, key, json_object());
    if (object && !json_is_object(object))
        refuse_value(schema, object, string_copy("an object"));
    descend(schema, object);
}

uint32_t schema_list(Schema *schema, const char *key, uint32_t count, uint32_t least,
                     uint32_t most) {
    if (!schema->reading) {
        INVARIANT(count >= least && count <= most);
        descend(schema, put(schema, key, json_array()));
        return count;
    }
    json_t *found = take(schema, key);
    size_t size = json_array_size(found);
    if (found && (!json_is_array(found) || size < least || size > most))
        refuse_outside(schema, found, "a list of", least, most);
    descend(schema, found);
    return schema->failed ? 0 : (uint32_t)size;
}

void schema_end(Schema *schema) {
    INVARIANT(schema->depth);
    schema->depth--;
}
