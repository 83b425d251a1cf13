#include <string.h>

#include "cli/command.h"

enum { HELP_COLUMN = 26, LINE_WIDTH = 96 };

static void print_wrapped(const char *text, int column, FILE *out) {
    while (*text) {
        int length = (int)strcspn(text, " ");
        if (column > HELP_COLUMN && column + 1 + length > LINE_WIDTH) {
            fputc('\n', out);
            column = 0;
        }
        column += fprintf(out, "%*s%.*s", MAX(HELP_COLUMN - column, 1), "", length, text);
        text += length + (text[length] == ' ');
    }
    fputc('\n', out);
}

static void print_options(const char *title, const Option *option, FILE *out) {
    if (title)
        fprintf(out, "\n%s:\n", title);
    for (; option->name; option++) {
        int column = fprintf(out, "  %s%s%s", option->name, option->value ? " " : "",
                             option->value ? option->value : "");
        if (column >= HELP_COLUMN - 1) {
            fputc('\n', out);
            column = 0;
        }
        print_wrapped(option->help, column, out);
    }
}

void command_print_help(const Command *command, FILE *out) {
    fprintf(out, "Usage: lbist %s", command->name);
    if (command->operands)
        fprintf(out, " %s", command->operands);
    for (const OptionGroup *group = command->groups; group && group->options; group++)
        for (const Option *option = group->options; option->name; option++)
            if (option->required)
                fprintf(out, " %s %s", option->name, option->value);
    fprintf(out, " [OPTION...]\n\n%s\n", command->summary);
    for (const OptionGroup *group = command->groups; group && group->options; group++)
        print_options(group->title, group->options, out);
    print_options("General", common_options, out);
    fprintf(out, "\nExample:\n  %s\n", command->example);
}
