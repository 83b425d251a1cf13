/* Runs a STIL file's Pattern blocks, with their procedures and macros, as a tester would. */
#include <ctype.h>
#include <string.h>

#include "pattern/stil_recorder.h"

enum { MAX_NESTING = 16, LONGEST_LOOP = MAX_PATTERN_CYCLES + 1 };

/* One call of a procedure or macro. */
typedef struct {
    StilData *data; /* For each signal; NULL in a Pattern block. */
    char *resting;  /* The pins before the call. */
    bool scans;     /* It holds a Shift, so its other vectors are no capture cycles. */
    bool pulsed;
    Arena arena;
} Frame;

typedef struct {
    Stil *stil;
    Recorder recorder;
    char *pins;
    uint32_t depth;
    Indices signals; /* The two sides of the newest assignment. */
    ARRAY(char) values;
} Player;

static bool append_waveforms(Player *player, Span word, uint64_t times) {
    if (!stil_spend(player->stil, times * word.length))
        return false;
    if (player->values.count + times * word.length > INPUT_MAX_BYTES)
        return STIL_FAIL(player->stil, "this data is too long");
    for (uint64_t i = 0; i < times * word.length; i++) {
        char waveform = (char)toupper((unsigned char)word.at[i % word.length]);
        if (!strchr("01NZPHLXT#%", waveform))
            return STIL_FAIL(player->stil, "cannot read the data '%.*s'", QUOTED(word));
        PUSH(player->values, waveform);
    }
    return true;
}

/* data = (waveforms | "\r" count waveforms | comment)... */
static bool expand_data(Player *player, Span text) {
    uint64_t times = 1;
    player->values.count = 0;
    for (Span word; (word = span_take_word(&text)).length;) {
        if (word.length >= 2 && word.at[0] == '/' && word.at[1] == '/') {
            span_take_line(&text);
            continue;
        }
        const char *escape = memchr(word.at, '\\', word.length);
        size_t plain = escape ? (size_t)(escape - word.at) : word.length;
        if (!append_waveforms(player, (Span){word.at, plain}, times))
            return false;
        size_t digits = escape && tolower(escape[1]) == 'r' ? strspn(escape + 2, "0123456789") : 0;
        if (escape && (digits == 0 || digits > 9 || plain + 2 + digits != word.length))
            return STIL_FAIL(player->stil, "cannot read the data '%.*s'", QUOTED(word));
        times = escape ? strtoul(escape + 2, NULL, 10) : 1;
    }
    return true;
}

/* assignment = signals "=" data ";" */
static bool read_assignment(Player *player) {
    Stil *stil = player->stil;
    player->signals.count = 0;
    if (!stil_signals(stil, &player->signals) || !stil_expect(stil, '='))
        return false;
    if (stil_peek(stil)->kind != TOKEN_DATA)
        return STIL_FAIL(stil, "expected data after '='");
    if (!stil_spend(stil, stil_peek(stil)->text.length) ||
        !expand_data(player, stil_peek(stil)->text))
        return false;
    stil->at++;
    if (player->values.count == 0 || player->values.count % player->signals.count)
        return STIL_FAIL(stil, "%u values for %u signals", player->values.count,
                         player->signals.count);
    return true;
}

/* "#" takes the next value that the call passed, and "%" does so without using it up. Scan data
   goes to the chains in one piece. */
static void set_pin(Player *player, Frame *frame, uint32_t signal, char waveform) {
    StilData *data = frame->data ? &frame->data[signal] : NULL;
    if (waveform != '#' && waveform != '%') {
        player->pins[signal] = waveform;
    } else if (data && data->count && !frame->scans) {
        player->pins[signal] = *data->at;
        if (waveform == '#' && --data->count)
            data->at += data->stride;
    }
}

/* pins = "{" assignment... "}" */
static bool read_pins(Player *player, Frame *frame) {
    Stil *stil = player->stil;
    if (!stil_expect(stil, '{'))
        return false;
    while (!stil_accept(stil, '}')) {
        if (!read_assignment(player))
            return false;
        if (player->values.count != player->signals.count)
            return STIL_FAIL(stil, "%u values for %u signals", player->values.count,
                             player->signals.count);
        for (uint32_t i = 0; i < player->signals.count; i++)
            set_pin(player, frame, player->signals.at[i], player->values.at[i]);
        if (!stil_expect(stil, ';'))
            return false;
    }
    return true;
}

/* arguments = ";" | "{" assignment... "}"; a group's data is dealt out to its signals in turn. */
static bool read_arguments(Player *player, Frame *callee) {
    Stil *stil = player->stil;
    if (stil_accept(stil, ';'))
        return true;
    if (!stil_expect(stil, '{'))
        return false;
    while (!stil_accept(stil, '}')) {
        if (!read_assignment(player) || !stil_expect(stil, ';'))
            return false;
        uint32_t width = player->signals.count;
        const char *data = arena_string(&callee->arena, player->values.at, player->values.count);
        for (uint32_t i = 0; i < width; i++)
            callee->data[player->signals.at[i]] =
                (StilData){data + i, player->values.count / width, width};
    }
    return true;
}

static bool holds_shift(const Stil *stil, uint32_t body) {
    for (uint32_t i = body; i < stil->tokens.at[body].closer; i++)
        if (stil->tokens.at[i].kind == TOKEN_WORD &&
            span_is_any_case(stil->tokens.at[i].text, "Shift"))
            return true;
    return false;
}

static bool play_block(Player *player, Frame *frame);

