/* 512 lanes in two 256-bit registers. fault.mk turns the instructions on. */
#include "fault/kernel.h"

#ifdef __AVX2__
#include <immintrin.h>

typedef uint64_t Vector __attribute__((vector_size(32)));
enum { PARTS = 2 };

static inline bool vector_any(Vector vector) {
    return !_mm256_testz_si256((__m256i)vector, (__m256i)vector);
}

#define KERNEL kernel_avx2
#include "fault/kernel_body.h"
#else
const Kernel kernel_avx2 = {0};
#endif
