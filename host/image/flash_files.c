#include "image/flash_files.h"

#include <ctype.h>

#include "base/memory.h"
#include "base/output.h"

enum { HEX_DATA = 0, HEX_END = 1, HEX_UPPER_ADDRESS = 4 };

enum {
    HEX_LINE_BYTES = 16, /* The customary length, which flash tools expect. */
    C_LINE_BYTES = 12,   /* The most that fit 80 columns. */
};

static void put_hex_record(FILE *file, uint32_t type, uint32_t address, const uint8_t *data,
                           uint32_t count) {
    uint32_t sum = count + (address >> 8) + address + type;
    fprintf(file, ":%02X%04X%02X", count, address & 0xffff, type);
    for (uint32_t i = 0; i < count; i++) {
        fprintf(file, "%02X", data[i]);
        sum += data[i];
    }
    fprintf(file, "%02X\n", -sum & 0xff);
}

/* Lines end on multiples of 16, so none crosses into the next 64 KiB. */
static void put_hex(FILE *file, const struct lbist_image *image, uint32_t start) {
    for (uint32_t done = 0, count; done < image->size; done += count) {
        uint32_t address = start + done;
        const uint8_t upper[2] = {(uint8_t)(address >> 24), (uint8_t)(address >> 16)};
        if (!done || !(address & 0xffff))
            put_hex_record(file, HEX_UPPER_ADDRESS, 0, upper, sizeof upper);
        count = MIN(HEX_LINE_BYTES - address % HEX_LINE_BYTES, image->size - done);
        put_hex_record(file, HEX_DATA, address, image->bytes + done, count);
    }
    put_hex_record(file, HEX_END, 0, NULL, 0);
}

static void put_array(FILE *file, const struct lbist_image *image, const char *symbol) {
    fprintf(file, "/* lbist image for chip %08x%08x, revision %u. Written by lbist inspect. */\n",
            image->chip[1], image->chip[0], image->revision);
    fprintf(file, "#include <stdint.h>\n\nextern const uint32_t %s_size;\n", symbol);
    fprintf(file, "extern const uint8_t %s[%u];\n\n", symbol, image->size);
    fprintf(file, "const uint32_t %s_size = %u;\n", symbol, image->size);
    fprintf(file, "const uint8_t %s[%u] = {", symbol, image->size);
    for (uint32_t i = 0; i < image->size; i++)
        fprintf(file, "%s0x%02x,", i % C_LINE_BYTES ? " " : "\n    ", image->bytes[i]);
    fputs("\n};\n", file);
}

static bool is_identifier(const char *text) {
    for (const char *at = text; *at; at++)
        if (!isalnum((unsigned char)*at) && *at != '_')
            return false;
    return *text && !isdigit((unsigned char)*text);
}

bool flash_file_write(const char *path, const struct lbist_image *image,
                      const FlashOptions *options, Error *error) {
    if (options->format == FLASH_C_ARRAY && !is_identifier(options->symbol))
        return FAIL(error, "--symbol must be a C identifier, not '%s'", options->symbol);
    if (options->format == FLASH_INTEL_HEX && image->size - 1 > UINT32_MAX - options->address)
        return FAIL(error, "%u bytes at 0x%08x would pass the end of the address space",
                    image->size, options->address);
    Output output;
    if (!output_open(&output, path, error))
        return false;
    if (options->format == FLASH_INTEL_HEX)
        put_hex(output.file, image, options->address);
    else if (options->format == FLASH_C_ARRAY)
        put_array(output.file, image, options->symbol);
    else
        fwrite(image->bytes, 1, image->size, output.file);
    return output_commit(&output, error);
}
