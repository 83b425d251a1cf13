/* 512 lanes on any processor. */
#include "fault/kernel.h"

typedef uint64_t Vector __attribute__((vector_size(16)));
enum { PARTS = 4 };

static inline bool vector_any(Vector vector) {
    return (vector[0] | vector[1]) != 0;
}

#define KERNEL kernel_portable
#include "fault/kernel_body.h"
