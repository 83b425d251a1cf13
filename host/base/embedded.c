#include "base/embedded.h"

#include <string.h>

/* Written by embed.sh; a NULL name ends it. */
extern const Embedded embedded_files[];

const Embedded *embedded_find(const char *name) {
    for (const Embedded *file = embedded_files; file->name; file++)
        if (!strcmp(file->name, name))
            return file;
    return NULL;
}
