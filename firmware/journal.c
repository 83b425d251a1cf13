/* A ring of sectors. Each entry is the whole state, so the newest valid one is all that counts. */
#include <stddef.h>

#include "firmware/core.h"

enum { JOURNAL_VERSION = 1, WRITE_TRIES = 3 };

_Static_assert(sizeof(struct lbist_entry) == LBIST_ENTRY_BYTES, "an entry is a stored format");

static uint32_t entry_crc(const struct lbist_entry *entry) {
    return lbist_crc32((const uint8_t *)entry, offsetof(struct lbist_entry, crc));
}

static bool is_erased(const struct lbist_entry *entry) {
    for (uint32_t i = 0; i < sizeof *entry; i++)
        if (((const uint8_t *)entry)[i] != 0xff)
            return false;
    return true;
}

bool lbist_journal_read(struct lbist *test) {
    const struct lbist_port *port = test->port;
    struct lbist_entry *newest = &test->entry, entry;
    uint32_t size = port->sectors * port->sector_bytes;
    newest->replaced_unit = LBIST_NO_UNIT;
    newest->failed_interval = LBIST_NO_INTERVAL;
    /* An empty journal acts as if its last sector were full, and so begins by erasing the first. */
    test->newest_at = size - LBIST_ENTRY_BYTES;
    for (uint32_t at = 0; at < size; at += LBIST_ENTRY_BYTES) {
        bool readable = port->read(port->context, at, &entry);
        if (readable && is_erased(&entry))
            continue;
        if (readable && entry.crc == entry_crc(&entry) && entry.sequence > newest->sequence) {
            *newest = entry;
            test->newest_at = at;
        }
        /* Torn entries take up their place too. */
        if (at / port->sector_bytes == test->newest_at / port->sector_bytes && newest->sequence)
            test->next_at = at + LBIST_ENTRY_BYTES;
    }
    if (newest->version > JOURNAL_VERSION)
        return false;
    newest->version = JOURNAL_VERSION;
    return true;
}

/* A full sector always leads to the one after the newest entry's, so no run of failed writes can
   come round and erase that entry. A sector is erased on the way in, since an erase may be torn. */
static bool append(struct lbist *test) {
    const struct lbist_port *port = test->port;
    if (test->next_at % port->sector_bytes == 0) {
        uint32_t sector = (test->newest_at / port->sector_bytes + 1) % port->sectors;
        test->next_at = sector * port->sector_bytes;
        if (!port->erase(port->context, test->next_at))
            return false;
    }
    uint32_t at = test->next_at;
    test->next_at += LBIST_ENTRY_BYTES;
    test->entry.sequence++;
    test->entry.crc = entry_crc(&test->entry);
    struct lbist_entry copy;
    if (!port->program(port->context, at, &test->entry) || !port->read(port->context, at, &copy) ||
        copy.crc != test->entry.crc || entry_crc(&copy) != copy.crc)
        return false;
    test->newest_at = at;
    return true;
}

bool lbist_journal_write(struct lbist *test) {
    test->journal_due = false;
    /* Not read, or not ours to write. */
    if (test->entry.version != JOURNAL_VERSION || !test->port->sectors)
        return true;
    test->entry.findings = test->result.findings;
    for (uint32_t tries = 0; tries < WRITE_TRIES; tries++)
        if (append(test))
            return true;
    test->result.findings |= LBIST_FOUND_JOURNAL_ERROR;
    return false;
}
