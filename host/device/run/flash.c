#include "device/run/flash.h"

#include <string.h>

#include "base/input.h"
#include "base/memory.h"
#include "base/output.h"
#include "base/random.h"
#include "firmware/image.h"

/* The file: this header, the journal, and the bytes of each slot. */
typedef struct {
    char magic[8];
    uint8_t version[4], slot_bytes[LBIST_SLOTS][4];
} Header;

static const char MAGIC[8] = "LBFLASH\n";
enum { FILE_VERSION = 1, ERASED = 0xff };

void flash_init(Flash *flash, const void *image, size_t size) {
    *flash = (Flash){.slots = {{image, (uint32_t)size}}};
    memset(flash->journal, ERASED, FLASH_BYTES);
}

static bool is_start_of(uint32_t offset, uint32_t unit) {
    return offset < FLASH_BYTES && offset % unit == 0;
}

Access flash_read(const Flash *flash, uint32_t offset, void *entry) {
    if (!is_start_of(offset, LBIST_ENTRY_BYTES))
        return ACCESS_REFUSED;
    memcpy(entry, flash->journal + offset, LBIST_ENTRY_BYTES);
    return ACCESS_DONE;
}

static void note_written(Flash *flash, uint32_t offset, uint32_t size) {
    for (uint32_t at = offset; at < offset + size; at++)
        flash->written[at / LBIST_ENTRY_BYTES] |= flash->journal[at] != ERASED;
}

/* Moves the bits to `wanted`, or to erased if that is NULL, or only some if the power fails. */
static Access change(Flash *flash, uint32_t offset, const uint8_t *wanted, uint32_t size) {
    bool cut = ++flash->operations == flash->cut_at;
    Random random = {hash_add(flash->operations, flash->cut_share)};
    for (uint32_t i = 0; i < size; i++) {
        uint8_t moving = flash->journal[offset + i] ^ (wanted ? wanted[i] : ERASED);
        for (uint32_t bit = 0; cut && bit < 8; bit++)
            if (random_below(&random, 256) >= flash->cut_share)
                moving &= (uint8_t) ~(1u << bit);
        flash->journal[offset + i] ^= moving;
    }
    return cut ? ACCESS_RESET : ACCESS_DONE;
}

Access flash_program(Flash *flash, uint32_t offset, const void *entry) {
    if (!is_start_of(offset, LBIST_ENTRY_BYTES) || flash->written[offset / LBIST_ENTRY_BYTES])
        return ACCESS_REFUSED;
    Access access = change(flash, offset, entry, LBIST_ENTRY_BYTES);
    note_written(flash, offset, LBIST_ENTRY_BYTES);
    return access;
}

Access flash_erase(Flash *flash, uint32_t offset) {
    if (!is_start_of(offset, FLASH_SECTOR_BYTES))
        return ACCESS_REFUSED;
    flash->erases[offset / FLASH_SECTOR_BYTES]++;
    Access access = change(flash, offset, NULL, FLASH_SECTOR_BYTES);
    /* After a torn erase no entry of the sector may be trusted, however it reads. */
    memset(flash->written + offset / LBIST_ENTRY_BYTES, access == ACCESS_RESET,
           FLASH_SECTOR_BYTES / LBIST_ENTRY_BYTES);
    return access;
}

/* -1 for what that chip would not run. */
static int64_t revision_for(const struct lbist_slot *slot, uint64_t identity) {
    struct lbist_image image;
    if (!slot->size || !lbist_image_open(&image, slot->bytes, slot->size) ||
        ((uint64_t)image.chip[1] << 32 | image.chip[0]) != identity)
        return -1;
    return image.revision;
}

/* The update goes to slot 0, so that of two equal revisions the later one runs. */
void flash_update(Flash *flash, const void *image, size_t size, uint64_t identity) {
    struct lbist_slot *slots = flash->slots;
    if (slots[0].size == size && (!size || !memcmp(slots[0].bytes, image, size)))
        return;
    if (revision_for(&slots[0], identity) >= MAX(revision_for(&slots[1], identity), 0))
        slots[1] = slots[0];
    slots[0] = (struct lbist_slot){image, (uint32_t)size};
}

static uint32_t get_word(const uint8_t bytes[4]) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static void put_word(uint8_t bytes[4], uint32_t word) {
    for (uint32_t i = 0; i < 4; i++)
        bytes[i] = (uint8_t)(word >> 8 * i);
}

static bool parse(Flash *flash, const Input *input, Error *error) {
    Header header;
    if (input->size < sizeof header || memcmp(input->bytes, MAGIC, sizeof MAGIC) != 0)
        return FAIL_AT(error, input->path, 0, "is no flash file of 'lbist run'");
    memcpy(&header, input->bytes, sizeof header);
    if (get_word(header.version) != FILE_VERSION)
        return FAIL_AT(error, input->path, 0, "has version %u; this lbist reads version %d",
                       get_word(header.version), FILE_VERSION);
    uint64_t sizes[] = {get_word(header.slot_bytes[0]), get_word(header.slot_bytes[1])};
    if (input->size != sizeof header + FLASH_BYTES + sizes[0] + sizes[1])
        return FAIL_AT(error, input->path, 0, "is damaged: its size disagrees with its header");
    const uint8_t *journal = (const uint8_t *)input->bytes + sizeof header;
    flash_init(flash, journal + FLASH_BYTES, sizes[0]);
    flash->slots[1] = (struct lbist_slot){journal + FLASH_BYTES + sizes[0], (uint32_t)sizes[1]};
    memcpy(flash->journal, journal, FLASH_BYTES);
    note_written(flash, 0, FLASH_BYTES);
    return true;
}

bool flash_load(Flash *flash, const char *path, char **storage, Error *error) {
    Input input;
    if (!input_read_binary(path, &input, error))
        return false;
    *storage = input.bytes;
    /* As mktemp leaves it. */
    if (!input.size)
        flash_init(flash, NULL, 0);
    return !input.size || parse(flash, &input, error);
}

bool flash_save(const Flash *flash, const char *path, Error *error) {
    Header header;
    memcpy(header.magic, MAGIC, sizeof MAGIC);
    put_word(header.version, FILE_VERSION);
    for (uint32_t slot = 0; slot < LBIST_SLOTS; slot++)
        put_word(header.slot_bytes[slot], flash->slots[slot].size);
    Output output;
    if (!output_open(&output, path, error))
        return false;
    fwrite(&header, sizeof header, 1, output.file);
    fwrite(flash->journal, FLASH_BYTES, 1, output.file);
    for (uint32_t slot = 0; slot < LBIST_SLOTS; slot++)
        if (flash->slots[slot].size)
            fwrite(flash->slots[slot].bytes, flash->slots[slot].size, 1, output.file);
    return output_commit(&output, error);
}
