/* A small chip with an image of its own, for tests of the firmware. */
#ifndef LBIST_TESTS_SPECIMEN_H
#define LBIST_TESTS_SPECIMEN_H

#include "chip/choose/choose.h"
#include "device/model/model.h"
#include "device/run/native.h"
#include "hal/registers.h"
#include "tests/support/programs.h"

enum { SPECIMEN_UNITS = 3, SPECIMEN_STREAM = 2, SPECIMEN_CHAIN_TESTS = 4 + SPECIMEN_UNITS };
#define SPECIMEN_CHIP ((ChipOptions){.chains = 6, .bundles = 2, .prpg_bits = 36, .units = 3})

typedef struct {
    Part part;
    Bytes image;
} Specimen;

/* Each interval has a few patterns from seeds, fed ones if its number is odd. SPECIMEN_STREAM has
   streams. */
Specimen specimen_new(ChipOptions options, uint32_t intervals, uint32_t revision,
                      const struct lbist_thermal *thermal);
/* With the controller of version 1. */
Specimen specimen_unguarded(ChipOptions options, uint32_t intervals);
void specimen_free(Specimen *specimen);
Flash specimen_flash(const Specimen *specimen);
/* `injections` is as for --inject, with spaces between them. */
Controller *specimen_model(const Specimen *specimen, const char *injections, const Heat *heat);
/* Natively, from erased flash unless one is given. Fails the test if an access is refused. */
struct lbist_result specimen_run(const Specimen *specimen, Flash *flash, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* An injection that makes this interval fail, and no other. */
void specimen_fault(const Specimen *specimen, uint32_t interval, char injection[32]);

/* Stands between the CPU and a controller, which it owns. */
typedef struct Meddler {
    Controller self, *inner;
    /* Called before a write and after a read. It may change the value, or end the access. */
    Access (*meddle)(struct Meddler *meddler, bool write, uint32_t offset, uint32_t *value);
    uint32_t accesses, checks; /* Both count from 1, and include this one. */
    bool commanded;            /* Since the last CLEAR. */
    bool drilling;             /* The drill does not count as a check. */
    uint32_t at, offset;       /* For `meddle` to use. */
    void *context;
} Meddler;

Meddler meddler_for(Controller *inner);
/* Runs it natively, and frees the inner controller. */
struct lbist_result meddler_run(Meddler *meddler, Rig rig);

static inline bool passed(struct lbist_result result) {
    return result.verdict == LBIST_PASS || result.verdict == LBIST_PASS_REPAIRED;
}

#endif
