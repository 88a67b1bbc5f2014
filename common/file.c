#include "common/file.h"

#include "common/error.h"
#include "common/inputs.h"
#include "common/limits.h"
#include "common/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAP_FROM_BYTES = 1 << 18, READ_STEP = 1 << 16 };

static bool within_limit(const brdf_file *file, size_t size, brdf_error *error) {
    return size <= BRDF_MAX_FILE_BYTES ||
           BRDF_BAD_INPUT(error, file->name, 0, "the file is larger than the limit of %zu GiB",
                          BRDF_MAX_FILE_BYTES >> 30);
}

static bool read_to_end(brdf_file *file, int descriptor, brdf_error *error) {
    unsigned char *bytes = NULL;
    size_t capacity = 0;
    while (within_limit(file, file->size, error) &&
           brdf_reserve(&bytes, &capacity, file->size + READ_STEP, 1, error)) {
        ssize_t got = read(descriptor, bytes + file->size, capacity - file->size);
        if (got == 0) {
            file->bytes = bytes;
            return true;
        }
        if (got > 0) {
            file->size += (size_t)got;
        } else if (errno != EINTR) {
            brdf_set_system_error(error, file->name, "read");
            break;
        }
    }
    free(bytes);
    file->size = 0;
    brdf_blame_file(error, file->name);
    return false;
}

bool brdf_file_open_descriptor(brdf_file *file, int descriptor, const char *name, brdf_error *error) {
    *file = (brdf_file){.name = name};
    struct stat status;
    if (fstat(descriptor, &status))
        return BRDF_SYSTEM_FAIL(error, name, "read");
    if (!brdf_note_open_input(&status, name, error))
        return false;
    /* /dev/zero and its like never end. */
    if (S_ISCHR(status.st_mode) && !isatty(descriptor) && read(descriptor, &(char){0}, 1) > 0)
        return BRDF_BAD_INPUT(error, name, 0, "this is a device, not a file");
    if (!S_ISREG(status.st_mode) || status.st_size < MAP_FROM_BYTES || lseek(descriptor, 0, SEEK_CUR))
        return read_to_end(file, descriptor, error);
    size_t size = (size_t)status.st_size;
    if (!within_limit(file, size, error))
        return false;
    void *bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (bytes == MAP_FAILED) /* NOLINT(performance-no-int-to-ptr): the system's own constant */
        return errno == ENOMEM ? BRDF_FAIL(error, BRDF_ERROR_MEMORY, name, 0,
                                           "its %zu bytes are past this process's memory limit", size)
                               : read_to_end(file, descriptor, error);
    *file = (brdf_file){name, bytes, size, true};
    return true;
}

bool brdf_file_open(brdf_file *file, const char *path, brdf_error *error) {
    *file = (brdf_file){.name = path};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return BRDF_SYSTEM_FAIL(error, path, "open");
    bool opened = brdf_file_open_descriptor(file, descriptor, path, error);
    close(descriptor);
    return opened;
}

void brdf_file_close(brdf_file *file) {
    if (file->mapped)
        munmap((void *)file->bytes, file->size);
    else
        free((void *)file->bytes);
    *file = (brdf_file){0};
}
