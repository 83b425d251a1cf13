/* A build folder, as `build` writes it and later commands read it. See docs/build-folder.md. */
#ifndef LBIST_PLAN_FOLDER_FOLDER_H
#define LBIST_PLAN_FOLDER_FOLDER_H

#include "base/input.h"
#include "plan/classes/coverage.h"
#include "plan/folder/summary.h"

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
/* Gives each coverage its reasons, which a folder of the first release lacks. */
void folder_classify(Folder *folder, Pool *pool);

/* Whether a build could go there: the folder is new, an earlier build's, or has no file with one of
   a build's names. For use before long work. */
bool folder_check(const char *path, Error *error);
/* Makes the folder at folder->path, or replaces the build's own files in it. */
bool folder_write(const Folder *folder, Error *error);

/* Fills the folder's coverage from the bytes of its file. Needs the circuit and the summary. */
bool coverage_parse(const Input *input, Folder *folder, Error *error);
Bytes coverage_pack(const Folder *folder);

#endif
