/* 512 lanes in one register. fault.mk turns the instructions on. */
#include "fault/kernel.h"

#ifdef __AVX512F__
#include <immintrin.h>

typedef uint64_t Vector __attribute__((vector_size(64)));
enum { PARTS = 1 };

static inline bool vector_any(Vector vector) {
    return _mm512_test_epi64_mask((__m512i)vector, (__m512i)vector) != 0;
}

#define KERNEL kernel_avx512
#include "fault/kernel_body.h"
#else
const Kernel kernel_avx512 = {0};
#endif
