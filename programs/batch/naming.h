#ifndef BRDF_BATCH_NAMING_H
#define BRDF_BATCH_NAMING_H

#include "programs/batch/batch.h"

#include <limits.h>

/* What `source` is from any working folder. A link to a file stays itself, wherever it leads today. */
const char *brdf_batch_place(char place[PATH_MAX], const char *source);

bool brdf_batch_same_source(const char *a, const char *b);
bool brdf_batch_is_usable_name(const char *name);

/* Gives each item its plainest name, and drops sources that are listed twice. */
bool brdf_batch_propose_names(brdf_batch *batch, brdf_error *error);

/* Keeps brdf_batch_name_items from giving out the name of a source that is not in this batch. */
bool brdf_batch_hold_name(brdf_batch *batch, const char *name, const char *band, const char *place,
                          brdf_error *error);

/* Makes the names distinct, changing none that is kept or held, and sorts by them. The names do not depend on
 * the order of the list, so that shards in separate folders agree. */
bool brdf_batch_name_items(brdf_batch *batch, brdf_error *error);

#endif
