#include "package/describe/describe.h"

#include <ctype.h>
#include <string.h>

/* Whether a Markdown link starts here. */
static bool is_link(const char *text) {
    return *text == '[' && !strncmp(text + 1 + strcspn(text + 1, "[]"), "](", 2);
}

/* Text for roff, on a line of its own that no character can turn into a request. A link
   becomes its words, and its page in brackets. */
static void man_line(const char *font, const char *text) {
    printf("\\&%s", font);
    for (; *text; text++)
        if (*text == '\\')
            fputs("\\e", stdout);
        else if (*text == ',' && text[1] != ' ')
            fputs(",\\:", stdout); /* A long list of keys may break here. */
        else if (!strncmp(text, "](", 2))
            putchar(' ');
        else if (*text != '`' && !is_link(text))
            printf("%s%c", *text == '-' ? "\\" : "", *text);
    puts(*font ? "\\fR" : "");
}

static void man_item(const char *name, const char *meaning) {
    puts(".TP");
    man_line("\\fB", name);
    man_line("", meaning);
}

static char *usage_of(const Option *option) {
    return string_format("%s%s%s", option->name, option->value ? " " : "",
                         option->value ? option->value : "");
}

static void list_options(const Option *option, void (*item)(const char *, const char *)) {
    for (; option->name; option++) {
        char *usage = usage_of(option), *meaning = meaning_of(option);
        item(usage, meaning);
        free(usage);
        free(meaning);
    }
}

static void list_entries(const Entry *entry, const Command *command,
                         void (*item)(const char *, const char *)) {
    for (; entry->name; entry++)
        if (!command || entry_is_for(entry, command))
            item(entry->name, entry->meaning);
}

static void man_command(const Command *command) {
    char *synopsis = synopsis_of(command);
    fputs(".SS\n", stdout);
    man_line("", synopsis);
    free(synopsis);
    man_line("", command->summary);
    puts(".IP");
    man_line("\\fI", command->example);
    for (const OptionGroup *group = command->groups; group && group->options; group++)
        list_options(group->options, man_item);
}

static void man_results(void) {
    puts(".SH RESULTS");
    man_line("", result_notes);
    for (const Command *const *command = commands; *command; command++) {
        printf(".SS lbist %s \\-\\-json\n", (*command)->name);
        list_entries(result_keys, *command, man_item);
    }
}

void write_man(void) {
    puts(".TH LBIST 1 \"\" \"lbist " LBIST_VERSION "\" \"User Commands\"\n.nh\n.ad l\n"
         ".SH NAME\nlbist \\- in-field logic self-test for chips\n"
         ".SH SYNOPSIS\n.B lbist\n.I COMMAND\n.RI [ ARGUMENT ...]\n.SH DESCRIPTION");
    man_line("", product_summary);
    puts(".PP");
    man_line("", usage_notes);
    puts(".SH OPTIONS\nEvery command takes these.");
    list_options(common_options, man_item);
    puts(".SH COMMANDS");
    for (const Command *const *command = commands; *command; command++)
        man_command(*command);
    man_results();
    puts(".SH EXIT STATUS");
    list_entries(exit_statuses, NULL, man_item);
    puts(".SH SEE ALSO\nThe manual is in\n.I share/doc/lbist/docs\n"
         "below the prefix of the installation.\n.I concepts.md\nthere explains the terms.");
}

static void markdown_row(const char *name, const char *meaning) {
    fputs("| `", stdout);
    put_escaped(name, "|", "\\");
    fputs("` | ", stdout);
    put_escaped(meaning, "|<*", "\\");
    puts(" |");
}

static void markdown_table(const char *subject) {
    printf("\n| %s | Meaning |\n|---|---|\n", subject);
}

/* The first use of a table that several commands share, or NULL for a command's own. */
static const OptionGroup *first_sharer(const OptionGroup *group) {
    Groups users = groups_with(group->options);
    const OptionGroup *first = users.count > 1 ? users.at[0] : NULL;
    free(users.at);
    return first;
}

/* A command may add a remark in brackets to the title of a shared table. */
static int heading_length(const char *title) {
    const char *remark = strstr(title, " (");
    return (int)(remark ? (size_t)(remark - title) : strlen(title));
}

static void markdown_shared_links(const Command *command) {
    bool any = false;
    for (const OptionGroup *group = command->groups; group && group->options; group++) {
        if (!first_sharer(group))
            continue;
        int length = heading_length(group->title);
        printf("%s[%.*s](#", any ? ", " : "\nIt also takes these shared options: ", length,
               group->title);
        for (int i = 0; i < length; i++)
            putchar(group->title[i] == ' ' ? '-' : tolower((unsigned char)group->title[i]));
        printf(")%s", group->title + length);
        any = true;
    }
    if (any)
        puts(".");
}

static void markdown_command(const Command *command) {
    char *synopsis = synopsis_of(command);
    printf("\n## %s\n\n`%s`\n\n%s. For example: `%s`\n", command->name, synopsis, command->summary,
           command->example);
    free(synopsis);
    for (const OptionGroup *group = command->groups; group && group->options; group++)
        if (!first_sharer(group)) {
            markdown_table(group->title);
            list_options(group->options, markdown_row);
        }
    markdown_shared_links(command);
    markdown_table("JSON key");
    list_entries(result_keys, command, markdown_row);
}

static void markdown_shared_options(void) {
    puts("\n## Shared options");
    for (const Command *const *command = commands; *command; command++)
        for (const OptionGroup *group = (*command)->groups; group && group->options; group++)
            if (first_sharer(group) == group) {
                printf("\n### %.*s\n", heading_length(group->title), group->title);
                markdown_table("Option");
                list_options(group->options, markdown_row);
            }
}

void write_markdown(void) {
    printf("# Commands\n\n<!-- Written by `make reference` from the option tables in host/cli and "
           "from host/package/describe/results.c. -->\n\n%s\n\n%s\n",
           usage_notes, result_notes);
    markdown_table("Command");
    for (const Command *const *command = commands; *command; command++)
        printf("| [%s](#%s) | %s |\n", (*command)->name, (*command)->name, (*command)->summary);
    markdown_table("For every command");
    list_options(common_options, markdown_row);
    markdown_table("Exit status");
    list_entries(exit_statuses, NULL, markdown_row);
    for (const Command *const *command = commands; *command; command++)
        markdown_command(*command);
    markdown_shared_options();
}
