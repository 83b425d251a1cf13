#include <ctype.h>
#include <sys/stat.h>

#include "cli/command.h"
#include "cli/image_summary.h"
#include "image/flash_files.h"

typedef struct {
    bool commands;
    const char *output, *address, *symbol;
    uint32_t format;
} Settings;

static const Option options[] = {
    {"--commands", OPTION_FLAG, offsetof(Settings, commands),
     .help = "also list the words that the firmware writes to the COMMAND register"},
    {"-o", OPTION_TEXT, offsetof(Settings, output), "FILE",
     .help = "write the image for a flash tool or a linker"},
    {"--format", OPTION_CHOICE, offsetof(Settings, format), "bin|hex|c",
     .help = "binary, Intel HEX or a C array (default: by the file's suffix)"},
    {"--address", OPTION_TEXT, offsetof(Settings, address), "ADDRESS",
     .help = "where Intel HEX puts the image, such as 0x08010000"},
    {"--symbol", OPTION_TEXT, offsetof(Settings, symbol), "NAME",
     .help = "the C array's name (default: lbist_test_image)"},
    {0},
};

static bool settle_format(const Call *call, FlashFormat *format, Error *error) {
    const Settings *settings = call->settings;
    const char *path = settings->output;
    if (option_given(call, "--format"))
        *format = (FlashFormat)settings->format;
    else if (path_has_suffix(path, ".hex") || path_has_suffix(path, ".ihex"))
        *format = FLASH_INTEL_HEX;
    else if (path_has_suffix(path, ".c") || path_has_suffix(path, ".h"))
        *format = FLASH_C_ARRAY;
    else if (path_has_suffix(path, ".bin") || path_has_suffix(path, ".lbi"))
        *format = FLASH_BINARY;
    else
        return FAIL(error, "cannot tell the format of '%s'; add --format bin, hex or c", path);
    return true;
}

static bool parse_address(const char *text, uint32_t *address, Error *error) {
    char *end;
    bool hex = text[0] == '0' && tolower((unsigned char)text[1]) == 'x';
    unsigned long long value = strtoull(text, &end, hex ? 16 : 10);
    /* 08000000 is more likely hexadecimal without its 0x than decimal. */
    bool unclear = !hex && text[0] == '0' && text[1];
    if (!isdigit((unsigned char)*text) || *end || value > UINT32_MAX || unclear)
        return FAIL(error, "--address needs a 32-bit number such as 0x08010000, not '%s'", text);
    *address = (uint32_t)value;
    return true;
}

static bool settle_output(const Call *call, FlashOptions *flash, Error *error) {
    const Settings *settings = call->settings;
    if (!settings->output) {
        return !(settings->address || settings->symbol || option_given(call, "--format")) ||
               FAIL(error, "--format, --address and --symbol need -o FILE");
    }
    flash->symbol = settings->symbol ? settings->symbol : "lbist_test_image";
    if (!settle_format(call, &flash->format, error))
        return false;
    if (settings->symbol && flash->format != FLASH_C_ARRAY)
        return FAIL(error, "--symbol is for a C array only");
    if (flash->format != FLASH_INTEL_HEX)
        return !settings->address || FAIL(error, "--address is for Intel HEX only");
    if (!settings->address)
        return FAIL(error, "Intel HEX needs --address: the start of the image's slot in flash");
    return parse_address(settings->address, &flash->address, error);
}

static bool inspect_file(const Call *call, const Input *input, const FlashOptions *flash,
                         Error *error) {
    const Settings *settings = call->settings;
    struct lbist_image image;
    if (!image_verify(input, &image, error) ||
        (settings->output && !flash_file_write(settings->output, &image, flash, error)))
        return false;
    if (input->size > image.size)
        warning("%s: ignoring %zu bytes after the image", input->path, input->size - image.size);
    ImageListing listing = image_listing(&image, settings->commands);
    if (call->json)
        print_json(image_summary_json(&listing));
    else if (settings->output)
        printf("Wrote %s: an image of %u bytes, CRC %08x\n", settings->output, image.size,
               image.crc);
    else
        image_summary_print(&listing);
    image_listing_free(&listing);
    return true;
}

static ExitStatus inspect(const Call *call, Error *error) {
    struct stat status;
    bool folder = !stat(call->operands[0], &status) && S_ISDIR(status.st_mode);
    char *path = string_format("%s%s", call->operands[0], folder ? "/image.lbi" : "");
    FlashOptions flash = {0};
    Input input = {0};
    bool done = settle_output(call, &flash, error) && input_read_binary(path, &input, error) &&
                inspect_file(call, &input, &flash, error);
    free(input.bytes);
    free(path);
    return done ? EXIT_DONE : EXIT_BAD_INPUT;
}

const Command inspect_command = {
    .name = "inspect",
    .operands = "IMAGE",
    .summary = "Verify and list an image, or convert it for flashing",
    .example = "lbist inspect out/image.lbi -o image.hex --address 0x08010000",
    .groups = (const OptionGroup[]){{"Options", options, 0}, {0}},
    .settings_size = sizeof(Settings),
    .run = inspect,
};
