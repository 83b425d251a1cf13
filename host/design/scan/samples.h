/* What a circuit's nodes hold while random bits pass through the chains. */
#ifndef LBIST_DESIGN_SCAN_SAMPLES_H
#define LBIST_DESIGN_SCAN_SAMPLES_H

#include "design/scan/circuit.h"

enum { SAMPLE_WORDS = 4, SAMPLE_COUNT = 64 * SAMPLE_WORDS };

typedef struct {
    uint64_t word[SAMPLE_WORDS];
} Samples;

/* One for each node, the same every time. The caller frees them. */
Samples *circuit_sample(const Circuit *circuit);
uint32_t samples_differing(const Samples *a, const Samples *b);

#endif
