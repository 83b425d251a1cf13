/* Opens a build folder again and again, each time with one value of its build.json changed. The
   values are found in the file itself, so nothing here repeats the schema. */
#ifndef LBIST_TESTS_PLAN_FOLDER_EDITS_H
#define LBIST_TESTS_PLAN_FOLDER_EDITS_H

#include "plan/folder/folder.h"
#include "tests/support/support.h"

typedef struct {
    const char *copy, *file; /* Of the folder, and its build.json. */
    json_t *original;
    uint32_t counted; /* These two are the visitor's. */
    void *context;
} Edits;

/* The caller releases `original`. */
static inline Edits edits_of(const char *folder) {
    Edits edits = {.copy = scratch("edited"), .file = scratch("edited/build.json")};
    expect_status(0, shell("rm -rf %s && cp -r %s %s", edits.copy, folder, edits.copy));
    edits.original = json_load_file(edits.file, 0, NULL);
    REQUIRE(edits.original);
    return edits;
}

/* Takes over `value`; NULL removes. */
static inline void set_value(json_t *json, const char *name, json_t *value) {
    bool entry = *name == '[';
    name += entry || *name == '.';
    size_t length = strcspn(name, entry ? "]" : ".["), index = strtoul(name, NULL, 10);
    const char *rest = name + length + entry;
    if (*rest)
        set_value(entry ? json_array_get(json, index) : json_object_getn(json, name, length), rest,
                  value);
    else if (entry)
        REQUIRE(!(value ? json_array_set_new(json, index, value) : json_array_remove(json, index)));
    else
        REQUIRE(!(value ? json_object_set_new(json, name, value) : json_object_del(json, name)));
}

/* `name` reads like "curves.loc[2].bytes". `text` is its new value as JSON; NULL removes it. */
static inline Folder *open_edited(const Edits *edits, const char *name, const char *text,
                                  Error *error) {
    json_t *edited = json_deep_copy(edits->original);
    json_t *value = text ? json_loads(text, JSON_DECODE_ANY, NULL) : NULL;
    REQUIRE(value || !text);
    set_value(edited, name, value);
    REQUIRE(!json_dump_file(edited, edits->file, 0));
    json_decref(edited);
    return folder_open(edits->copy, error);
}

typedef void ValueVisitor(Edits *edits, const char *name, const json_t *value);

/* Takes over `name`. Of a list it takes the first entry and the last. */
static inline void visit_value(Edits *edits, char *name, json_t *json, ValueVisitor *visit) {
    if (*name)
        visit(edits, name, json);
    const char *key;
    size_t index;
    json_t *value;
    json_object_foreach (json, key, value)
        visit_value(edits, string_format("%s%s%s", name, *name ? "." : "", key), value, visit);
    json_array_foreach (json, index, value)
        if (!index || index + 1 == json_array_size(json))
            visit_value(edits, string_format("%s[%zu]", name, index), value, visit);
    free(name);
}

static inline void for_each_value(Edits *edits, ValueVisitor *visit) {
    visit_value(edits, string_copy(""), edits->original, visit);
}

#endif
