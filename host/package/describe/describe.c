#include "package/describe/describe.h"

#include <string.h>

bool entry_is_for(const Entry *entry, const Command *command) {
    size_t length = strlen(command->name);
    for (const char *at = entry->subject; *at; at = strchr(at, ' ') + 1)
        if (!strncmp(at, command->name, length) && at[length] == ' ')
            return true;
    return false;
}

Options options_of(const Command *command) {
    Options options = {0};
    for (const OptionGroup *group = command->groups; group && group->options; group++)
        for (const Option *option = group->options; option->name; option++)
            PUSH(options, option);
    for (const Option *option = common_options; option->name; option++)
        PUSH(options, option);
    return options;
}

bool option_has_choices(const Option *option) {
    return option->kind == OPTION_CHOICE || option->kind == OPTION_CHOICES;
}

bool option_takes_path(const Option *option) {
    return option->value && (!strcmp(option->value, "F") || !strcmp(option->value, "DIR"));
}

char *synopsis_of(const Command *command) {
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    fprintf(out, "lbist %s", command->name);
    if (command->operands)
        fprintf(out, " %s", command->operands);
    Options options = options_of(command);
    for (uint32_t i = 0; i < options.count; i++)
        if (options.at[i]->required)
            fprintf(out, " %s %s", options.at[i]->name, options.at[i]->value);
    fputs(" [OPTION...]", out);
    fclose(out);
    free(options.at);
    return text;
}

char *meaning_of(const Option *option) {
    if (option->kind != OPTION_U32 && option->kind != OPTION_U64 && option->kind != OPTION_REAL)
        return string_copy(option->help);
    return string_format("%s; from %.10g to %.10g", option->help, option->least, option->most);
}

Groups groups_with(const Option *options) {
    Groups groups = {0};
    for (const Command *const *command = commands; *command; command++)
        for (const OptionGroup *group = (*command)->groups; group && group->options; group++)
            if (group->options == options)
                PUSH(groups, group);
    return groups;
}

void put_escaped(const char *text, const char *special, const char *escape) {
    for (; *text; text++)
        printf("%s%c", strchr(special, *text) ? escape : "", *text);
}

int main(int count, char **arguments) {
    static const struct {
        const char *name;
        void (*write)(void);
    } writers[] = {{"man", write_man},
                   {"markdown", write_markdown},
                   {"bash", write_bash},
                   {"zsh", write_zsh},
                   {"fish", write_fish}};
    for (size_t i = 0; count == 2 && i < COUNT_OF(writers); i++)
        if (!strcmp(arguments[1], writers[i].name)) {
            writers[i].write();
            return fflush(stdout) || ferror(stdout) ? EXIT_BAD_INPUT : EXIT_DONE;
        }
    fputs("Usage: describe man|markdown|bash|zsh|fish\n", stderr);
    return EXIT_BAD_INPUT;
}
