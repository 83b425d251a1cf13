/* The board's flash: two image slots, and a journal that keeps to the rules of real flash. */
#ifndef LBIST_DEVICE_RUN_FLASH_H
#define LBIST_DEVICE_RUN_FLASH_H

#include "base/error.h"
#include "device/model/controller.h"
#include "hal/port.h"

enum {
    FLASH_SECTORS = 4,
    FLASH_SECTOR_BYTES = 512,
    FLASH_BYTES = FLASH_SECTORS * FLASH_SECTOR_BYTES,
    FLASH_ENTRIES = FLASH_BYTES / LBIST_ENTRY_BYTES,
};

typedef struct {
    struct lbist_slot slots[LBIST_SLOTS]; /* Borrowed. */
    uint8_t journal[FLASH_BYTES];
    /* As on flash with ECC, an entry takes one write between two whole erases. */
    bool written[FLASH_ENTRIES];
    uint32_t erases[FLASH_SECTORS];

    uint32_t operations; /* Programs and erases so far. */
    uint32_t cut_at;     /* Power fails in the operation of this number, counting from 1, */
    uint32_t cut_share;  /* when each bit has changed with this chance in 256. */
} Flash;

/* Erased, but for that image. It allocates nothing. */
void flash_init(Flash *flash, const void *image, size_t size);

/* ACCESS_REFUSED: unaligned, out of range or written twice. ACCESS_RESET: the power was cut. */
Access flash_read(const Flash *flash, uint32_t offset, void *entry);
Access flash_program(Flash *flash, uint32_t offset, const void *entry);
Access flash_erase(Flash *flash, uint32_t offset);

/* Installs an image as an update would, keeping the one that the chip of that identity runs now. */
void flash_update(Flash *flash, const void *image, size_t size, uint64_t identity);

/* The slots then point into *storage, which the caller frees, after a failure too. */
bool flash_load(Flash *flash, const char *path, char **storage, Error *error);
bool flash_save(const Flash *flash, const char *path, Error *error);

#endif
