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
} Guide;

Guide *guide_new(const View *view);
void guide_free(Guide *guide);

#endif
