/* What a verified image holds, for `inspect` and the report. */
#ifndef LBIST_IMAGE_LISTING_H
#define LBIST_IMAGE_LISTING_H

#include <jansson.h>

#include "image/reader.h"

/* docs/commands.md lists the keys. With `commands`, each program has its COMMAND words. */
json_t *image_listing(const struct lbist_image *image, bool commands);

#endif
