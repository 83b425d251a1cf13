#include "tests/support/support.h"

#include <sys/wait.h>
#include <unistd.h>

#include "base/input.h"
#include "base/output.h"

static ARRAY(void *) kept;
static char *scratch_folder;

static void *keep(void *memory) {
    PUSH(kept, memory);
    return memory;
}

_Noreturn void test_failed(const char *what, const char *detail, const char *file, int line) {
    print_error("%s:%d: expected %s\n%s\n", file, line, what, detail);
    _fail(file, line);
    abort();
}

static void remove_scratch(void) {
    remove_tree(scratch_folder);
}

const char *scratch(const char *name) {
    if (!scratch_folder) {
        scratch_folder = string_copy("/tmp/lbist-test-XXXXXX");
        REQUIRE(mkdtemp(scratch_folder));
        atexit(remove_scratch);
    }
    return keep(string_format("%s/%s", scratch_folder, name));
}

const char *scratch_file(const char *name, const char *text) {
    const char *path = scratch(name);
    Error error;
    REQUIRE_OK(output_write_file(path, text, strlen(text), &error), error);
    return path;
}

const char *file_text(const char *path) {
    Input input;
    Error error;
    REQUIRE_OK(input_read_binary(path, &input, &error), error);
    return keep(input.bytes);
}

const char *circuit_file(const char *name) {
    const char *folder = getenv("CIRCUITS");
    const char *path = keep(string_format("%s/%s", folder ? folder : "", name));
    if (!folder || !*folder || access(path, R_OK)) {
        print_message("skipped: needs %s under CIRCUITS=\n", name);
        skip();
    }
    return path;
}

Result shell(const char *format, ...) {
    char *command;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&command, format, arguments);
    va_end(arguments);
    REQUIRE(length >= 0);
    const char *out = scratch("stdout"), *err = scratch("stderr");
    /* A sanitizer's default status, 1, would read as a verdict. */
    int status = system(keep(string_format(
        "export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99; (%s) >%s 2>%s </dev/null",
        (char *)keep(command), out, err)));
    Result result = {WIFEXITED(status) ? WEXITSTATUS(status) : -1, file_text(out), file_text(err),
                     NULL};
    result.json = keep(json_loads(result.out, 0, NULL));
    return result;
}

Result expect_status(int status, Result result) {
    if (result.status != status)
        print_error("%.400s\n%.400s\n", result.out, result.err);
    assert_int_equal(result.status, status);
    return result;
}

json_t *json_at(json_t *json, const char *path) {
    for (size_t length; json && *path; path += length + (path[length] == '.')) {
        length = strcspn(path, ".");
        json = json_is_array(json) ? json_array_get(json, strtoul(path, NULL, 10))
                                   : json_object_getn(json, path, length);
    }
    return json;
}

int64_t json_int(json_t *json, const char *path) {
    json_t *value = json_at(json, path);
    if (!json_is_integer(value))
        test_failed("an integer at", path, __FILE__, __LINE__);
    return json_integer_value(value);
}

const char *json_text(json_t *json, const char *path) {
    json_t *value = json_at(json, path);
    if (!json_is_string(value))
        test_failed("a string at", path, __FILE__, __LINE__);
    return json_string_value(value);
}
