#include "device/run/qemu.h"

#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/embedded.h"
#include "base/memory.h"
#include "base/process.h"
#include "device/run/bridge.h"

/* The slots are where each board's script in ld/ has them. */
static const struct {
    const char *name;
    uint32_t first_slot, slot_bytes;
} boards[] = {
    [BOARD_MPS2_AN385] = {"mps2-an385", 0x21000000, 8 << 20},
    [BOARD_MICROBIT] = {"microbit", 0x00008000, 112 << 10},
    [BOARD_MPS2_AN386] = {"mps2-an386", 0x21000000, 8 << 20},
    [BOARD_MPS2_AN505] = {"mps2-an505", 0x80000000, 8 << 20},
};

/* QEMU's descriptors. The files are in memory, so that no end of this process leaves any behind. */
enum {
    FD_MESSAGES = 2,
    FD_PROGRAM = BRIDGE_REPLY_FD + 1,
    FD_DEBUGGER,
    FD_SLOT,
    FD_COUNT = FD_SLOT + LBIST_SLOTS
};

enum { POLL_MILLISECONDS = 100 };
static const double DEFAULT_PATIENCE_SECONDS = 5;
/* A guest that sleeps for ever uses no CPU. This is long enough for any load on the host. */
static const double ASLEEP_FACTOR = 12;

typedef struct {
    int files[FD_COUNT];
    int requests, replies; /* Our ends of the pipes. */
    double patience;
    bool untimed; /* For the first version of the bridge. */
    Process qemu;
} Link;

static int memory_file(const void *bytes, size_t size) {
    int file = memfd_create("lbist", MFD_CLOEXEC);
    for (size_t done = 0; file >= 0 && done < size;) {
        ssize_t written = write(file, (const char *)bytes + done, size - done);
        if (written < 0) {
            close(file);
            return -1;
        }
        done += (size_t)written;
    }
    return file;
}

static bool link_open(Link *link, const Flash *flash, const QemuOptions *options, Error *error) {
    int requests[2] = {-1, -1}, replies[2] = {-1, -1};
    bool piped = !pipe2(requests, O_CLOEXEC) && !pipe2(replies, O_CLOEXEC);
    *link = (Link){
        .files = {-1, -1, [FD_MESSAGES] = memory_file(NULL, 0), [BRIDGE_REQUEST_FD] = requests[1],
                  [BRIDGE_REPLY_FD] = replies[0],
                  [FD_PROGRAM] = memory_file(options->program, options->program_size)},
        .requests = requests[0],
        .replies = replies[1],
        .patience =
            options->patience_seconds > 0 ? options->patience_seconds : DEFAULT_PATIENCE_SECONDS,
    };
    if (options->debugger)
        link->patience = INFINITY;
    link->files[FD_DEBUGGER] =
        options->debugger ? fcntl(options->debugger->listener, F_DUPFD_CLOEXEC, 0) : -1;
    for (uint32_t slot = 0; slot < LBIST_SLOTS; slot++)
        link->files[FD_SLOT + slot] =
            memory_file(flash->slots[slot].bytes, flash->slots[slot].size);
    for (uint32_t i = FD_MESSAGES; i < FD_COUNT; i++)
        if (!piped || (link->files[i] < 0 && (i != FD_DEBUGGER || options->debugger)))
            return FAIL(error, "cannot set up files for QEMU: %s", strerror(errno));
    return true;
}

static void close_file(int *file) {
    if (*file >= 0)
        close(*file);
    *file = -1;
}

static void link_close(Link *link) {
    for (uint32_t i = 0; i < FD_COUNT; i++)
        close_file(&link->files[i]);
    close_file(&link->requests);
    close_file(&link->replies);
}

static bool start(Link *link, const Flash *flash, const QemuOptions *options, Error *error) {
    char program[32], icount[32], socket[96], loaders[LBIST_SLOTS][96];
    snprintf(program, sizeof program, "/dev/fd/%d", FD_PROGRAM);
    /* Without sleep, QEMU takes a breakpoint for an idle CPU, and leaps to its next timer. */
    snprintf(icount, sizeof icount, "shift=%d,sleep=%s", link->untimed ? 0 : BRIDGE_ICOUNT_SHIFT,
             options->debugger ? "on" : "off");
    /* -icount makes guest time a count of instructions, whatever the host's load. */
    const char *fixed[] = {"qemu-system-arm",
                           "-machine",
                           boards[options->board].name,
                           "-nodefaults",
                           "-no-user-config",
                           "-display",
                           "none",
                           "-icount",
                           icount,
                           "-semihosting-config",
                           "enable=on,target=native",
                           "-kernel",
                           program};
    Strings arguments = {0};
    for (size_t i = 0; i < COUNT_OF(fixed); i++)
        PUSH(arguments, fixed[i]);
    for (uint32_t slot = 0; slot < LBIST_SLOTS; slot++) {
        if (!flash->slots[slot].size)
            continue;
        snprintf(loaders[slot], sizeof loaders[slot], "loader,file=/dev/fd/%u,addr=%u,force-raw=on",
                 FD_SLOT + slot,
                 boards[options->board].first_slot + slot * boards[options->board].slot_bytes);
        PUSH(arguments, "-device");
        PUSH(arguments, loaders[slot]);
    }
    snprintf(socket, sizeof socket, "socket,id=debugger,fd=%d,server=on,wait=off,nodelay=on",
             FD_DEBUGGER);
    const char *debugged[] = {"-chardev", socket, "-gdb", "chardev:debugger", "-S"};
    for (size_t i = 0; options->debugger && i < COUNT_OF(debugged); i++)
        PUSH(arguments, debugged[i]);
    for (const char *const *more = options->more_arguments; more && *more; more++)
        PUSH(arguments, *more);
    PUSH(arguments, NULL);
    ProcessOptions how = {.arguments = arguments.at, .files = link->files, .file_count = FD_COUNT};
    bool started = process_start(&link->qemu, &how, error);
    free(arguments.at);
    /* So that QEMU's end shows as end of file. The other pipe stays open, against SIGPIPE. */
    close_file(&link->files[BRIDGE_REQUEST_FD]);
    if (started && options->debugger)
        debugger_invite(options->debugger, link->files[FD_PROGRAM]);
    return started;
}