static bool play_routine(Player *player, const Frame *caller, Frame *callee, uint32_t body) {
    Stil *stil = player->stil;
    Recorder *recorder = &player->recorder;
    uint32_t resume = stil->at;
    if (!stil_spend(stil, stil->tokens.at[body].closer - body))
        return false;
    callee->scans = caller->scans || holds_shift(stil, body);
    stil->at--; /* A message about the data names the line of the call. */
    if (callee->scans && !caller->scans && !recorder_scan(recorder, callee->data))
        return false;
    stil->at = body;
    if (!play_block(player, callee))
        return false;
    stil->at = resume;
    /* Vectors that only put the clock back after a pulse are no further cycle. */
    if (callee->pulsed && !recorder_measured(recorder))
        recorder->has_vectors = false;
    if (!caller->data)
        recorder_end_cycle(recorder);
    return true;
}

/* call = ("Call" | "Macro") name arguments; only a macro leaves the pins as it set them. */
static bool play_call(Player *player, Frame *frame, bool is_macro) {
    Stil *stil = player->stil;
    uint32_t count = stil->signals.count;
    Span name;
    if (!stil_name(stil, &name) || !stil_spend(stil, count))
        return false;
    uint32_t body = names_find(is_macro ? &stil->macros : &stil->procedures, name.at, name.length);
    if (body == NONE)
        return STIL_FAIL(stil, "'%.*s' is not defined", QUOTED(name));
    Frame callee = {.data = NEW(StilData, count), .resting = duplicate(player->pins, count, 1)};
    bool ok = read_arguments(player, &callee) && play_routine(player, frame, &callee, body);
    for (uint32_t s = 0; s < count; s++)
        if (!is_macro || player->pins[s] == 'P')
            player->pins[s] = callee.resting[s];
    frame->pulsed |= callee.pulsed;
    free(callee.data);
    free(callee.resting);
    arena_free(&callee.arena);
    return ok;
}

/* loop = "Loop" count block; more rounds than a pattern has cycles change nothing further. */
static bool play_loop(Player *player, Frame *frame) {
    Stil *stil = player->stil;
    uint32_t rounds;
    if (!stil_number(stil, &rounds))
        return false;
    uint32_t body = stil->at;
    if (rounds > LONGEST_LOOP && stil_peek(stil)->closer) {
        for (uint32_t i = body; i < stil_peek(stil)->closer; i++)
            if (span_is_any_case(stil->tokens.at[i].text, "Call"))
                return STIL_FAIL(stil, "a Loop with calls may run %d times at most", LONGEST_LOOP);
        if (!stil_spend(stil, stil_peek(stil)->closer - body))
            return false;
    }
    for (uint32_t round = 0; round < MIN(rounds, LONGEST_LOOP); round++) {
        stil->at = body;
        if (!play_block(player, frame))
            return false;
    }
    return rounds > 0 || stil_skip_statement(stil);
}

static bool play_vector(Player *player, Frame *frame) {
    Stil *stil = player->stil;
    if (!read_pins(player, frame) || !stil_spend(stil, stil->signals.count))
        return false;
    frame->pulsed |= memchr(player->pins, 'P', stil->signals.count) != NULL;
    return frame->scans || recorder_vector(&player->recorder, player->pins);
}

static bool play_shift(Player *player, Frame *frame) {
    if (!frame->resting)
        return STIL_FAIL(player->stil, "Shift belongs in a procedure or a macro");
    return play_block(player, frame) && stil_spend(player->stil, player->stil->signals.count) &&
           recorder_learn_shift(&player->recorder, player->pins, frame->resting);
}

static bool either(Stil *stil, const char *keyword, const char *other) {
    return stil_keyword(stil, keyword) || stil_keyword(stil, other);
}

/* statement = [label ":"] (vector | condition | call | loop | shift | table) */
static bool play_statement(Player *player, Frame *frame) {
    Stil *stil = player->stil;
    if (!stil_spend(stil, 1))
        return false;
    stil->at++;
    if (stil_accept(stil, ':')) {
        if (!frame->data)
            recorder_label(&player->recorder);
        return true;
    }
    stil->at--;
    if (either(stil, "V", "Vector"))
        return play_vector(player, frame);
    if (either(stil, "C", "Condition") || either(stil, "F", "Fixed"))
        return read_pins(player, frame);
    if (stil_keyword(stil, "Call"))
        return play_call(player, frame, false);
    if (stil_keyword(stil, "Macro"))
        return play_call(player, frame, true);
    if (stil_keyword(stil, "Loop"))
        return play_loop(player, frame);
    if (stil_keyword(stil, "Shift"))
        return play_shift(player, frame);
    if (either(stil, "W", "WaveformTable") || either(stil, "ScanChain", "ActiveScanChains") ||
        either(stil, "IddqTestPoint", "BreakPoint") || either(stil, "E", "Equivalent"))
        return stil_skip_statement(stil);
    return STIL_FAIL(stil, "cannot play the statement '%.*s'", QUOTED(stil_peek(stil)->text));
}

/* block = "{" statement... "}" */
static bool play_block(Player *player, Frame *frame) {
    Stil *stil = player->stil;
    if (player->depth == MAX_NESTING)
        return STIL_FAIL(stil, "calls and loops nest more than %d deep", MAX_NESTING);
    player->depth++;
    bool ok = stil_expect(stil, '{');
    while (ok && !stil_accept(stil, '}'))
        ok = play_statement(player, frame);
    player->depth--;
    return ok;
}

bool stil_play(Stil *stil) {
    Player player = {stil, recorder_new(stil), .pins = NEW(char, stil->signals.count)};
    bool ok = true;
    for (uint32_t i = 0; ok && i < stil->pattern_blocks.count; i++) {
        stil->at = stil->pattern_blocks.at[i];
        ok = play_block(&player, &(Frame){0});
    }
    if (ok)
        recorder_finish(&player.recorder);
    recorder_free(&player.recorder);
    free(player.pins);
    free(player.signals.at);
    free(player.values.at);
    return ok;
}
