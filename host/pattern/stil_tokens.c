/* Cuts a STIL file into tokens, and steps through them. */
#include <string.h>
#include <strings.h>

#include "pattern/stil.h"

#define BLANKS " \t\n\f\v"
#define MARKS "{};:=+-'!"

typedef struct {
    Stil *stil;
    const char *at;
    Indices open; /* The braces that are not closed yet. */
} Lexer;

static void advance(Lexer *lexer, const char *to) {
    for (; lexer->at < to; lexer->at++)
        lexer->stil->file->line += *lexer->at == '\n';
}

/* Unlike strstr under the sanitizers, this does not measure the rest of the file each time. */
static bool skip_to(Lexer *lexer, const char *closer, const char *what) {
    const char *at = lexer->at + 2;
    while (*at && (at[0] != closer[0] || at[1] != closer[1]))
        at++;
    if (!*at)
        return FILE_FAIL(lexer->stil->file, "this %s never ends", what);
    advance(lexer, at + 2);
    return true;
}

/* blank = space | comment | "Ann" "{*" text "*}" */
static bool skip_blanks(Lexer *lexer) {
    for (;;) {
        advance(lexer, lexer->at + strspn(lexer->at, BLANKS));
        const char *at = lexer->at;
        const char *note = strncasecmp(at, "Ann", 3) == 0 ? at + 3 + strspn(at + 3, BLANKS) : "";
        if (at[0] == '/' && at[1] == '/') {
            lexer->at = strchrnul(at, '\n');
        } else if (at[0] == '/' && at[1] == '*') {
            if (!skip_to(lexer, "*/", "comment"))
                return false;
        } else if (note[0] == '{' && note[1] == '*') {
            advance(lexer, note);
            if (!skip_to(lexer, "*}", "annotation"))
                return false;
        } else {
            return true;
        }
    }
}

static void emit(Lexer *lexer, StilTokenKind kind, const char *text, size_t length) {
    PUSH(lexer->stil->tokens,
         (StilToken){{text, length}, kind, (uint32_t)lexer->stil->file->line, 0});
}

static bool match_brace(Lexer *lexer, char mark) {
    uint32_t index = lexer->stil->tokens.count - 1;
    if (mark == '{')
        PUSH(lexer->open, index);
    if (mark == '}' && lexer->open.count == 0)
        return FILE_FAIL(lexer->stil->file, "this '}' closes nothing");
    if (mark == '}')
        lexer->stil->tokens.at[lexer->open.at[--lexer->open.count]].closer = index;
    return true;
}

static bool read_token(Lexer *lexer, bool after_equals) {
    const char *at = lexer->at;
    size_t length = 1;
    if (*at == '"') {
        length = strcspn(at + 1, "\"\n");
        if (at[1 + length] != '"')
            return FILE_FAIL(lexer->stil->file, "this string never ends");
        emit(lexer, TOKEN_STRING, at + 1, length);
        length += 2;
    } else if (strchr(MARKS, *at)) {
        emit(lexer, TOKEN_MARK, at, length);
    } else {
        length = strcspn(at, after_equals ? ";{}\"'" : BLANKS MARKS "\"");
        emit(lexer, after_equals ? TOKEN_DATA : TOKEN_WORD, at, length);
    }
    advance(lexer, at + length);
    return match_brace(lexer, *at);
}

bool stil_tokenize(Stil *stil) {
    Lexer lexer = {stil, .at = stil->file->input->bytes};
    stil->file->line = 1;
    bool ok = skip_blanks(&lexer);
    for (bool after_equals = false; ok && *lexer.at;) {
        char first = *lexer.at;
        ok = read_token(&lexer, after_equals) && skip_blanks(&lexer);
        after_equals = first == '=';
    }
    if (ok && lexer.open.count) {
        stil->file->line = stil->tokens.at[lexer.open.at[lexer.open.count - 1]].line;
        ok = FILE_FAIL(stil->file, "this '{' is never closed; is the file cut short?");
    }
    emit(&lexer, TOKEN_END, "", 0);
    free(lexer.open.at);
    return ok;
}

bool stil_accept(Stil *stil, char mark) {
    bool found = stil_peek(stil)->kind == TOKEN_MARK && *stil_peek(stil)->text.at == mark;
    stil->at += found;
    return found;
}

bool stil_keyword(Stil *stil, const char *keyword) {
    bool found =
        stil_peek(stil)->kind == TOKEN_WORD && span_is_any_case(stil_peek(stil)->text, keyword);
    stil->at += found;
    return found;
}

static bool unexpected(Stil *stil, const char *wanted) {
    if (stil_peek(stil)->kind == TOKEN_END)
        return STIL_FAIL(stil, "expected %s at the end of the file", wanted);
    return STIL_FAIL(stil, "expected %s before '%.*s'", wanted, QUOTED(stil_peek(stil)->text));
}

bool stil_expect(Stil *stil, char mark) {
    return stil_accept(stil, mark) || unexpected(stil, (char[]){'\'', mark, '\'', '\0'});
}

bool stil_name(Stil *stil, Span *name) {
    const StilToken *token = stil_peek(stil);
    *name = token->text;
    if (token->kind != TOKEN_WORD && token->kind != TOKEN_STRING)
        return unexpected(stil, "a name");
    stil->at++;
    return true;
}

bool stil_number(Stil *stil, uint32_t *number) {
    const StilToken *token = stil_peek(stil);
    if (token->kind != TOKEN_WORD || token->text.length > 9 ||
        strspn(token->text.at, "0123456789") != token->text.length)
        return unexpected(stil, "a number");
    *number = (uint32_t)strtoul(token->text.at, NULL, 10);
    stil->at++;
    return true;
}

/* statement = token... (";" | "{" ... "}") */
bool stil_skip_statement(Stil *stil) {
    while (!stil_accept(stil, ';')) {
        const StilToken *token = stil_peek(stil);
        if (token->kind == TOKEN_END || (token->kind == TOKEN_MARK && *token->text.at == '}'))
            return unexpected(stil, "';'");
        stil->at = MAX(token->closer, stil->at) + 1;
        if (token->closer)
            break;
        if (!stil_spend(stil, 1))
            return false;
    }
    return true;
}

bool stil_spend(Stil *stil, uint64_t work) {
    if (work > stil->work_left)
        return STIL_FAIL(stil, "groups, repeats or calls expand far beyond the size of the file");
    stil->work_left -= work;
    return true;
}

/* signals = name | "'" name ("+" name)... "'" */
bool stil_signals(Stil *stil, Indices *signals) {
    bool quoted = stil_accept(stil, '\'');
    do {
        Span name;
        if (!stil_name(stil, &name))
            return false;
        uint32_t group = names_find(&stil->group_names, name.at, name.length);
        if (group == NONE)
            return STIL_FAIL(stil, "'%.*s' is no signal or group", QUOTED(name));
        const Indices *members = &stil->groups.at[group];
        if (!stil_spend(stil, (uint64_t)members->count + 1))
            return false;
        for (uint32_t i = 0; i < members->count; i++)
            PUSH(*signals, members->at[i]);
    } while (quoted && stil_accept(stil, '+'));
    return !quoted || stil_expect(stil, '\'');
}
