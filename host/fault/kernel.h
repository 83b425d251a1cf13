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

/* One thread's scratch space. */
typedef struct {
    const void **value_at; /* For each node: into the good values, or into `faulty`. */
    void *faulty;
    uint32_t *changed;     /* The nodes that point into `faulty`. */
    uint64_t *queue;       /* A bit for each node to evaluate. */
    uint64_t *queue_words; /* A bit for each word of the queue that is not 0. */
    void *flips;           /* A word for each node of one tree. */
    uint64_t *flipped;     /* A bit for each of those that is in use. */
    uint32_t *visited;     /* The same as a list. */
    Indices excited;       /* Positions in the query. */
    uint64_t lane_digests[LANE_COUNT];
} Workspace;

/* One of the three results is wanted, and starts as that of an undetected fault. */
typedef struct {
    const uint32_t *targets;
    const uint32_t *next; /* For each position, another in the same tree, or NONE. */
    Lanes *lanes;
    uint32_t *first;
    uint64_t *digests;
    const uint64_t *weights;
} Query;

typedef struct {
    uint32_t words; /* Of 64 lanes. */
    void (*simulate_good)(const GoodValues *good, const Lanes *value, const Lanes *care);
    /* Answers for the list of positions that starts at `head`. */
    void (*simulate_tree)(const GoodValues *good, Workspace *space, const Query *query,
                          uint32_t head);
} Kernel;

extern const Kernel kernel_narrow, kernel_portable, kernel_avx2, kernel_avx512;

#endif
