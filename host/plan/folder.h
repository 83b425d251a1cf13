/* A build folder, as every command after `build` reads it. */
#ifndef LBIST_PLAN_FOLDER_H
#define LBIST_PLAN_FOLDER_H

#include <jansson.h>

#include "base/input.h"
#include "chip/chip.h"
#include "fault/faults.h"

/* What the image does for the faults of one model. */
typedef struct {
    FaultModel model;
    uint32_t captures;
    uint8_t *classes;    /* A FaultClass for each fault. */
    uint32_t *intervals; /* For each fault, the first interval whose signature it changes, among
                            those of its model; or NONE. */
} Coverage;

typedef struct {
    char *path;
    Circuit *circuit;
    Chip *chip;
    Input image;     /* Not verified: that is the firmware's job. */
    json_t *summary; /* build.json */
    uint32_t coverage_count;
    Coverage coverage[MODEL_COUNT];
} Folder;

Folder *folder_open(const char *path, Error *error);
void folder_free(Folder *folder);

#endif
