/* From a user's files, or from a build folder's copy, to a circuit. */
#ifndef LBIST_DESIGN_DESIGN_H
#define LBIST_DESIGN_DESIGN_H

#include "base/input.h"
#include "design/circuit.h"

typedef struct {
    Strings libraries;   /* Liberty files. */
    Strings black_boxes; /* Globs over cell and module names. */
    const char *top;
    uint32_t rules; /* The version of the test rules; 0 for the newest. */
} DesignOptions;

/* Each gives NULL and an error for a design that cannot be tested. `options` may be NULL. */
Circuit *design_read(const char *path, const DesignOptions *options, Error *error);
/* The same for text in memory; input->path chooses the format. */
Circuit *design_parse(const Input *input, const DesignOptions *options, Error *error);

/* A versioned file that needs no library, and loads as the very same circuit under the same
   version of the test rules. */
bool design_save(const Circuit *circuit, const char *path, Error *error);
Circuit *design_load(const char *path, uint32_t rules, Error *error);
/* The same for such a file in memory. */
Bytes design_store(const Circuit *circuit);
Circuit *design_restore(const Input *input, uint32_t rules, Error *error);

#endif
