#include "plan/folder/folder.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/output.h"
#include "chip/ini/ini.h"
#include "design/scan/store.h"

/* The summary marks a folder as a build's, so it is read first and written last. */
typedef enum { FILE_DESIGN, FILE_CHIP, FILE_FAULTS, FILE_IMAGE, FILE_SUMMARY, FILE_COUNT } FileKind;
static const char *const file_names[FILE_COUNT] = {"design.lbd", "chip.ini", "faults.bin",
                                                   "image.lbi", "build.json"};

typedef struct {
    char *of[FILE_COUNT];
} Paths;

static Paths paths_in(const char *folder) {
    Paths paths;
    for (int kind = 0; kind < FILE_COUNT; kind++)
        paths.of[kind] = string_format("%s/%s", folder, file_names[kind]);
    return paths;
}

static void paths_free(Paths *paths) {
    for (int kind = 0; kind < FILE_COUNT; kind++)
        free(paths->of[kind]);
}

static bool exists(const char *path) {
    struct stat status;
    return !lstat(path, &status);
}

static bool is_folder(const char *path) {
    struct stat status;
    return !stat(path, &status) && S_ISDIR(status.st_mode);
}

static bool read_summary(const char *path, Summary *summary, Error *error) {
    Input input;
    if (!input_read_text(path, &input, error))
        return false;
    bool ok = summary_parse(&input, summary, error);
    free(input.bytes);
    return ok;
}

static bool check_test(const char *path, const Folder *folder, TestKind kind, Error *error) {
    const TestSummary *test = &folder->summary.tests[kind];
    bool listed = false;
    for (uint32_t i = 0; i < folder->coverage_count; i++)
        listed |= folder->coverage[i].kind == kind;
    if (listed != test->tested)
        return FAIL_AT(error, path, 0, "models.%s is %s, but %s has %s test", test_name(kind),
                       listed ? "missing" : "stated", file_names[FILE_FAULTS],
                       listed ? "that" : "no such");
    return !listed || test->faults.total == fault_count(folder->circuit) ||
           FAIL_AT(error, path, 0, "models.%s.faults.total is %" PRIu64 ", but the design has %u",
                   test_name(kind), test->faults.total, fault_count(folder->circuit));
}

static bool check_places(const char *path, const char *key, const Indices *regions, uint32_t count,
                         Error *error) {
    return regions->count == count ||
           FAIL_AT(error, path, 0, "thermal.model.%s places %u, but the design has %u", key,
                   regions->count, count);
}

/* What the schema cannot check, since it takes the folder's other files. */
static bool check_summary(const char *path, const Folder *folder, Error *error) {
    const ThermalSummary *thermal = &folder->summary.thermal;
    const Circuit *circuit = folder->circuit;
    for (TestKind kind = 0; kind < TEST_KINDS; kind++)
        if (!check_test(path, folder, kind, error))
            return false;
    return !folder->summary.is_thermal ||
           (check_places(path, "nodes", &thermal->region_of_node, circuit->nodes.count, error) &&
            check_places(path, "cells", &thermal->region_of_cell, circuit->cells.count, error));
}

static bool read_coverage(const char *path, Folder *folder, Error *error) {
    Input input;
    if (!input_read_binary(path, &input, error))
        return false;
    bool ok = coverage_parse(&input, folder, error);
    free(input.bytes);
    return ok;
}

static bool read_files(Folder *folder, const Paths *paths, Error *error) {
    if (!is_folder(folder->path))
        return FAIL_AT(error, folder->path, 0, "%s; expected a folder that lbist build wrote",
                       exists(folder->path) ? "not a folder" : "no such folder");
    if (!exists(paths->of[FILE_SUMMARY]))
        return FAIL_AT(error, folder->path, 0, "not a folder that lbist build wrote: it has no %s",
                       file_names[FILE_SUMMARY]);
    if (!read_summary(paths->of[FILE_SUMMARY], &folder->summary, error))
        return false;
    folder->circuit = design_load(paths->of[FILE_DESIGN], folder->summary.test_rules, error);
    if (folder->circuit)
        folder->chip = chip_read(paths->of[FILE_CHIP], folder->circuit, error);
    return folder->chip && read_coverage(paths->of[FILE_FAULTS], folder, error) &&
           check_summary(paths->of[FILE_SUMMARY], folder, error) &&
           input_read_binary(paths->of[FILE_IMAGE], &folder->image, error);
}

Folder *folder_open(const char *path, Error *error) {
    Folder *folder = NEW(Folder, 1);
    folder->path = string_copy(path);
    Paths paths = paths_in(path);
    bool ok = read_files(folder, &paths, error);
    folder->image.path = string_copy(paths.of[FILE_IMAGE]);
    paths_free(&paths);
    if (ok)
        return folder;
    folder_free(folder);
    return NULL;
}

void folder_classify(Folder *folder, Pool *pool) {
    classify_pins(folder->circuit, folder->chip, folder->coverage, folder->coverage_count, pool);
}

