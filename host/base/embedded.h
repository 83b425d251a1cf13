/* Files that the build links into the program (EMBED in the makefiles), so that it stands alone. */
#ifndef LBIST_BASE_EMBEDDED_H
#define LBIST_BASE_EMBEDDED_H

#include <stddef.h>

typedef struct {
    const char *name;  /* Without its folder. */
    const char *bytes; /* A NUL follows the last. */
    size_t size;
} Embedded;

/* NULL if there is none of that name. */
const Embedded *embedded_find(const char *name);

#endif
