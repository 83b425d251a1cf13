/* What an image holds, for people and as JSON. docs/commands.md lists the keys. */
#ifndef LBIST_CLI_IMAGE_SUMMARY_H
#define LBIST_CLI_IMAGE_SUMMARY_H

#include <jansson.h>

#include "image/listing.h"

void image_summary_print(const ImageListing *listing);
json_t *image_summary_json(const ImageListing *listing);

#endif
