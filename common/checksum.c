#include "common/checksum.h"

#include "common/buffer.h"
#include "common/file.h"
#include "common/inputs.h"

#include <dirent.h>
#include <libdeflate.h>
#include <limits.h>

/* Sums over files, so that the order in which a folder lists them does not matter. */
typedef struct totals {
    size_t size;
    uint32_t crc, adler;
} totals;

static void add_bytes(totals *sums, const void *bytes, size_t size) {
    sums->size += size;
    sums->crc += libdeflate_crc32(0, bytes, size);
    sums->adler += libdeflate_adler32(1, bytes, size);
}

static bool add_file(totals *sums, const char *path) {
    struct stat status;
    brdf_file file;
    if (stat(path, &status) || !S_ISREG(status.st_mode) || !brdf_file_open(&file, path, NULL))
        return false;
    add_bytes(sums, file.bytes, file.size);
    brdf_file_close(&file);
    return true;
}

static bool add_folder(totals *sums, const char *path) {
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        char inside[PATH_MAX];
        brdf_format(inside, sizeof inside, "%s/%s", path, entry->d_name);
        add_file(sums, inside);
    }
    closedir(folder);
    return true;
}

static brdf_checksum checksum_of(totals sums) {
    brdf_checksum checksum;
    brdf_format(checksum.text, sizeof checksum.text, "%zu-%08x%08x", sums.size, sums.crc, sums.adler);
    return checksum;
}

brdf_checksum brdf_checksum_of_bytes(const void *bytes, size_t size) {
    totals sums = {0};
    add_bytes(&sums, bytes, size);
    return checksum_of(sums);
}

brdf_checksum brdf_checksum_of_path(const char *path) {
    totals sums = {0};
    brdf_inputs passing;
    brdf_inputs_begin(&passing);
    bool read = add_file(&sums, path) || add_folder(&sums, path);
    brdf_inputs_end(&passing);
    return read ? checksum_of(sums) : (brdf_checksum){""};
}
