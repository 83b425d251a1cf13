#include "cli/command.h"
#include "report/report.h"

typedef struct {
    const char *output;
} Settings;

static const Option options[] = {
    {"-o", OPTION_TEXT, offsetof(Settings, output), "FILE",
     .help = "where to write the page (default: DIR/report.html)"},
    {0},
};

static ExitStatus report(const Call *call, Error *error) {
    const Settings *settings = call->settings;
    Folder *folder = folder_open(call->operands[0], error);
    if (!folder)
        return EXIT_BAD_INPUT;
    char *path = settings->output ? string_copy(settings->output)
                                  : string_format("%s/report.html", folder->path);
    bool done = report_write(folder, call->pool, path, error);
    if (done && call->json)
        print_json(json_pack("{so?}", "report", json_string(path)));
    else if (done)
        printf("Wrote %s\n", path);
    free(path);
    folder_free(folder);
    return done ? EXIT_DONE : EXIT_BAD_INPUT;
}

const Command report_command = {
    .name = "report",
    .operands = "DIR",
    .summary = "Write one self-contained HTML page about a build",
    .example = "lbist report out",
    .groups = (const OptionGroup[]){{"Options", options, 0}, {0}},
    .settings_size = sizeof(Settings),
    .run = report,
};
