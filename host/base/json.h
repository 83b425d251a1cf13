/* Reading members of a JSON object. A missing one, or one of another type, reads as 0 or "". */
#ifndef LBIST_BASE_JSON_H
#define LBIST_BASE_JSON_H

#include <jansson.h>
#include <stdbool.h>

static inline long long member_int(const json_t *object, const char *key) {
    return json_integer_value(json_object_get(object, key));
}

static inline double member_real(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

static inline bool member_flag(const json_t *object, const char *key) {
    const json_t *member = json_object_get(object, key);
    return json_is_true(member);
}

static inline const char *member_text(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

#endif
