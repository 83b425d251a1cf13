/* Writers that turn the commands' option tables into manuals and shell completion. */
#ifndef LBIST_PACKAGE_DESCRIBE_DESCRIBE_H
#define LBIST_PACKAGE_DESCRIBE_DESCRIBE_H

#include "cli/command.h"

/* A row of a table in the manuals. */
typedef struct {
    const char *subject, *name, *meaning;
} Entry;

/* A NULL name ends each. The subject of a result key is its commands, each with a blank after it.
 */
extern const Entry exit_statuses[], result_keys[];
bool entry_is_for(const Entry *entry, const Command *command);

typedef ARRAY(const Option *) Options;
/* Its own and the common ones. free(.at) them. */
Options options_of(const Command *command);
bool option_has_choices(const Option *option);
bool option_takes_path(const Option *option);
/* "lbist NAME OPERANDS -o F [OPTION...]". The caller frees it. */
char *synopsis_of(const Command *command);
/* The help, and a number's range. The caller frees it. */
char *meaning_of(const Option *option);
typedef ARRAY(const OptionGroup *) Groups;
/* Every use of this table of options, in the order of the commands. free(.at) them. */
Groups groups_with(const Option *options);
/* Writes `escape` before each character that is in `special`. */
void put_escaped(const char *text, const char *special, const char *escape);

extern const char product_summary[], usage_notes[], result_notes[];

void write_man(void);
void write_markdown(void);
void write_bash(void);
void write_zsh(void);
void write_fish(void);

#endif
