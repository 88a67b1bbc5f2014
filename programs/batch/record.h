/* What a batch remembers of each result, so that a later run, or another shard, can use it. */
#ifndef BRDF_BATCH_RECORD_H
#define BRDF_BATCH_RECORD_H

#include "programs/batch/batch.h"

#include <limits.h>

/* A source on which to try the options. */
#define BRDF_BATCH_PROBE "lambert:kd=0.5"

/* Where the parts of one item are. */
typedef struct brdf_batch_paths {
    char material[PATH_MAX], thumbnail[PATH_MAX], record[PATH_MAX], report[PATH_MAX];
} brdf_batch_paths;

void brdf_batch_find_paths(brdf_batch_paths *paths, const char *output, const char *name);

/* Of the item's file, of the files in its folder, or of its model's description. It is worked out once. */
brdf_checksum brdf_batch_checksum(brdf_batch_item *item);

/* Whether the record is of a source with this checksum. */
bool brdf_record_is_of(const json_t *record, brdf_checksum source);

/* Remembers the item's row, which came from these options and from a source with the item's checksum. */
bool brdf_record_save(const brdf_batch_item *item, const brdf_batch_options *options, brdf_error *error);

/* The remembered row, if this release made it with these options; otherwise NULL. Given `source`, it must
 * also be a success from that very source, whose material and pictures are still intact. */
json_t *brdf_record_load(const brdf_batch_item *item, const brdf_batch_options *options,
                         const brdf_checksum *source);

#endif
