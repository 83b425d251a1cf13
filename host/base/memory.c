#include "base/memory.h"

#include <malloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64, ARENA_CHUNK_BYTES = 1 << 16, MIB = 1 << 20 };

struct ArenaChunk {
    struct ArenaChunk *previous;
    char bytes[];
};

static void *checked(void *memory) {
    if (!memory) {
        fputs("lbist: out of memory\n", stderr);
        exit(2);
    }
    return memory;
}

static size_t byte_count(size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        checked(NULL);
    return bytes ? bytes : 1;
}

/* Only advice: a kernel without huge pages refuses it. */
static void *on_huge_pages(void *memory, size_t bytes) {
    if (bytes >= 8 * (size_t)MIB) {
        size_t lead = (uintptr_t)memory % (size_t)sysconf(_SC_PAGESIZE);
        madvise((char *)memory - lead, lead + bytes, MADV_HUGEPAGE);
    }
    return memory;
}

void memory_prepare(void) {
    mallopt(M_MMAP_THRESHOLD, 32 * MIB);
    mallopt(M_TOP_PAD, 64 * MIB);
    void *volatile first = checked(malloc(MIB));
    char *end = sbrk(0);
    if (end > (char *)first)
        on_huge_pages(first, (size_t)(end - (char *)first));
    free(first);
}

void *allocate(size_t count, size_t size) {
    return checked(calloc(1, byte_count(count, size)));
}

void *allocate_aligned(size_t count, size_t size) {
    size_t bytes = DIVIDE_UP(byte_count(count, size), CACHE_LINE) * CACHE_LINE;
    return memset(checked(aligned_alloc(CACHE_LINE, bytes)), 0, bytes);
}

void *reallocate(void *old, size_t count, size_t size) {
    size_t bytes = byte_count(count, size);
    return on_huge_pages(checked(realloc(old, bytes)), bytes);
}

void *duplicate(const void *bytes, size_t count, size_t size) {
    void *copy = reallocate(NULL, count, size);
    return count ? memcpy(copy, bytes, count * size) : copy;
}

char *string_copy(const char *text) {
    return duplicate(text, strlen(text) + 1, 1);
}

char *string_format(const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return checked(length < 0 ? NULL : text);
}

void *array_grow(void *at, uint32_t *room, size_t wanted, size_t size) {
    if (wanted >= UINT32_MAX)
        checked(NULL);
    size_t doubled = MAX((size_t)*room * 2, 8);
    *room = (uint32_t)MIN(MAX(doubled, wanted), UINT32_MAX - 1);
    return reallocate(at, *room, size);
}

void *arena_allocate(Arena *arena, size_t size) {
    size = (size + 7) & ~(size_t)7;
    if (!arena->chunk || size > arena->size - arena->used) {
        size_t chunk_size = MAX(size, ARENA_CHUNK_BYTES);
        struct ArenaChunk *chunk = allocate(1, sizeof *chunk + chunk_size);
        chunk->previous = arena->chunk;
        *arena = (Arena){.chunk = chunk, .size = chunk_size};
    }
    arena->used += size;
    return arena->chunk->bytes + arena->used - size;
}

char *arena_string(Arena *arena, const char *text, size_t length) {
    return memcpy(arena_allocate(arena, length + 1), text, length);
}

void arena_free(Arena *arena) {
    while (arena->chunk) {
        struct ArenaChunk *previous = arena->chunk->previous;
        free(arena->chunk);
        arena->chunk = previous;
    }
    *arena = (Arena){0};
}
