#include "rtl/verilated.h"

#include <errno.h>
#include <inttypes.h>
#include <libgen.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/input.h"
#include "base/output.h"
#include "base/random.h"
#include "rtl/tool.h"

/* Flip-flops start at random, as on silicon. Small functions keep the C++ compiler quick. */
static const char *const verilator[] = {
    "verilator",
    "--binary",
    "-j",
    "0",
    "--top-module",
    "lbist_bench",
    "-o",
    "simulator",
    "--x-initial",
    "unique",
    "--unroll-count",
    "4096",
    "--output-split",
    "200000",
    "--output-split-cfuncs",
    "500",
    "-Wno-fatal",
    "-Wno-lint",
    "-Wno-style",
    "-DLBIST_NO_BLACK_BOXES",
    "-MAKEFLAGS",
    "OPT_FAST=-O1 OPT_SLOW=-O0 OPT_GLOBAL=-O1",
};

/* Synthesis gives nets names that start with an underscore, which Verilator would leave out. */
static const char *const for_tracing[] = {"-DLBIST_WAVES",     "--trace", "--trace-underscore",
                                          "--trace-max-width", "65536",   "--no-trace-params"};

enum { FD_WAVES = 3 }; /* As lbist_bench.v has it. */

static Strings flags_for(const Tracing *tracing) {
    Strings flags = {0};
    for (size_t i = 0; i < COUNT_OF(verilator); i++)
        PUSH(flags, verilator[i]);
    for (size_t i = 0; tracing && i < COUNT_OF(for_tracing); i++)
        PUSH(flags, for_tracing[i]);
    return flags;
}

static uint64_t hash_text(uint64_t hash, const char *text) {
    do
        hash = hash_add(hash, (uint8_t)*text);
    while (*text++);
    return hash;
}

static char *cached_program(const Sources *sources, const Tracing *tracing, const char *cache) {
    uint64_t hash = 0;
    Strings flags = flags_for(tracing);
    for (uint32_t i = 0; i < flags.count; i++)
        hash = hash_text(hash, flags.at[i]);
    free(flags.at);
    for (uint32_t i = 0; i < sources->files.count; i++)
        hash = hash_text(hash, sources->files.at[i].text);
    return string_format("%s/%016" PRIx64, cache, hash);
}

static bool launch(Verilated *simulator, const char *program, const char *plusarg,
                   const Tracing *tracing, Error *error) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
        return FAIL(error, "cannot connect to the simulator: %s", strerror(errno));
    char half_period[32];
    snprintf(half_period, sizeof half_period, "+half_period=%u",
             tracing ? (500000000 + tracing->clock_khz / 2) / tracing->clock_khz : 1);
    const char *arguments[] = {
        program, "+verilator+rand+reset+2", "+verilator+seed+1", half_period, plusarg, NULL};
    const int files[] = {ends[1], ends[1],
                         STDERR_FILENO, [FD_WAVES] = tracing ? fileno(tracing->file) : -1};
    ProcessOptions options = {
        .arguments = arguments, .files = files, .file_count = COUNT_OF(files)};
    bool started = process_start(&simulator->process, &options, error);
    close(ends[1]);
    if (started)
        simulator->replies = fdopen(ends[0], "r");
    else
        close(ends[0]);
    return started;
}

/* A folder that cannot be written only costs the next run a build. */
static void keep(const char *built, const char *cache, const char *cached) {
    Error ignored;
    Input program;
    char *parent = string_copy(cache);
    mkdir(dirname(parent), 0777);
    free(parent);
    remove_tree(cache);
    if (mkdir(cache, 0777) || !input_read_binary(built, &program, &ignored))
        return;
    if (output_write_file(cached, program.bytes, program.size, &ignored))
        chmod(cached, 0755);
    free(program.bytes);
}

static bool compile(const Sources *sources, const Tracing *tracing, const char *workshop,
                    Error *error) {
    Strings arguments = flags_for(tracing);
    for (uint32_t i = 0; i < sources->files.count; i++)
        PUSH(arguments, sources->files.at[i].name);
    PUSH(arguments, NULL);
    fputs("Building the Verilog with Verilator; later runs reuse the build.\n", stderr);
    bool ok = workshop_run(workshop, arguments.at, error);
    free(arguments.at);
    return ok;
}

bool verilated_start(Verilated *simulator, const Sources *sources, const char *cache,
                     const char *plusarg, const Tracing *tracing, Error *error) {
    char *cached = cached_program(sources, tracing, cache);
    bool ok = launch(simulator, cached, plusarg, tracing, error);
    char *workshop = ok ? NULL : workshop_open(sources, error);
    if (workshop) {
        char *built = string_format("%s/obj_dir/simulator", workshop);
        ok = compile(sources, tracing, workshop, error) &&
             launch(simulator, built, plusarg, tracing, error);
        if (ok)
            keep(built, cache, cached);
        free(built);
        workshop_close(workshop);
    }
    free(cached);
    return ok;
}

Reply verilated_ask(Verilated *simulator, Action action, uint32_t offset, uint32_t *value) {
    char line[64], *end;
    int length = snprintf(line, sizeof line, "%x %x %x\n", action, offset, *value);
    if (send(fileno(simulator->replies), line, (size_t)length, MSG_NOSIGNAL) != length)
        return REPLY_NONE;
    if (!fgets(line, sizeof line, simulator->replies) || (line[0] != '0' && line[0] != '1'))
        return REPLY_NONE;
    *value = (uint32_t)strtoul(line + 1, &end, 16);
    if (*end != '\n')
        return REPLY_NONE;
    return line[0] == '1' ? REPLY_REFUSED : REPLY_DONE;
}

bool verilated_finish(Verilated *simulator) {
    shutdown(fileno(simulator->replies), SHUT_WR);
    while (fgetc(simulator->replies) != EOF)
        continue;
    return process_wait(&simulator->process);
}

void verilated_stop(Verilated *simulator) {
    process_stop(&simulator->process);
    fclose(simulator->replies);
}
