#include "common/output.h"

#include "common/clock.h"
#include "common/draft.h"
#include "common/inputs.h"
#include "common/path.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MAX_LINKS = 40 };

static atomic_int writers, deferred_signal;

bool brdf_output_defers_signal(int number) {
    atomic_store(&deferred_signal, number);
    return atomic_load(&writers) > 0;
}

bool brdf_begin_writing(void) {
    atomic_fetch_add(&writers, 1);
    errno = EINTR;
    return !atomic_load(&deferred_signal);
}

void brdf_end_writing(void) {
    if (atomic_fetch_sub(&writers, 1) == 1 && atomic_load(&deferred_signal))
        raise(atomic_load(&deferred_signal));
}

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

/* The clock tells apart machines that share that folder. */
void brdf_name_draft(char draft[BRDF_DRAFT_SIZE], const char *neighbour) {
    static atomic_uint serial;
    brdf_format(draft, BRDF_DRAFT_SIZE, "%.*s.brdf-%ld-%u-%.0f.part",
                (int)(brdf_path_name(neighbour) - neighbour), neighbour, (long)getpid(),
                atomic_fetch_add(&serial, 1), 1e6 * clock_seconds());
}

/* Unlike realpath, also follows a link to something that is not there yet. */
static bool follow_links(char target[PATH_MAX], const char *path) {
    char link[PATH_MAX];
    size_t start = 0;
    for (int depth = 0; depth < MAX_LINKS; depth++) {
        size_t length = strlen(path);
        while (length > 1 && path[length - 1] == '/')
            length--;
        errno = length ? ENAMETOOLONG : ENOENT;
        if (!length || start + length >= PATH_MAX)
            return false;
        memcpy(target + start, path, length);
        target[start + length] = '\0';
        ssize_t size = readlink(target, link, sizeof link - 1);
        if (size <= 0)
            return true;
        link[size] = '\0';
        path = link;
        start = link[0] == '/' ? 0 : (size_t)(brdf_path_name(target) - target);
    }
    errno = ELOOP;
    return false;
}

bool brdf_find_destination(brdf_destination *place, const char *path) {
    if (!follow_links(place->target, path) || !make_parents(place->target))
        return false;
    place->exists = !stat(place->target, &place->status);
    /* A rename would get past the write protection of what is there. */
    return place->exists ? !faccessat(AT_FDCWD, place->target, W_OK, AT_EACCESS) : errno == ENOENT;
}

/* Keeps the first cause of a failure. */
static bool close_after(int descriptor, bool succeeded) {
    int cause = errno;
    bool closed = !close(descriptor);
    if (!succeeded)
        errno = cause;
    return succeeded && closed;
}

/* EINVAL is how a file system says that it has no such thing. */
bool brdf_sync(int descriptor) {
    return !fsync(descriptor) || errno == EINVAL;
}

bool brdf_sync_parent(const char *path) {
    char parent[PATH_MAX + 1];
    brdf_format(parent, sizeof parent, "%.*s.", (int)(brdf_path_name(path) - path), path);
    int folder = open(parent, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    /* A folder may be open for writing and closed for reading. */
    return folder < 0 ? errno == EACCES : close_after(folder, brdf_sync(folder));
}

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
    return close_after(descriptor, done == size && (!(flags & O_CREAT) || brdf_sync(descriptor)));
}

bool brdf_store_draft(int folder, const char *name, const void *bytes, size_t size) {
    return store(folder, name, O_CREAT | O_EXCL, bytes, size);
}

void brdf_keep_permissions(const char *draft, const brdf_destination *place) {
    if (!place->exists)
        return;
    bool same_owner = !chown(draft, place->status.st_uid, place->status.st_gid);
    chmod(draft, place->status.st_mode & (same_owner || S_ISDIR(place->status.st_mode) ? 07777 : 0777));
}

/* A device, a pipe, or a name such as /dev/stdout for a file that is open already. */
static bool is_stream(const char *path) {
    struct stat status;
    if (!stat(path, &status) && !S_ISREG(status.st_mode))
        return true;
    return (!strncmp(path, "/dev/", 5) || !strncmp(path, "/proc/", 6)) &&
           strncmp(path, "/dev/shm/", 9) != 0 && !lstat(path, &status) && S_ISLNK(status.st_mode);
}

static bool replace_file(const brdf_destination *place, const void *bytes, size_t size) {
    char draft[BRDF_DRAFT_SIZE];
    brdf_name_draft(draft, place->target);
    if (brdf_store_draft(AT_FDCWD, draft, bytes, size)) {
        brdf_keep_permissions(draft, place);
        if (!rename(draft, place->target))
            return brdf_sync_parent(place->target);
    }
    int cause = errno;
    unlink(draft);
    errno = cause;
    return false;
}

/* A path such as new/../input leads somewhere only once its folders are made, so the check comes after. */
static bool write_whole_file(const char *path, const void *bytes, size_t size, brdf_error *error) {
    brdf_destination place;
    errno = EISDIR;
    if ((path[0] && !brdf_path_name(path)[0]) || !brdf_find_destination(&place, path))
        return BRDF_SYSTEM_FAIL(error, path, "write");
    return (!place.exists || brdf_check_not_input(path, error)) &&
           (replace_file(&place, bytes, size) || BRDF_SYSTEM_FAIL(error, path, "write"));
}

bool brdf_write_file(const char *path, const void *bytes, size_t size, brdf_error *error) {
    if (is_stream(path))
        return brdf_check_not_input(path, error) &&
               (store(AT_FDCWD, path, O_APPEND, bytes, size) || BRDF_SYSTEM_FAIL(error, path, "write"));
    bool written = brdf_begin_writing() ? write_whole_file(path, bytes, size, error)
                                        : BRDF_SYSTEM_FAIL(error, path, "write");
    brdf_end_writing();
    return written;
}

bool brdf_write_buffer(const char *path, const brdf_buffer *buffer, brdf_error *error) {
    return brdf_buffer_check(buffer, error) && brdf_write_file(path, buffer->bytes, buffer->size, error);
}
