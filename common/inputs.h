/* The files that no output may replace. common/file.h notes each file that it reads, and common/output.h
 * refuses what is noted. Files are known by device and inode, so no link or other spelling gets past.
 *
 * A note lasts as long as the task that made it. Our programs are one task from start to end. The library in
 * another program is not: that may run for months, and rewrite on purpose what it read before. There a call
 * that writes opens a task of its own, and outside a task nothing is noted. */
#ifndef BRDF_COMMON_INPUTS_H
#define BRDF_COMMON_INPUTS_H

#include "brdf.h"

#include <sys/stat.h>

typedef struct brdf_inputs {
    void *by_identity, *by_content; /* trees of search.h */
    struct brdf_inputs *outer;
} brdf_inputs;

/* Makes the process, with all its threads, one task. Call it before any thread starts. */
void brdf_inputs_begin_command(void);

/* A task of this thread, inside any other. Its notes are forgotten at its end, so it also serves to look at
 * an earlier output that is about to be replaced. */
void brdf_inputs_begin(brdf_inputs *task);
void brdf_inputs_end(brdf_inputs *task);

/* Each of these fails only for lack of memory, and passes over what is not an ordinary file. `role` is a
 * constant that completes "this is ...". */
bool brdf_note_input(const char *path, const char *role, brdf_error *error);
bool brdf_note_open_input(const struct stat *status, const char *name, brdf_error *error);
/* Any file with this checksum: one that was read long ago may have been moved since. */
bool brdf_note_input_content(const char *checksum, const char *role, brdf_error *error);

#define BRDF_ROLE_INPUT "an input of this command"

/* Fails if `path` leads to a file that is noted. */
bool brdf_check_not_input(const char *path, brdf_error *error);

#endif
