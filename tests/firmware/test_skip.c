/* Glitches: under QEMU, with a defective circuit, one execution of one instruction becomes a NOP.
   A debugger on a pair of FIFOs does it, so the program is the very one that `lbist run` runs.
   SKIP_STRIDE=1 tries every instruction; by default it takes a sample. */
#include "tests/support/support.h"

#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

#include "chip/choose/choose.h"
#include "device/run/run.h"
#include "tests/support/specimen.h"

#define PROGRAM "build/firmware/power_on-mps2-an385.elf"
/* From the load of a signature to the printed verdict. */
#define PATH                                                                                       \
    "lbist_(step|check_poll|schedule|count_match|conclude|finish|result|log_result|name|"          \
    "register_read|fold|image_has_changed)"

enum {
    SUITE_STRIDE = 61,
    MAX_ACCESSES = 2000,
    MAX_PATTERNS = 10000,
    /* More than the run has checks. What runs more often is in a loop, and gets a sample. */
    ALL_EXECUTIONS = 16,
};

typedef struct {
    uint32_t address, bytes, execution;
    int to_qemu, from_qemu;
    int run_over; /* Readable once QEMU is gone. */
    bool struck;
} Glitch;

static int next_byte(const Glitch *glitch) {
    struct pollfd files[] = {{glitch->from_qemu, POLLIN, 0}, {glitch->run_over, POLLIN, 0}};
    unsigned char byte;
    if (poll(files, 2, -1) <= 0 || !files[0].revents || read(glitch->from_qemu, &byte, 1) != 1)
        return -1;
    return byte;
}

/* One exchange of GDB's remote protocol. False if the run ended first. */
static bool ask(const Glitch *glitch, char reply[64], const char *format, ...) {
    char text[64];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    unsigned sum = 0;
    for (const char *at = text; *at; at++)
        sum += (unsigned char)*at;
    dprintf(glitch->to_qemu, "$%s#%02x", text, sum & 0xff);
    int byte, length = 0;
    while ((byte = next_byte(glitch)) >= 0 && byte != '$')
        continue;
    while (byte >= 0 && (byte = next_byte(glitch)) >= 0 && byte != '#' && length < 63)
        reply[length++] = (char)byte;
    reply[length] = '\0';
    return byte >= 0 && write(glitch->to_qemu, "+", 1) == 1;
}

static void *strike(void *context) {
    Glitch *glitch = context;
    uint32_t at = glitch->address, bytes = glitch->bytes;
    char reply[64], original[64];
    for (uint32_t seen = 0; seen < glitch->execution; seen++)
        if ((seen && !ask(glitch, reply, "s")) || !ask(glitch, reply, "Z0,%x,2", at) ||
            !ask(glitch, reply, "c") || !ask(glitch, reply, "z0,%x,2", at))
            return NULL;
    glitch->struck = ask(glitch, original, "m%x,%x", at, bytes) &&
                     ask(glitch, reply, "M%x,%x:%s", at, bytes, bytes == 2 ? "00bf" : "aff30080") &&
                     !strcmp(reply, "OK") && ask(glitch, reply, "s") &&
                     ask(glitch, reply, "M%x,%x:%s", at, bytes, original);
    ask(glitch, reply, "c");
    return NULL;
}

/* A glitch can make a command of millions of patterns. A chip would miss its deadline, but this
   model runs them all. */
static Access end_a_runaway(Meddler *meddler, bool write, uint32_t offset, uint32_t *value) {
    uint32_t *drill = &meddler->at;
    if (write && offset == LBIST_REG_DRILL)
        *drill = *value;
    bool is_endless = write && offset == LBIST_REG_COMMAND && !*drill &&
                      LBIST_GET(COMMAND_OP, *value) == LBIST_OP_RUN &&
                      LBIST_GET(COMMAND_DATA, *value) > MAX_PATTERNS;
    return is_endless || meddler->accesses > MAX_ACCESSES ? ACCESS_REFUSED : ACCESS_DONE;
}

typedef struct {
    Specimen chip;
    char fault[32];
    const char *fifo, *fifo_in, *fifo_out;
    uint32_t trials, passes, changed, recounts;
} Campaign;

static void tally(Campaign *campaign, const Glitch *glitch, const Run *run) {
    char pass[16], repaired[16];
    snprintf(pass, sizeof pass, "code=%08x", LBIST_PASS);
    snprintf(repaired, sizeof repaired, "code=%08x", LBIST_PASS_REPAIRED);
    campaign->trials++;
    campaign->changed += run->log.result.verdict != LBIST_LOGIC_FAULT;
    campaign->recounts += run->log.result.cause == LBIST_CAUSE_COUNT;
    if (strstr(run->text.bytes, pass) || strstr(run->text.bytes, repaired) ||
        strstr(run->text.bytes, "verdict=pass")) {
        campaign->passes++;
        print_message("pass without execution %u of %#x\n", glitch->execution, glitch->address);
    }
}

