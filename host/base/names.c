#include "base/names.h"

#include <string.h>

#include "base/memory.h"

struct NameSlot {
    const char *name;
    uint32_t hash, index;
};

static uint32_t hash_of(const char *name, size_t length) {
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)name[i]) * 0x100000001b3;
    return (uint32_t)(hash * 0x9e3779b97f4a7c15 >> 32);
}

static struct NameSlot *slot_for(const NameTable *table, const char *name, size_t length,
                                 uint32_t hash) {
    for (uint32_t at = hash;; at++) {
        struct NameSlot *slot = &table->slots[at & (table->room - 1)];
        if (!slot->name ||
            (slot->hash == hash && !strncmp(slot->name, name, length) && !slot->name[length]))
            return slot;
    }
}

static void grow(NameTable *table) {
    uint32_t room = table->room ? table->room * 2 : 16;
    struct NameSlot *slots = NEW(struct NameSlot, room);
    for (uint32_t i = 0; i < table->room; i++) {
        if (!table->slots[i].name)
            continue;
        uint32_t at = table->slots[i].hash;
        while (slots[at & (room - 1)].name)
            at++;
        slots[at & (room - 1)] = table->slots[i];
    }
    free(table->slots);
    table->slots = slots;
    table->room = room;
}

uint32_t names_find(const NameTable *table, const char *name, size_t length) {
    if (!table->count)
        return NONE;
    const struct NameSlot *slot = slot_for(table, name, length, hash_of(name, length));
    return slot->name ? slot->index : NONE;
}

uint32_t names_add(NameTable *table, const char *name, uint32_t index) {
    if (table->count >= table->room / 2)
        grow(table);
    size_t length = strlen(name);
    uint32_t hash = hash_of(name, length);
    struct NameSlot *slot = slot_for(table, name, length, hash);
    if (!slot->name) {
        *slot = (struct NameSlot){name, hash, index};
        table->count++;
    }
    return slot->index;
}

void names_free(NameTable *table) {
    free(table->slots);
    *table = (NameTable){0};
}
