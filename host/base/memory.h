/* Allocation that cannot return NULL, growing arrays, and an arena for names. */
#ifndef LBIST_BASE_MEMORY_H
#define LBIST_BASE_MEMORY_H

#include <stdint.h>
#include <stdlib.h>

#include "base/error.h"

#define NONE UINT32_MAX /* No index. */
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define DIVIDE_UP(a, b) (((a) + (b)-1) / (b))

/* Asks for a heap on huge pages. Page faults otherwise take half of a short run. Call it first. */
void memory_prepare(void);

/* Out of memory ends the program with status 2. Everything here is released with free(). */
#define NEVER_NULL __attribute__((returns_nonnull))
void *allocate(size_t count, size_t size) NEVER_NULL;         /* Zeroed. */
void *allocate_aligned(size_t count, size_t size) NEVER_NULL; /* Zeroed, on a cache line. */
void *reallocate(void *old, size_t count, size_t size) NEVER_NULL;
void *duplicate(const void *bytes, size_t count, size_t size) NEVER_NULL;
char *string_copy(const char *text) NEVER_NULL;
char *string_format(const char *format, ...) PRINTF_LIKE(1) NEVER_NULL;
#define NEW(type, count) ((type *)allocate(count, sizeof(type)))

/* A growing array. Zero is the empty one; free(array.at) releases it. */
#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        type *at; /* NOLINT(bugprone-macro-parentheses) */                                         \
        uint32_t count, room;                                                                      \
    }
void *array_grow(void *at, uint32_t *room, size_t wanted, size_t size) NEVER_NULL;
#define RESERVE(array, wanted)                                                                     \
    ((array).at && (array).room >= (wanted)                                                        \
         ? (void)0                                                                                 \
         : (void)((array).at = array_grow((array).at, &(array).room, wanted, sizeof *(array).at)))
#define PUSH(array, ...)                                                                           \
    do {                                                                                           \
        RESERVE(array, (size_t)(array).count + 1);                                                 \
        (array).at[(array).count] = (__VA_ARGS__);                                                 \
        (array).count++;                                                                           \
    } while (0)

typedef ARRAY(uint32_t) Indices;
typedef ARRAY(uint8_t) Bytes;
typedef ARRAY(const char *) Strings;

/* Many small allocations that are released together. Zero is the empty one. */
typedef struct {
    struct ArenaChunk *chunk;
    size_t used, size;
} Arena;

void *arena_allocate(Arena *arena, size_t size) NEVER_NULL; /* Zeroed, aligned to 8 bytes. */
char *arena_string(Arena *arena, const char *text, size_t length) NEVER_NULL;
void arena_free(Arena *arena);

#endif
