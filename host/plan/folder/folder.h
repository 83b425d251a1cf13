/* A build folder, as `build` writes it and later commands read it. See docs/build-folder.md. */
#ifndef LBIST_PLAN_FOLDER_FOLDER_H
#define LBIST_PLAN_FOLDER_FOLDER_H

#include "base/input.h"
#include "chip/chip.h"
#include "fault/test_kind.h"
#include "plan/folder/summary.h"

/* What the image does for the faults of one kind of test. */
typedef struct {
    TestKind kind;
    uint32_t captures;
    uint8_t *classes;    /* A FaultClass for each fault. */
    uint32_t *intervals; /* For each fault, the first interval whose signature it changes, among
                            those of its kind; or NONE. */
} Coverage;

typedef struct {
    char *path;
    Circuit *circuit;
    Chip *chip;
    Input image;     /* Not verified: that is the firmware's job. */
    Summary summary; /* build.json */
    uint32_t coverage_count;
    Coverage coverage[TEST_KINDS];
} Folder;

Folder *folder_open(const char *path, Error *error);
void folder_free(Folder *folder);

/* Whether a build could go there: the folder is new, an earlier build's, or has no file with one of
   a build's names. For use before long work. */
bool folder_check(const char *path, Error *error);
/* Makes the folder at folder->path, or replaces the build's own files in it. */
bool folder_write(const Folder *folder, Error *error);

void coverage_free(Coverage *coverage);
/* Fills the folder's coverage from the bytes of its file. Needs the circuit and the summary. */
bool coverage_parse(const Input *input, Folder *folder, Error *error);
Bytes coverage_pack(const Folder *folder);

#endif
