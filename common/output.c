#include "common/output.h"

#include "common/memory.h"
#include "common/path.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Where an output will be, and a hidden name beside it under which it is built. */
typedef struct destination {
    char target[PATH_MAX], draft[PATH_MAX + 64];
    struct stat status;
    bool exists;
} destination;

static bool make_parents(const char *path) {
    char parent[PATH_MAX + 1];
    snprintf(parent, sizeof parent, "%s", path);
    for (char *slash = parent; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (!brdf_path_exists(parent) && mkdir(parent, 0777) && errno != EEXIST)
            return false;
        *slash = '/';
    }
    return true;
}

bool brdf_make_folder(const char *path, brdf_error *error) {
    if (brdf_path_is_folder(path) || (make_parents(path) && !mkdir(path, 0777)) ||
        (errno == EEXIST && brdf_path_is_folder(path)))
        return true;
    return BRDF_SYSTEM_FAIL(error, path, "make the folder");
}

static void name_draft(char *draft, size_t capacity, const char *target) {
    static atomic_uint serial;
    const char *name = brdf_path_name(target);
    do
        brdf_format(draft, capacity, "%.*s.%.32s.%ld-%u.part", (int)(name - target), target, name,
                    (long)getpid(), atomic_fetch_add(&serial, 1));
    while (brdf_path_exists(draft));
}

static bool find_destination(destination *place, const char *path, brdf_error *error) {
    place->exists = !stat(path, &place->status);
    if (!place->exists || !realpath(path, place->target)) {
        size_t length = strlen(path);
        while (length > 1 && path[length - 1] == '/')
            length--;
        errno = length ? ENAMETOOLONG : ENOENT;
        if (!length || length >= sizeof place->target)
            return BRDF_SYSTEM_FAIL(error, path, "write");
        brdf_format(place->target, sizeof place->target, "%.*s", (int)length, path);
    }
    name_draft(place->draft, sizeof place->draft, place->target);
    return make_parents(place->target) || BRDF_SYSTEM_FAIL(error, path, "make its folder");
}

/* Leaves the cause of a failure in errno. */
static bool store(int folder, const char *name, int flags, const void *bytes, size_t size) {
    int descriptor = openat(folder, name, O_WRONLY | O_CLOEXEC | flags, 0666);
    if (descriptor < 0)
        return false;
    size_t done = 0;
    while (done < size) {
        ssize_t written = write(descriptor, (const char *)bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            break;
        done += written > 0 ? (size_t)written : 0;
    }
    int cause = errno;
    bool closed = !close(descriptor);
    if (done < size)
        errno = cause;
    return closed && done == size;
}

static bool keep_permissions(const destination *place) {
    return !place->exists || !chmod(place->draft, place->status.st_mode & 07777) || errno == EPERM;
}

bool brdf_write_file(const char *path, const void *bytes, size_t size, brdf_error *error) {
    destination place;
    if (!find_destination(&place, path, error))
        return false;
    if (place.exists && !S_ISREG(place.status.st_mode))
        return store(AT_FDCWD, path, 0, bytes, size) || BRDF_SYSTEM_FAIL(error, path, "write");
    if (store(AT_FDCWD, place.draft, O_CREAT | O_EXCL, bytes, size) && keep_permissions(&place) &&
        !rename(place.draft, place.target))
        return true;
    brdf_set_system_error(error, path, "write");
    unlink(place.draft);
    return false;
}

bool brdf_write_buffer(const char *path, const brdf_buffer *buffer, brdf_error *error) {
    return brdf_buffer_check(buffer, error) && brdf_write_file(path, buffer->bytes, buffer->size, error);
}

/* Where a file system cannot exchange two names (NFS), three renames do, and undo themselves on failure. */
static bool exchange(const destination *place) {
    if (!renameat2(AT_FDCWD, place->draft, AT_FDCWD, place->target, RENAME_EXCHANGE))
        return true;
    char aside[sizeof place->draft];
    name_draft(aside, sizeof aside, place->target);
    if (rename(place->target, aside))
        return false;
    bool placed = !rename(place->draft, place->target);
    int cause = errno;
    rename(aside, placed ? place->draft : place->target);
    errno = cause;
    return placed;
}

/* Moves what the replaced folder, now under the draft's name, still has to offer into the new one. */
static void carry_over(const destination *place, brdf_is_outdated is_outdated, const void *context) {
    DIR *old = opendir(place->draft);
    int target = open(place->target, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    for (const struct dirent *entry; old && target >= 0 && (entry = readdir(old));) {
        const char *name = entry->d_name;
        if (!faccessat(target, name, F_OK, 0) || (is_outdated && is_outdated(context, name)))
            unlinkat(dirfd(old), name, 0);
        else
            renameat(dirfd(old), name, target, name);
    }
    if (old)
        closedir(old);
    if (target >= 0)
        close(target);
}

bool brdf_write_folder(const char *path, const brdf_folder_entry *entries, size_t count,
                       brdf_is_outdated is_outdated, const void *context, brdf_error *error) {
    for (size_t k = 0; k < count; k++)
        if (!brdf_buffer_check(&entries[k].content, error))
            return false;
    destination place;
    if (!find_destination(&place, path, error))
        return false;
    if (place.exists && !S_ISDIR(place.status.st_mode))
        return BRDF_BAD_INPUT(error, path, 0, "this is a file, and a folder is to be written");
    if (mkdir(place.draft, 0777))
        return BRDF_SYSTEM_FAIL(error, path, "write");
    int folder = open(place.draft, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool written = folder >= 0;
    for (size_t k = 0; written && k < count; k++)
        written = store(folder, entries[k].name, O_CREAT | O_EXCL, entries[k].content.bytes,
                        entries[k].content.size);
    written = written && keep_permissions(&place) &&
              (place.exists ? exchange(&place) : !rename(place.draft, place.target));
    if (!written) {
        brdf_set_system_error(error, path, "write");
        for (size_t k = 0; folder >= 0 && k < count; k++)
            unlinkat(folder, entries[k].name, 0);
    } else if (place.exists) {
        carry_over(&place, is_outdated, context);
    }
    if (folder >= 0)
        close(folder);
    rmdir(place.draft);
    return written;
}
