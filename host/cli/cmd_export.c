#include <string.h>

#include "base/output.h"
#include "cli/shared_options.h"
#include "device/model/playback.h"
#include "image/reader.h"
#include "pattern/files.h"
#include "plan/folder/folder.h"

typedef struct {
    const char *patterns, *fault_list;
    uint32_t kinds;
} Settings;

static const Option own_options[] = {
    {"--patterns", OPTION_TEXT, offsetof(Settings, patterns), "F",
     .help = "every pattern as the chains receive it, as .pat or .stil; those of a further fault "
             "model go to a file like NAME.loc.pat"},
    {"--fault-list", OPTION_TEXT, offsetof(Settings, fault_list), "F",
     .help = "a CSV file with the class of each fault, and the interval that detects it"},
    {"--faults", OPTION_CHOICES, offsetof(Settings, kinds), "stuck-at|loc|los",
     .help = "only these of the image's fault models"},
    {0},
};

static const OptionGroup groups[] = {{"Export", own_options, 0}, {0}};

typedef struct {
    const Coverage *coverage;
    char *path; /* Of the patterns, or NULL. */
    Patterns patterns;
} Part;

typedef struct {
    const Folder *folder;
    Part parts[TEST_KINDS];
    uint32_t count;
} Export;

static char *path_for_test(const char *path, TestKind kind) {
    const char *slash = strrchr(path, '/'), *dot = strrchr(slash ? slash : path, '.');
    size_t stem = dot ? (size_t)(dot - path) : strlen(path);
    return string_format("%.*s.%s%s", (int)stem, path, test_name(kind), path + stem);
}

static bool choose_parts(Export *export, const Settings *settings, Error *error) {
    uint32_t missing = settings->kinds;
    for (uint32_t i = 0; i < MIN(export->folder->coverage_count, TEST_KINDS); i++) {
        const Coverage *coverage = &export->folder->coverage[i];
        if (settings->kinds && !(settings->kinds >> coverage->kind & 1))
            continue;
        missing &= ~(1u << coverage->kind);
        Part *part = &export->parts[export->count++];
        *part = (Part){coverage, NULL, patterns_new(export->folder->circuit->cells.count)};
        if (!settings->patterns)
            continue;
        part->path = export->count == 1 ? string_copy(settings->patterns)
                                        : path_for_test(settings->patterns, coverage->kind);
        if (!output_check(part->path, error))
            return false;
        if (settings->fault_list && !strcmp(part->path, settings->fault_list))
            return FAIL(error, "the patterns and the fault list cannot both go to %s", part->path);
    }
    if (missing)
        return FAIL_AT(error, export->folder->path, 0, "the image has no %s test",
                       test_name(lowest_one(missing)));
    return !settings->fault_list || output_check(settings->fault_list, error);
}

static bool play_part(const Folder *folder, Part *part, Error *error) {
    Launch launch = test_launch(part->coverage->kind);
    uint32_t words = 1u << WORD_LOAD | (launch == LAUNCH_ON_SHIFT ? 1u << WORD_LAUNCH : 0) |
                     (path_has_suffix(part->path, ".stil") ? 1u << WORD_RESPONSE : 0);
    struct lbist_image image;
    return image_verify(&folder->image, &image, error) &&
           playback_patterns(folder->circuit, folder->chip, &image, capture_of_launch(launch),
                             words, &part->patterns, error);
}

static bool write_part(const Folder *folder, const Part *part, Error *error) {
    Clocking clocking = {test_launch(part->coverage->kind), part->coverage->captures};
    return write_patterns_for_chip(part->path, folder->circuit, folder->chip, &part->patterns,
                                   clocking, error);
}

/* A fault's name starts with a letter, so no spreadsheet takes it for a formula. The quotes keep it
   in one cell, also where semicolons or blanks part the cells. */
static void write_csv_text(FILE *out, const char *text) {
    if (!strpbrk(text, ",;\" \t\r\n")) {
        fputs(text, out);
        return;
    }
    fputc('"', out);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        fputc(*text, out);
    }
    fputc('"', out);
}

static bool write_fault_list(const Export *export, const char *path, Error *error) {
    const Circuit *circuit = export->folder->circuit;
    Output output;
    if (!output_open(&output, path, error))
        return false;
    fputs("fault,class,interval\n", output.file);
    for (uint32_t i = 0; i < export->count; i++) {
        const Coverage *coverage = export->parts[i].coverage;
        for (uint32_t fault = 0; fault < fault_count(circuit); fault++) {
            char *name = fault_name(circuit, test_model(coverage->kind), fault);
            write_csv_text(output.file, name);
            free(name);
            fprintf(output.file, ",%s,", fault_class_name(coverage->classes[fault]));
            if (coverage->intervals[fault] != NONE)
                fprintf(output.file, "%u", coverage->intervals[fault]);
            fputc('\n', output.file);
        }
    }
    return output_commit(&output, error);
}

static void print_export(const Call *call, const Export *export) {
    const Settings *settings = call->settings;
    uint32_t faults = export->count * fault_count(export->folder->circuit);
    json_t *result = json_object();
    for (uint32_t i = 0; settings->patterns && i < export->count; i++) {
        const Part *part = &export->parts[i];
        const char *kind = test_name(part->coverage->kind);
        if (i == 0)
            json_object_set_new(result, "patterns", json_object());
        json_object_set_new(json_object_get(result, "patterns"), kind,
                            json_integer(part->patterns.count));
        if (!call->json)
            printf("%s: %u %s patterns\n", part->path, part->patterns.count, kind);
    }
    if (settings->fault_list)
        json_object_set_new(result, "faults", json_integer(faults));
    if (settings->fault_list && !call->json)
        printf("%s: %u faults\n", settings->fault_list, faults);
    if (call->json)
        print_json(result);
    else
        json_decref(result);
}

static bool export_folder(const Call *call, const Folder *folder, Error *error) {
    const Settings *settings = call->settings;
    Export export = {.folder = folder};
    bool ok = choose_parts(&export, settings, error);
    for (uint32_t i = 0; ok && settings->patterns && i < export.count; i++)
        ok = play_part(folder, &export.parts[i], error);
    for (uint32_t i = 0; ok && settings->patterns && i < export.count; i++)
        ok = write_part(folder, &export.parts[i], error);
    ok = ok && (!settings->fault_list || write_fault_list(&export, settings->fault_list, error));
    if (ok)
        print_export(call, &export);
    for (uint32_t i = 0; i < export.count; i++) {
        free(export.parts[i].path);
        patterns_free(&export.parts[i].patterns);
    }
    return ok;
}

static ExitStatus run(const Call *call, Error *error) {
    const Settings *settings = call->settings;
    if (!settings->patterns && !settings->fault_list) {
        error_set(error, NULL, 0, "give --patterns F, --fault-list F or both");
        return EXIT_BAD_INPUT;
    }
    Folder *folder = folder_open(call->operands[0], error);
    if (!folder)
        return EXIT_BAD_INPUT;
    bool ok = export_folder(call, folder, error);
    folder_free(folder);
    return ok ? EXIT_DONE : EXIT_BAD_INPUT;
}

const Command export_command = {
    .name = "export",
    .operands = "DIR",
    .summary = "Write out a build's patterns or its fault list",
    .example = "lbist export out --patterns core.pat --fault-list faults.csv",
    .groups = groups,
    .settings_size = sizeof(Settings),
    .run = run,
};
