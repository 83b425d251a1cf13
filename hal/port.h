/* What a board gives the library. See docs/porting.md. */
#ifndef LBIST_HAL_PORT_H
#define LBIST_HAL_PORT_H

#include <stdbool.h>
#include <stdint.h>

enum { LBIST_SLOTS = 2, LBIST_ENTRY_BYTES = 32 };

/* Memory-mapped flash that may hold an image. With size 0 there is no such slot. */
struct lbist_slot {
    const uint8_t *bytes;
    uint32_t size;
};

/* Set it with designated initialisers: later releases add members for which 0 changes nothing. */
struct lbist_port {
    void *context;       /* Passed to each function below. */
    uintptr_t registers; /* The controller's base address. */
    uint32_t clock_khz;  /* The controller's clock, at its slowest. */
    /* Counts up and wraps at 2^32. It must not depend on the controller or its clock. */
    uint32_t (*microseconds)(void *context);

    struct lbist_slot slots[LBIST_SLOTS];

    /* The journal: 2 sectors or more that erase to 0xff, or 0 for none. A sector's size is a
       multiple of LBIST_ENTRY_BYTES. Offsets count from the first sector. */
    uint32_t sectors, sector_bytes;
    /* Each returns, in bounded time, whether it worked. `read` and `program` move one aligned entry
       of LBIST_ENTRY_BYTES, and no entry is programmed twice between erases. */
    bool (*read)(void *context, uint32_t offset, void *entry);
    bool (*program)(void *context, uint32_t offset, const void *entry);
    bool (*erase)(void *context, uint32_t offset);

    /* NULL, or a DMA channel that moves words from the image to FEED while lbist_feed is 1. The
       first call starts it, and the same call is repeated until it returns true, once all have
       arrived. A count of 0 stops the channel, if it runs. No call may wait. */
    bool (*feed)(void *context, const uint8_t *words, uint32_t count);
    /* NULL, or whether an entry that reads as erased can be programmed: a power cut at the very
       start of a write may have spoilt it. Each start asks once, and after false takes a new
       sector. */
    bool (*blank)(void *context, uint32_t offset);
};

#endif
