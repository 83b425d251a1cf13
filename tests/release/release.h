/* The first release's fixtures. Their README says what each is. */
#ifndef LBIST_TESTS_RELEASE_H
#define LBIST_TESTS_RELEASE_H

#include "tests/support/support.h"

#define RELEASE "vectors/formats/release-1"
/* What `make release-firmware` leaves: the programs, and `source`. */
#define RELEASE_BUILT "build/release-1"

/* A copy that commands may write into, made anew. */
static inline const char *release_copy(const char *name) {
    const char *copy = scratch(name);
    expect_status(0, shell("rm -rf %s && cp -r " RELEASE "/%s %s", copy, name, copy));
    return copy;
}

enum { MOST_COLUMNS = 6 };
typedef void RowCheck(char *const *columns);

/* Calls `check` for each row below the heading, and gives how many there are. */
static inline uint32_t for_each_row(const char *path, RowCheck *check) {
    char *rest = (char *)file_text(path);
    uint32_t rows = 0;
    strsep(&rest, "\n");
    for (char *line; (line = strsep(&rest, "\n")) && *line; rows++) {
        char *columns[MOST_COLUMNS];
        for (int i = 0; i < MOST_COLUMNS; i++)
            columns[i] = line ? strsep(&line, "\t") : "";
        check(columns);
    }
    return rows;
}

/* A table has "-" for nothing. */
static inline const char *or_nothing(const char *column) {
    return strcmp(column, "-") ? column : "";
}

#endif
