/* Between the simulator and its inner loops, which are compiled once for each kind of word. */
#ifndef LBIST_FAULT_KERNEL_H
#define LBIST_FAULT_KERNEL_H

#include "fault/forest.h"

/* The good circuit. With two values a node has one word. With three it has one for each of its
   literals: the lanes in which that is known to be true. */
typedef struct {
    const Forest *forest;
    void *values;
    bool three_valued;
    Lanes loaded;
    const Lanes *observed; /* For each output; NULL: all lanes. */
} GoodValues;

/* More trees share one screen, but leave more nodes in doubt and fewer jobs for the threads. */
enum { TREES_PER_JOB = 128 };

/* A tree whose root some fault flips. Its runs in the workspace end where the next one's begin. */
typedef struct {
    uint32_t node, tree;
    uint32_t flips; /* The index of the root's own, which is the tree's last. */
    uint32_t first_visited, first_excited;
} Root;

/* One thread's scratch space. Between jobs its bits and `doubt_at` are 0, and `value_at` points
   to the good values. */
typedef struct {
    Root roots[TREES_PER_JOB + 1];
    void *flips;       /* A word for each node of those trees. */
    uint64_t *flipped; /* A bit for each node of one tree that has flips to pass on. */
    uint32_t *visited, visited_count;
    Indices excited; /* Positions in the query. */

    uint64_t *queue;       /* A bit for each node to evaluate. */
    uint64_t *queue_words; /* A bit for each word of the queue that is not 0. */

    void *doubts;
    uint32_t *doubt_at; /* For each node, an index into `doubts`. */
    uint32_t *doubted, doubt_count;
    uint64_t *relevant; /* A bit for each node whose change could reach an output. */

    const void **value_at; /* For each node: into the good values, or into `faulty`. */
    void *faulty;
    uint32_t *changed; /* The nodes that point into `faulty`. */
    uint64_t lane_digests[LANE_COUNT];
} Workspace;

/* One of the three results is wanted, and starts as that of an undetected fault. */
typedef struct {
    const uint32_t *targets;
    const uint32_t *head; /* For each tree, its first position in `targets`. */
    const uint32_t *next; /* For each position, another in the same tree, or NONE. */
    Lanes *lanes;
    uint32_t *first;
    uint64_t *digests;
    const uint64_t *weights;
} Query;

typedef struct {
    uint32_t words; /* Of 64 lanes. */
    void (*simulate_good)(const GoodValues *good, const Lanes *value, const Lanes *care);
    /* Answers for the targets in these trees, which ascend. */
    void (*simulate_trees)(const GoodValues *good, Workspace *space, const Query *query,
                           const uint32_t *trees, uint32_t count);
} Kernel;

extern const Kernel kernel_narrow, kernel_portable, kernel_avx2, kernel_avx512;

#endif