void folder_free(Folder *folder) {
    if (!folder)
        return;
    for (uint32_t i = 0; i < folder->coverage_count; i++)
        coverage_free(&folder->coverage[i]);
    summary_free(&folder->summary);
    free(folder->image.bytes);
    free((char *)folder->image.path);
    chip_free(folder->chip);
    if (folder->circuit)
        circuit_free(folder->circuit);
    free(folder->path);
    free(folder);
}

/* The longest start of the path that exists, or ".". The caller frees it. */
static char *nearest_existing(const char *path) {
    char *start = string_copy(path);
    while (!exists(start)) {
        char *slash = strrchr(start, '/');
        if (!slash) {
            free(start);
            return string_copy(".");
        }
        slash[slash == start] = 0;
    }
    return start;
}

/* A build may replace one that it could not open. */
static bool is_a_summary(const char *path) {
    Input input;
    Error ignored;
    if (!input_read_text(path, &input, &ignored))
        return false;
    bool marked = summary_is_marked(&input);
    free(input.bytes);
    return marked;
}

static bool check_owner(const char *path, Error *error) {
    Paths paths = paths_in(path);
    bool ours = is_a_summary(paths.of[FILE_SUMMARY]), ok = true;
    for (int kind = 0; ok && kind < FILE_COUNT; kind++)
        if (ours ? is_folder(paths.of[kind]) : exists(paths.of[kind]))
            ok = FAIL_AT(error, path, 0,
                         "has a %s that no build wrote there; move it, or choose another folder",
                         file_names[kind]);
    paths_free(&paths);
    return ok;
}

bool folder_check(const char *path, Error *error) {
    if (!*path)
        return FAIL(error, "the output folder needs a name");
    char *start = nearest_existing(path);
    bool ok = is_folder(start) || FAIL_AT(error, start, 0, "not a folder");
    if (ok && access(start, W_OK | X_OK))
        ok = FAIL_AT(error, start, 0, "cannot write: %s", strerror(errno));
    free(start);
    return ok && check_owner(path, error);
}

static bool write_summary(const Summary *summary, const char *path, Error *error) {
    Output output;
    if (!output_open(&output, path, error))
        return false;
    summary_write(summary, output.file);
    return output_commit(&output, error);
}

static bool write_files(const Folder *folder, const char *into, Error *error) {
    Paths paths = paths_in(into);
    Bytes coverage = coverage_pack(folder);
    bool ok =
        design_save(folder->circuit, paths.of[FILE_DESIGN], error) &&
        chip_write(folder->chip, folder->circuit, paths.of[FILE_CHIP], error) &&
        output_write_file(paths.of[FILE_FAULTS], coverage.at, coverage.count, error) &&
        output_write_file(paths.of[FILE_IMAGE], folder->image.bytes, folder->image.size, error) &&
        write_summary(&folder->summary, paths.of[FILE_SUMMARY], error);
    free(coverage.at);
    paths_free(&paths);
    return ok;
}

static bool move(const char *from, const char *to, Error *error) {
    return !rename(from, to) || FAIL_AT(error, to, 0, "cannot write: %s", strerror(errno));
}

static bool move_files(const char *from_folder, const char *to_folder, Error *error) {
    Paths from = paths_in(from_folder), to = paths_in(to_folder);
    bool ok = true;
    for (int kind = 0; ok && kind < FILE_COUNT; kind++)
        ok = move(from.of[kind], to.of[kind], error);
    paths_free(&from);
    paths_free(&to);
    return ok;
}

/* Any failure shows when the folder itself is moved into place. */
static void make_parents(const char *path) {
    char *start = string_copy(path);
    for (char *at = start + 1; *at; at++)
        if (*at == '/' && at[strspn(at, "/")]) {
            *at = 0;
            mkdir(start, 0777);
            *at = '/';
        }
    free(start);
}

static void warn_of_stale_outputs(const char *folder) {
    static const char *const outputs[] = {"rtl", "report.html"};
    for (size_t i = 0; i < COUNT_OF(outputs); i++) {
        char *path = string_format("%s/%s", folder, outputs[i]);
        if (exists(path))
            warning("%s is older than this build", path);
        free(path);
    }
}

/* All is written beside the target first, so that a failure leaves what was there. */
bool folder_write(const Folder *folder, Error *error) {
    if (!folder_check(folder->path, error))
        return false;
    char *start = nearest_existing(folder->path);
    char *staging = string_format("%s/.lbist.%ld.tmp", start, (long)getpid());
    bool ok =
        !mkdir(staging, 0777) || FAIL_AT(error, start, 0, "cannot write: %s", strerror(errno));
    if (ok) {
        ok = write_files(folder, staging, error);
        if (ok)
            make_parents(folder->path);
        ok = ok && (is_folder(folder->path) ? move_files : move)(staging, folder->path, error);
        remove_tree(staging);
    }
    if (ok)
        warn_of_stale_outputs(folder->path);
    free(staging);
    free(start);
    return ok;
}