/* False if the instruction does not run so often. */
static bool try_glitch(Campaign *campaign, Glitch glitch, bool run_on) {
    int over[2];
    REQUIRE(!pipe2(over, O_CLOEXEC));
    glitch.run_over = over[0];
    glitch.to_qemu = open(campaign->fifo_in, O_RDWR | O_CLOEXEC);
    glitch.from_qemu = open(campaign->fifo_out, O_RDWR | O_CLOEXEC);
    pthread_t debugger;
    REQUIRE(!pthread_create(&debugger, NULL, strike, &glitch));

    char *device = string_format("pipe,id=debugger,path=%s", campaign->fifo);
    const char *const arguments[] = {"-S", "-chardev", device, "-gdb", "chardev:debugger", NULL};
    const QemuOptions qemu = {.more_arguments = arguments, .patience_seconds = 1};
    Flash flash = specimen_flash(&campaign->chip);
    Meddler meddler = meddler_for(specimen_model(&campaign->chip, campaign->fault, NULL));
    meddler.meddle = end_a_runaway;
    Rig rig = {.controller = &meddler.self, .flash = &flash, .run_on = run_on};
    Run run;
    Error error;
    REQUIRE_OK(run_firmware(&rig, &qemu, &run, &error), error);
    close(over[1]);
    pthread_join(debugger, NULL);

    if (glitch.struck)
        tally(campaign, &glitch, &run);
    else
        assert_int_equal(run.log.result.verdict, LBIST_LOGIC_FAULT);
    run_free(&run);
    meddler.inner->free(meddler.inner);
    free(device);
    close(over[0]);
    close(glitch.to_qemu);
    close(glitch.from_qemu);
    return glitch.struck;
}

/* Lines of an address and a size. An instruction belongs to the innermost lbist_ function that it
   was inlined from, the accessors apart. */
static const char *instructions_of(const char *functions) {
    static const char script[] =
        "function offer(name) { if (!owner && name ~ /^lbist_/ && name !~ accessors) owner = name }"
        "/>:$/ { symbol = $0; gsub(/.*<|[.>].*/, \"\", symbol) }"
        "/[(][)]:$/ { inner = $0; sub(/[(].*/, \"\", inner) }"
        "/^inlined by/ { outer[++count] = $0; gsub(/.*[(]|[)]/, \"\", outer[count]) }"
        "NF > 2 { owner = \"\"; offer(inner); for (i = 1; i <= count; i++) offer(outer[i]);"
        "         offer(symbol); count = 0 }"
        "NF > 2 && $3 !~ /^[.]/ && owner ~ wanted { print $1, 2 * split($2, halves, \" \") }";
    return expect_status(0, shell("arm-none-eabi-objdump -dl --inlines " PROGRAM " | awk -F '\\t' "
                                  "-v accessors='^lbist_(get|set|half|word|in_drill)$' "
                                  "-v wanted='^%s$' '%s'",
                                  functions, script))
        .out;
}

static uint32_t sweep(Campaign *campaign, const char *functions, uint32_t stride, bool run_on) {
    uint32_t count = 0;
    char *end;
    for (const char *at = instructions_of(functions); *at; at = end + 1) {
        Glitch glitch = {.address = (uint32_t)strtoul(at, &end, 16), .execution = 1};
        glitch.bytes = (uint32_t)strtoul(end + 1, &end, 10);
        if (count++ % stride == 0)
            while (try_glitch(campaign, glitch, run_on))
                glitch.execution += glitch.execution < ALL_EXECUTIONS ? 1 : glitch.execution;
    }
    return count;
}

/* The hardest case: one interval alone fails, and all that follow it match. */
TEST(no_skipped_instruction_passes_a_defective_circuit) {
    const char *wanted = getenv("SKIP_STRIDE");
    uint32_t stride = wanted ? (uint32_t)strtoul(wanted, NULL, 10) : SUITE_STRIDE;
    REQUIRE(stride);
    Campaign campaign = {
        .chip =
            specimen_new((ChipOptions){.chains = 6, .prpg_bits = 24, .no_spare = true}, 2, 1, NULL),
        .fifo = scratch("gdb"),
        .fifo_in = scratch("gdb.in"),
        .fifo_out = scratch("gdb.out"),
    };
    specimen_fault(&campaign.chip, 0, campaign.fault);
    REQUIRE(!mkfifo(campaign.fifo_in, 0600) && !mkfifo(campaign.fifo_out, 0600));
    uint32_t instructions = sweep(&campaign, PATH, stride, false);
    sweep(&campaign, "lbist_(schedule|count_match|conclude|finish)", stride, true);
    print_message("skips: | %u | %u | %u | %u | %u |\n", instructions, campaign.trials,
                  campaign.changed, campaign.recounts, campaign.passes);
    REQUIRE(instructions > 400 && campaign.changed);
    assert_int_equal(campaign.passes, 0);
    specimen_free(&campaign.chip);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_skipped_instruction_passes_a_defective_circuit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
