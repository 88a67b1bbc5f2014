#include "common/output.h"

#include "common/clock.h"
#include "common/memory.h"
#include "common/path.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, DRAFT_SIZE = PATH_MAX + 64 };

/* Where an output will be, with links followed, and what is there now. */
typedef struct destination {
    char target[PATH_MAX];
    struct stat status;
    bool exists;
} destination;

typedef struct folder_content {
    const brdf_folder_entry *entries;
    size_t count;
    brdf_is_outdated is_outdated;
    const void *context;
} folder_content;

static atomic_int writers, deferred_signal;

bool brdf_output_defers_signal(int number) {
    atomic_store(&deferred_signal, number);
    return atomic_load(&writers) > 0;
}

/* Pair it with end_writing whatever it returns. */
static bool begin_writing(void) {
    atomic_fetch_add(&writers, 1);
    errno = EINTR;
    return !atomic_load(&deferred_signal);
}

static void end_writing(void) {
    if (atomic_fetch_sub(&writers, 1) == 1 && atomic_load(&deferred_signal))
        raise(atomic_load(&deferred_signal));
}

/* Like every static function here that returns bool, leaves the cause of a failure in errno. */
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

/* A hidden name in the folder of `neighbour`. The clock tells apart machines that share that folder. */
static void name_draft(char draft[DRAFT_SIZE], const char *neighbour) {
    static atomic_uint serial;
    brdf_format(draft, DRAFT_SIZE, "%.*s.brdf-%ld-%u-%.0f.part", (int)(brdf_path_name(neighbour) - neighbour),
                neighbour, (long)getpid(), atomic_fetch_add(&serial, 1), 1e6 * clock_seconds());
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

static bool find_destination(destination *place, const char *path) {
    if (!follow_links(place->target, path) || !make_parents(place->target))
        return false;
    place->exists = !stat(place->target, &place->status);
    /* A rename would get past the write protection of what is there. */
    return place->exists ? !faccessat(AT_FDCWD, place->target, W_OK, AT_EACCESS) : errno == ENOENT;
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
    int cause = errno;
    bool closed = !close(descriptor);
    if (done < size)
        errno = cause;
    return closed && done == size;
}

/* As far as the user and the file system may. */
static void keep_permissions(const char *draft, const destination *place) {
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

static bool replace_file(const char *path, const void *bytes, size_t size) {
    destination place;
    char draft[DRAFT_SIZE];
    errno = EISDIR;
    if ((path[0] && !brdf_path_name(path)[0]) || !find_destination(&place, path))
        return false;
    name_draft(draft, place.target);
    if (store(AT_FDCWD, draft, O_CREAT | O_EXCL, bytes, size)) {
        keep_permissions(draft, &place);
        if (!rename(draft, place.target))
            return true;
    }
    int cause = errno;
    unlink(draft);
    errno = cause;
    return false;
}

bool brdf_write_file(const char *path, const void *bytes, size_t size, brdf_error *error) {
    if (is_stream(path))
        return store(AT_FDCWD, path, O_APPEND, bytes, size) || BRDF_SYSTEM_FAIL(error, path, "write");
    bool written =
        (begin_writing() && replace_file(path, bytes, size)) || BRDF_SYSTEM_FAIL(error, path, "write");
    end_writing();
    return written;
}

bool brdf_write_buffer(const char *path, const brdf_buffer *buffer, brdf_error *error) {
    return brdf_buffer_check(buffer, error) && brdf_write_file(path, buffer->bytes, buffer->size, error);
}

static const char *next_name(DIR *folder) {
    const struct dirent *entry;
    do
        entry = readdir(folder);
    while (entry && (!strcmp(entry->d_name, ".") || !strcmp(entry->d_name, "..")));
    return entry ? entry->d_name : NULL;
}

static bool is_entry(const folder_content *content, const char *name) {
    for (size_t k = 0; k < content->count; k++)
        if (!strcmp(content->entries[k].name, name))
            return true;
    return false;
}

static bool is_dropped(const folder_content *content, const char *name) {
    return !is_entry(content, name) && content->is_outdated && content->is_outdated(content->context, name);
}

static DIR *make_draft(const char *path) {
    return mkdir(path, 0777) ? NULL : opendir(path);
}

static bool fill_draft(DIR *draft, const folder_content *content) {
    for (const brdf_folder_entry *entry = content->entries; entry < content->entries + content->count;
         entry++)
        if (!store(dirfd(draft), entry->name, O_CREAT | O_EXCL, entry->content.bytes, entry->content.size))
            return false;
    return true;
}

/* Empties `folder`, which may be NULL, and removes it under the name `path`. Keeps errno. */
static void discard(DIR *folder, const char *path) {
    int cause = errno;
    if (folder) {
        rewinddir(folder);
        for (const char *name; (name = next_name(folder));)
            unlinkat(dirfd(folder), name, 0);
        closedir(folder);
    }
    rmdir(path);
    errno = cause;
}

static bool create_folder(const destination *place, const folder_content *content) {
    char path[DRAFT_SIZE];
    name_draft(path, place->target);
    DIR *draft = make_draft(path);
    bool created = draft && fill_draft(draft, content) && !rename(path, place->target);
    if (created)
        closedir(draft);
    else
        discard(draft, path);
    return created;
}

/* The user's own files get a second name in the draft, so that they are in place at every moment. */
static bool swap_folder(const destination *place, DIR *old, const folder_content *content) {
    char path[DRAFT_SIZE];
    name_draft(path, place->target);
    DIR *draft = make_draft(path);
    if (draft)
        keep_permissions(path, place);
    bool ready = draft && fill_draft(draft, content);
    for (const char *name; ready && (name = next_name(old));)
        ready = is_entry(content, name) || is_dropped(content, name) ||
                !linkat(dirfd(old), name, dirfd(draft), name, 0);
    if (!ready || renameat2(AT_FDCWD, path, AT_FDCWD, place->target, RENAME_EXCHANGE)) {
        discard(draft, path);
        return false;
    }
    rewinddir(old);
    for (const char *name; (name = next_name(old));) {
        /* A file that another program has added meanwhile is carried over. */
        if (!is_dropped(content, name))
            linkat(dirfd(old), name, dirfd(draft), name, 0);
        unlinkat(dirfd(old), name, 0);
    }
    closedir(draft);
    rmdir(path);
    return true;
}

static bool update_folder(const destination *place, DIR *old, const folder_content *content) {
    char inside[PATH_MAX + 1], path[DRAFT_SIZE];
    brdf_format(inside, sizeof inside, "%s/", place->target);
    name_draft(path, inside);
    DIR *draft = make_draft(path);
    bool updated = draft && fill_draft(draft, content);
    if (updated && content->count > 1)
        unlinkat(dirfd(old), content->entries[0].name, 0);
    for (size_t k = content->count; updated && k-- > 0;)
        updated = !renameat(dirfd(draft), content->entries[k].name, dirfd(old), content->entries[k].name);
    discard(draft, path);
    if (!updated)
        return false;
    rewinddir(old);
    for (const char *name; (name = next_name(old));)
        if (is_dropped(content, name))
            unlinkat(dirfd(old), name, 0);
    return true;
}

/* Swapping it would leave the user's shell in a folder that is gone. */
static bool is_working_folder(const struct stat *status) {
    struct stat here;
    return !stat(".", &here) && here.st_dev == status->st_dev && here.st_ino == status->st_ino;
}

static bool can_replace_entries(DIR *old, const folder_content *content) {
    struct stat status;
    for (size_t k = 0; k < content->count; k++)
        if (!fstatat(dirfd(old), content->entries[k].name, &status, AT_SYMLINK_NOFOLLOW) &&
            S_ISDIR(status.st_mode)) {
            errno = EISDIR;
            return false;
        }
    return true;
}

static bool replace_folder(const char *path, const folder_content *content) {
    destination place;
    if (!find_destination(&place, path))
        return false;
    if (!place.exists)
        return create_folder(&place, content);
    DIR *old = opendir(place.target);
    if (!old)
        return false;
    bool named_by_dots = !brdf_path_name(place.target)[strspn(brdf_path_name(place.target), ".")];
    bool swaps = !named_by_dots && !is_working_folder(&place.status);
    bool written = can_replace_entries(old, content) &&
                   ((swaps && swap_folder(&place, old, content)) || update_folder(&place, old, content));
    int cause = errno;
    closedir(old);
    errno = cause;
    return written;
}

bool brdf_write_folder(const char *path, const brdf_folder_entry *entries, size_t count,
                       brdf_is_outdated is_outdated, const void *context, brdf_error *error) {
    for (size_t k = 0; k < count; k++)
        if (!brdf_buffer_check(&entries[k].content, error))
            return false;
    if (brdf_path_exists(path) && !brdf_path_is_folder(path))
        return BRDF_BAD_INPUT(error, path, 0, "this is a file, and a folder is to be written");
    folder_content content = {entries, count, is_outdated, context};
    bool written =
        (begin_writing() && replace_folder(path, &content)) || BRDF_SYSTEM_FAIL(error, path, "write");
    end_writing();
    return written;
}
