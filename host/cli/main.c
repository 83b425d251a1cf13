#include <errno.h>
#include <string.h>

#include "cli/command.h"

static void print_overview(FILE *out) {
    fputs("Usage: lbist COMMAND [ARGUMENT...]\n\n"
          "Builds and runs in-field logic self-tests for chips.\n\nCommands:\n",
          out);
    for (const Command *const *command = commands; *command; command++)
        fprintf(out, "  %-10s%s\n", (*command)->name, (*command)->summary);
    fputs("\n'lbist COMMAND --help' lists a command's options and shows an example.\n"
          "Exit status: 0 done or passed, 1 logic fault, 2 bad usage or input, 3 no judgement.\n"
          "\nExample:\n  lbist build design.bench -o out && lbist run out\n",
          out);
}

static ExitStatus dispatch(int count, char **arguments, Error *error) {
    const char *name = arguments[0];
    bool help = !strcmp(name, "help") || !strcmp(name, "--help") || !strcmp(name, "-h");
    if (help && count == 1) {
        print_overview(stdout);
        return EXIT_DONE;
    }
    if (!strcmp(name, "--version")) {
        puts("lbist " LBIST_VERSION);
        return EXIT_DONE;
    }
    name = arguments[help];
    for (const Command *const *command = commands; *command; command++) {
        if (strcmp((*command)->name, name) != 0)
            continue;
        if (!help)
            return command_run(*command, count - 1, arguments + 1, error);
        command_print_help(*command, stdout);
        return EXIT_DONE;
    }
    error_set(error, NULL, 0, "no command '%s'; see 'lbist --help'", name);
    return EXIT_BAD_INPUT;
}

int main(int count, char **arguments) {
    if (count < 2) {
        print_overview(stderr);
        return EXIT_BAD_INPUT;
    }
    memory_prepare();
    Error error = {""};
    ExitStatus status = dispatch(count - 1, arguments + 1, &error);
    if (status != EXIT_BAD_INPUT && (fflush(stdout) || ferror(stdout))) {
        error_set(&error, NULL, 0, "cannot write to standard output: %s", strerror(errno));
        status = EXIT_BAD_INPUT;
    }
    if (status == EXIT_BAD_INPUT)
        fprintf(stderr, "lbist: %s\n", error.message);
    return (int)status;
}
