/* 64 lanes in one integer: an eighth of the memory traffic for small loads. */
#include "fault/kernel.h"

typedef uint64_t Vector;
enum { PARTS = 1 };

static inline bool vector_any(Vector vector) {
    return vector != 0;
}

#define KERNEL kernel_narrow
#include "fault/kernel_body.h"
