#include "package/describe/describe.h"

static void put_choices(const Option *option) {
    for (const char *at = option->value; at && *at; at++)
        putchar(*at == '|' ? ' ' : *at);
}

static void put_command_names(void) {
    for (const Command *const *command = commands; *command; command++)
        printf(" %s", (*command)->name);
}

static void bash_command(const Command *command) {
    Options options = options_of(command);
    printf("    %s)\n        case $previous in\n", command->name);
    for (uint32_t i = 0; i < options.count; i++) {
        const Option *option = options.at[i];
        if (option_takes_path(option)) {
            printf("        %s) return ;;\n", option->name);
        } else if (option->value) {
            printf("        %s) words='", option->name);
            if (option_has_choices(option))
                put_choices(option);
            puts("' ;;");
        }
    }
    fputs("        *)\n            [[ $current == -* ]] || return 0\n            words='", stdout);
    for (uint32_t i = 0; i < options.count; i++)
        printf("%s%s", i ? " " : "", options.at[i]->name);
    puts("'\n            ;;\n        esac\n        ;;");
    free(options.at);
}

/* Returning early leaves the word to bash, which then offers file names. */
void write_bash(void) {
    puts("# shellcheck shell=bash\n"
         "_lbist() {\n"
         "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
         "    local command=${COMP_WORDS[1]} words=\n"
         "    if [[ $current == = ]]; then\n"
         "        current=\n"
         "    elif [[ $previous == = ]]; then\n"
         "        previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
         "    fi\n"
         "    ((COMP_CWORD > 1)) || command=help\n"
         "    case $command in");
    fputs("    help) words='help --help --version", stdout);
    put_command_names();
    puts("' ;;");
    for (const Command *const *command = commands; *command; command++)
        bash_command(*command);
    puts("    esac\n"
         "    compopt +o default 2>/dev/null\n"
         "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n"
         "}\n"
         "complete -o default -F _lbist lbist");
}

/* In single quotes, which the caller opens and closes. */
static void zsh_text(const char *text) {
    for (; *text; text++)
        if (*text == '\'')
            fputs("'\\''", stdout);
        else
            put_escaped((char[]){*text, 0}, "[]:\\", "\\");
}

static void zsh_option(const Option *option) {
    bool repeats = option->kind == OPTION_TEXTS || option->kind == OPTION_CHOICES;
    printf("        '%s%s%s[", repeats ? "*" : "", option->name, option->value ? "=" : "");
    zsh_text(option->help);
    putchar(']');
    if (option_has_choices(option)) {
        fputs(":choice:(", stdout);
        put_choices(option);
        putchar(')');
    } else if (option->value) {
        fputs(option_takes_path(option) ? ":path:_files" : ":value: ", stdout);
    }
    puts("' \\");
}

void write_zsh(void) {
    fputs("#compdef lbist\nif ((CURRENT == 2)) || [[ $words[2] == help ]]; then\n    compadd help",
          stdout);
    put_command_names();
    puts("\n    return\nfi\nshift words\n((CURRENT--))\ncase $words[1] in");
    for (const Command *const *command = commands; *command; command++) {
        Options options = options_of(*command);
        printf("%s)\n    _arguments -S \\\n", (*command)->name);
        for (uint32_t i = 0; i < options.count; i++)
            zsh_option(options.at[i]);
        puts("        '*:path:_files'\n    ;;");
        free(options.at);
    }
    puts("esac");
}

static void fish_description(const char *text) {
    fputs(" -d '", stdout);
    put_escaped(text, "'\\", "\\");
    puts("'");
}

static void fish_option(const Command *command, const Option *option) {
    bool is_long = option->name[1] == '-';
    printf("complete -c lbist -n '__fish_seen_subcommand_from %s' -%c %s", command->name,
           is_long ? 'l' : 's', option->name + 1 + is_long);
    if (option->value)
        fputs(option_takes_path(option) ? " -r" : " -x", stdout);
    if (option_has_choices(option)) {
        fputs(" -a '", stdout);
        put_choices(option);
        putchar('\'');
    }
    fish_description(option->help);
}

void write_fish(void) {
    for (const Command *const *command = commands; *command; command++) {
        printf("complete -c lbist -n __fish_use_subcommand -f -a %s", (*command)->name);
        fish_description((*command)->summary);
        Options options = options_of(*command);
        for (uint32_t i = 0; i < options.count; i++)
            fish_option(*command, options.at[i]);
        free(options.at);
    }
}
