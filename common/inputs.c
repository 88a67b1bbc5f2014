#include "common/inputs.h"

#include "common/checksum.h"
#include "common/error.h"
#include "common/memory.h"

#include <pthread.h>
#include <search.h>
#include <string.h>

typedef struct note {
    dev_t device;
    ino_t inode;
    const char *role;
    const char *text; /* the name under which it was read, or its checksum; stored after the note */
} note;

static brdf_inputs command, *outermost;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* of the command's trees */
static _Thread_local brdf_inputs *innermost;

static brdf_inputs *current_task(void) {
    return innermost ? innermost : outermost;
}

void brdf_inputs_begin_command(void) {
    outermost = &command;
}

void brdf_inputs_begin(brdf_inputs *task) {
    *task = (brdf_inputs){.outer = current_task()};
    innermost = task;
}

void brdf_inputs_end(brdf_inputs *task) {
    tdestroy(task->by_identity, free);
    tdestroy(task->by_content, free);
    innermost = task->outer;
}

static int compare_identities(const void *a, const void *b) {
    const note *first = a, *second = b;
    if (first->device != second->device)
        return first->device < second->device ? -1 : 1;
    return (first->inode > second->inode) - (first->inode < second->inode);
}

static int compare_contents(const void *a, const void *b) {
    return strcmp(((const note *)a)->text, ((const note *)b)->text);
}

static bool add(void **tree, int (*compare)(const void *, const void *), note wanted, brdf_error *error) {
    size_t size = strlen(wanted.text) + 1;
    note *own = brdf_allocate(1, sizeof *own + size, error);
    if (!own)
        return false;
    *own = wanted;
    own->text = memcpy(own + 1, wanted.text, size);
    pthread_mutex_lock(&lock);
    note **node = tsearch(own, tree, compare);
    bool is_stored = node && *node == own;
    pthread_mutex_unlock(&lock);
    if (!is_stored)
        free(own);
    return node || BRDF_OUT_OF_MEMORY(error);
}

static bool add_identity(const struct stat *status, const char *name, const char *role, brdf_error *error) {
    brdf_inputs *task = current_task();
    return !task || !S_ISREG(status->st_mode) ||
           add(&task->by_identity, compare_identities, (note){status->st_dev, status->st_ino, role, name},
               error);
}

bool brdf_note_open_input(const struct stat *status, const char *name, brdf_error *error) {
    return add_identity(status, name, BRDF_ROLE_INPUT, error);
}

bool brdf_note_input(const char *path, const char *role, brdf_error *error) {
    struct stat status;
    return !current_task() || stat(path, &status) || add_identity(&status, path, role, error);
}

bool brdf_note_input_content(const char *checksum, const char *role, brdf_error *error) {
    brdf_inputs *task = current_task();
    return !task || !*checksum ||
           add(&task->by_content, compare_contents, (note){.role = role, .text = checksum}, error);
}

static const note *find(const note *wanted, bool by_content) {
    note **node = NULL;
    pthread_mutex_lock(&lock);
    for (brdf_inputs *task = current_task(); task && !node; task = task->outer)
        node = by_content ? tfind(wanted, &task->by_content, compare_contents)
                          : tfind(wanted, &task->by_identity, compare_identities);
    const note *found = node ? *node : NULL;
    pthread_mutex_unlock(&lock);
    return found;
}

static bool knows_any_content(void) {
    bool knows = false;
    pthread_mutex_lock(&lock);
    for (const brdf_inputs *task = current_task(); task; task = task->outer)
        knows |= task->by_content != NULL;
    pthread_mutex_unlock(&lock);
    return knows;
}

#define REFUSAL "so it is not replaced; choose another name"

bool brdf_check_not_input(const char *path, brdf_error *error) {
    struct stat status;
    if (!current_task() || stat(path, &status) || !S_ISREG(status.st_mode))
        return true;
    const note *found = find(&(note){.device = status.st_dev, .inode = status.st_ino}, false);
    if (found && !strcmp(found->text, path))
        return BRDF_BAD_INPUT(error, path, 0, "this is %s, " REFUSAL, found->role);
    if (found)
        return BRDF_BAD_INPUT(error, path, 0, "this is %s (%.800s), " REFUSAL, found->role, found->text);
    if (!knows_any_content())
        return true;
    brdf_checksum content = brdf_checksum_of_path(path);
    found = find(&(note){.text = content.text}, true);
    return !found || BRDF_BAD_INPUT(error, path, 0, "this is %s or a copy of it, " REFUSAL, found->role);
}
