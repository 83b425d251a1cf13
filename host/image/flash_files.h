/* An image in the forms that flash tools and linkers take. */
#ifndef LBIST_IMAGE_FLASH_FILES_H
#define LBIST_IMAGE_FLASH_FILES_H

#include "base/error.h"
#include "firmware/image.h"

typedef enum { FLASH_BINARY, FLASH_INTEL_HEX, FLASH_C_ARRAY } FlashFormat;

typedef struct {
    FlashFormat format;
    uint32_t address;   /* Intel HEX: where the image starts. */
    const char *symbol; /* C: the array's name. */
} FlashOptions;

bool flash_file_write(const char *path, const struct lbist_image *image,
                      const FlashOptions *options, Error *error);

#endif
