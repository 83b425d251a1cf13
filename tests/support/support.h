/* What every test program needs. Tests run from the top of the checkout. */
#ifndef LBIST_TESTS_SUPPORT_H
#define LBIST_TESTS_SUPPORT_H

#include <jansson.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "base/memory.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

/* Like assert_true, but the static analyser knows that it does not return on failure. */
_Noreturn void test_failed(const char *what, const char *detail, const char *file, int line);
#define REQUIRE(condition) ((condition) ? (void)0 : test_failed(#condition, "", __FILE__, __LINE__))
#define REQUIRE_OK(call, error)                                                                    \
    ((call) ? (void)0 : test_failed(#call, (error).message, __FILE__, __LINE__))
#define REQUIRE_TEXT(text, part)                                                                   \
    (strstr(text, part) ? (void)0 : test_failed(part, text, __FILE__, __LINE__))

/* The strings and results below last until the program ends. */

/* A path in a folder that is removed when the program ends. */
const char *scratch(const char *name);
const char *scratch_file(const char *name, const char *text);
const char *file_text(const char *path);
/* A path under CIRCUITS. Skips the test, and says so, if the file is not there. */
const char *circuit_file(const char *name);

typedef struct {
    int status;
    const char *out, *err;
    json_t *json; /* Standard output, if it is JSON. */
} Result;

Result shell(const char *format, ...) PRINTF_LIKE(1);
/* The program with sanitizers, and the optimised one for large circuits. */
#define LBIST(...) shell("build/checked/lbist " __VA_ARGS__)
#define LBIST_FAST(...) shell("build/lbist " __VA_ARGS__)
/* Fails with the command's output unless it ended with that status. Gives the result back. */
Result expect_status(int status, Result result);

static inline int64_t number_from(Result result) {
    return strtoll(result.out, NULL, 10);
}

/* The value at a path like "faults.detected". The last two fail the test if there is none. */
json_t *json_at(json_t *json, const char *path);
int64_t json_int(json_t *json, const char *path);
const char *json_text(json_t *json, const char *path);

#endif
