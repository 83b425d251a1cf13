/* What the engines of one view share: its fan-out edges, and how hard each line is to set and see.
 */
#ifndef LBIST_ATPG_GUIDE_H
#define LBIST_ATPG_GUIDE_H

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
} Guide;

static inline const uint64_t *guide_region(const Guide *guide, uint32_t node) {
    return guide->regions + (size_t)guide->exit_group[node] * WORDS_FOR(guide->view->node_count);
}

Guide *guide_new(const View *view);
void guide_free(Guide *guide);

#endif
