/* Writing files and folders whole or not at all: a failure, a signal or a power cut leaves the old or the
 * new. None replaces or removes an input (common/inputs.h). */
#ifndef BRDF_COMMON_OUTPUT_H
#define BRDF_COMMON_OUTPUT_H

#include "common/buffer.h"

/* Makes missing parent folders and follows symbolic links. A device or a pipe is written directly. */
bool brdf_write_file(const char *path, const void *bytes, size_t size, brdf_error *error);

/* The same, failing if the buffer ran out of memory. */
bool brdf_write_buffer(const char *path, const brdf_buffer *buffer, brdf_error *error);

/* Makes `path` and its parents, as `mkdir -p` does. */
bool brdf_make_folder(const char *path, brdf_error *error);

typedef struct brdf_folder_entry {
    const char *name;
    brdf_buffer content;
} brdf_folder_entry;

/* Whether a file of the folder being replaced goes with it. */
typedef bool (*brdf_is_outdated)(const void *context, const char *name);

/* Writes the folder at `path` in one step. What it held stays, but for files that `entries` replace and those
 * that `is_outdated` (which may be NULL) names. Where a folder cannot be swapped (it is on NFS, is the
 * working folder or a mount point, or has subfolders), finished files are renamed into it, and the first
 * entry is absent meanwhile: make that the one that readers start from. */
bool brdf_write_folder(const char *path, const brdf_folder_entry *entries, size_t count,
                       brdf_is_outdated is_outdated, const void *context, brdf_error *error);

/* The same where the first entry is an index, which names each of the others in double quotes. Swapped or
 * not, the folder then holds at every moment an index and the files that belong to it. */
bool brdf_write_indexed_folder(const char *path, const brdf_folder_entry *entries, size_t count,
                               brdf_is_outdated is_outdated, const void *context, brdf_error *error);

/* The same, but only where there is nothing yet. Of several writers one succeeds, and the others then find a
 * folder. */
bool brdf_write_new_folder(const char *path, const brdf_folder_entry *entries, size_t count,
                           brdf_error *error);

/* Writers of a folder take turns, from looking at what it holds until they have replaced that. The lock is
 * negative where there is no folder or no locking, and is given back all the same. */
int brdf_lock_folder(const char *path);
void brdf_unlock_folder(int lock);

/* For a signal handler. If an output is being written, returns true and raises the signal again afterwards.
 */
bool brdf_output_defers_signal(int number);

#endif
