/* What the engines of one view share: its fan-out edges, and its testability measures, which say
   how hard each line is to set and to see. */
#ifndef LBIST_ATPG_TESTABILITY_H
#define LBIST_ATPG_TESTABILITY_H

#include "fault/view.h"

enum { EDGE_INVERTS = 1, EDGE_TO_XOR = 2, EDGE_NODE_SHIFT = 2 };

typedef struct {
    const View *view;
    uint32_t *edges; /* In step with view->fanouts: the node, and how the line enters it. */
    float *control;  /* For each literal, about how many inputs it takes to make it true. */
    float *observe;  /* For each node, the same to carry a change of it to an output. */
    /* Neighbouring outputs form groups. A group's region is a bit for each node that feeds it. */
    uint64_t *regions;
    uint16_t *exit_group; /* For each node, the group that is easiest to reach from it. */
} Testability;

static inline const uint64_t *testability_region(const Testability *testability, uint32_t node) {
    return testability->regions +
           (size_t)testability->exit_group[node] * WORDS_FOR(testability->view->node_count);
}

Testability *testability_new(const View *view);
void testability_free(Testability *testability);

#endif
