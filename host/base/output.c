#include "base/output.h"

#include <errno.h>
#include <ftw.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

bool output_open(Output *output, const char *path, Error *error) {
    struct stat status;
    bool exists = !stat(path, &status);
    char *resolved = exists ? realpath(path, NULL) : NULL;
    *output = (Output){.path = resolved ? resolved : string_copy(path)};
    /* A pipe or a device is written in place: renaming would replace it. */
    if (!exists || S_ISREG(status.st_mode))
        output->temporary = string_format("%s.%ld.tmp", output->path, (long)getpid());
    output->file = fopen(output->temporary ? output->temporary : path, "wbe");
    if (output->file)
        return true;
    error_set(error, path, 0, "cannot write: %s", strerror(errno));
    output_discard(output);
    return false;
}

bool output_commit(Output *output, Error *error) {
    bool ok = !ferror(output->file);
    ok &= !fclose(output->file);
    output->file = NULL;
    ok = ok && (!output->temporary || !rename(output->temporary, output->path));
    if (!ok)
        error_set(error, output->path, 0, "cannot write: %s", strerror(errno));
    output_discard(output);
    return ok;
}

void output_discard(Output *output) {
    if (output->file)
        fclose(output->file);
    if (output->temporary)
        unlink(output->temporary);
    free(output->temporary);
    free(output->path);
    *output = (Output){0};
}

bool output_write_file(const char *path, const void *bytes, size_t size, Error *error) {
    Output output;
    if (!output_open(&output, path, error))
        return false;
    if (size)
        fwrite(bytes, 1, size, output.file);
    return output_commit(&output, error);
}

bool output_copy_file(const char *path, FILE *from, Error *error) {
    Output output;
    if (fflush(from) || ferror(from) || fseek(from, 0, SEEK_SET))
        return FAIL(error, "cannot write a temporary file for %s: %s", path, strerror(errno));
    if (!output_open(&output, path, error))
        return false;
    char block[1 << 16];
    for (size_t size; (size = fread(block, 1, sizeof block, from));)
        fwrite(block, 1, size, output.file);
    if (!ferror(from))
        return output_commit(&output, error);
    output_discard(&output);
    return FAIL(error, "cannot read the temporary file for %s", path);
}

bool output_check(const char *path, Error *error) {
    struct stat status;
    if (!stat(path, &status) && S_ISFIFO(status.st_mode))
        return true; /* Closing a pipe would end its reader. */
    Output output;
    if (!output_open(&output, path, error))
        return false;
    output_discard(&output);
    return true;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    remove(path);
    return 0;
}

void remove_tree(const char *path) {
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}
