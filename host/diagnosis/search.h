/* The two searches behind a diagnosis. Private to host/diagnosis. */
#ifndef LBIST_DIAGNOSIS_SEARCH_H
#define LBIST_DIAGNOSIS_SEARCH_H

#include "diagnosis/diagnosis.h"
#include "image/reader.h"

typedef struct {
    const Folder *folder;
    struct lbist_image image; /* Verified. */
    bool image_is_folders;
    Pool *pool;
    Diagnosis *diagnosis;
} Inquiry;

/* What the log says of one interval. */
typedef struct {
    uint32_t interval, record;
    struct lbist_interval expected;
    uint64_t syndrome; /* The observed signature XOR the expected one. */
} Evidence;

/* The evidence is in the order of the intervals, and some of it is a failure. */
bool search_circuit(const Inquiry *inquiry, const Evidence *evidence, uint32_t count, Error *error);
/* For a failed chain test with no unit replaced. */
void search_controller(const Inquiry *inquiry, const struct lbist_check *chain_test);

/* Adds a name to the last suspect, and frees it. */
void name_suspect(Diagnosis *diagnosis, char *name);

#endif