static bool await_request(const Link *link, Error *problem) {
    struct pollfd wanted = {.fd = link->requests, .events = POLLIN};
    double first = 0;
    for (uint32_t round = 0; poll(&wanted, 1, POLL_MILLISECONDS) <= 0; round++) {
        double used = process_cpu_seconds(&link->qemu);
        first = round ? first : used;
        if (used - first > link->patience ||
            round * ((double)POLL_MILLISECONDS / 1e3) > ASLEEP_FACTOR * link->patience)
            return FAIL(problem, "the firmware stopped answering");
    }
    return true;
}

/* QEMU's first message that is no warning. */
static void explain_end(const Link *link, Error *problem) {
    char text[4096] = "", *rest;
    const char *reason = "no reason given";
    if (pread(link->files[FD_MESSAGES], text, sizeof text - 1, 0) > 0)
        for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
            if (!strstr(line, "warning:")) {
                reason = line;
                break;
            }
    error_set(problem, NULL, 0, "QEMU ended early: %s", reason);
}

/* False if the firmware turns out to need the untimed way, before anything has happened. */
static bool serve(Rig *rig, const Link *link) {
    struct bridge_request request = {0};
    struct bridge_reply reply = {0};
    size_t request_size = link->untimed ? offsetof(struct bridge_request, timed) : sizeof request;
    size_t reply_size = link->untimed ? offsetof(struct bridge_reply, timed) : sizeof reply;
    while (await_request(link, &rig->problem)) {
        ssize_t size = read(link->requests, &request, sizeof request);
        bool boots = size > 0 && !rig->boots && request.op == BRIDGE_BOOT;
        if (boots && !link->untimed && request.argument == BRIDGE_UNTIMED_VERSION)
            return false;
        if (size != (ssize_t)request_size && !boots) {
            explain_end(link, &rig->problem);
            break;
        }
        if (!bridge_answer(rig, &request, &reply))
            break;
        if (write(link->replies, &reply, reply_size) != (ssize_t)reply_size) {
            error_set(&rig->problem, NULL, 0, "cannot write to QEMU: %s", strerror(errno));
            break;
        }
    }
    return true;
}

/* A second start of QEMU would drop the debugger, so a start without one finds out the way. */
static bool boots_untimed(const Flash *flash, QemuOptions options) {
    Link link;
    Error ignored; /* The real start reports it. */
    struct bridge_request request = {0};
    bool untimed = false;
    options.debugger = NULL;
    if (link_open(&link, flash, &options, &ignored) && start(&link, flash, &options, &ignored)) {
        untimed = await_request(&link, &ignored) &&
                  read(link.requests, &request, sizeof request) > 0 && request.op == BRIDGE_BOOT &&
                  request.argument == BRIDGE_UNTIMED_VERSION;
        process_stop(&link.qemu);
    }
    link_close(&link);
    return untimed;
}

static bool settle_program(const Rig *rig, QemuOptions *options, Error *error) {
    if (!options->program) {
        char name[64];
        snprintf(name, sizeof name, "%s-%s.elf",
                 options->tasks      ? "tasks"
                 : rig->slice_cycles ? "periodic"
                                     : "power_on",
                 boards[options->board].name);
        const Embedded *example = embedded_find(name);
        if (!example)
            return FAIL(error, "this lbist was built without %s", name);
        options->program = example->bytes;
        options->program_size = example->size;
    }
    Elf32_Ehdr header = {0};
    memcpy(&header, options->program, MIN(sizeof header, options->program_size));
    return (!memcmp(header.e_ident, ELFMAG, SELFMAG) && header.e_machine == EM_ARM &&
            header.e_type == ET_EXEC) ||
           FAIL(error, "the firmware is no linked ELF file for 32-bit Arm");
}

bool qemu_run(Rig *rig, const QemuOptions *given, Error *error) {
    QemuOptions options = *given;
    if (!settle_program(rig, &options, error))
        return false;
    for (uint32_t slot = 0; slot < LBIST_SLOTS; slot++)
        if (rig->flash->slots[slot].size > boards[options.board].slot_bytes)
            return FAIL(error, "an image of %u bytes does not fit the %u of a slot on %s",
                        rig->flash->slots[slot].size, boards[options.board].slot_bytes,
                        boards[options.board].name);
    bool started = true, untimed = options.debugger && boots_untimed(rig->flash, options);
    for (bool served = false; started && !served; untimed = true) {
        Link link;
        started = link_open(&link, rig->flash, &options, error);
        link.untimed = untimed;
        started = started && start(&link, rig->flash, &options, error);
        if (started) {
            served = serve(rig, &link);
            process_stop(&link.qemu);
        }
        link_close(&link);
    }
    return started && (rig->boots || FAIL(error, "the firmware did not start on %s: %s",
                                          boards[options.board].name, rig->problem.message));
}
