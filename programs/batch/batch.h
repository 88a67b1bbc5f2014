/* Fitting many sources into one folder, with a summary and an index page (docs/batch.md). */
#ifndef BRDF_BATCH_BATCH_H
#define BRDF_BATCH_BATCH_H

#include "brdf.h"
#include "common/checksum.h"

#include <jansson.h>

/* What the output folder holds beside the materials. */
#define BRDF_BATCH_SUMMARY "summary.csv"
#define BRDF_BATCH_INDEX "index.html"
#define BRDF_BATCH_THUMBNAILS "thumbnails"
#define BRDF_BATCH_RECORDS ".batch"

enum { BRDF_THUMBNAIL_SIDE = 320 };

typedef enum brdf_batch_outcome {
    BRDF_BATCH_PENDING, /* after a run: it is another shard's */
    BRDF_BATCH_FITTED,
    BRDF_BATCH_UP_TO_DATE,
    BRDF_BATCH_FAILED
} brdf_batch_outcome;

typedef struct brdf_batch_item {
    char *source;    /* as it was typed or found */
    char *place;     /* the same from any working folder: an absolute path, or a model's text */
    char *name;      /* of its material folder; unique in the batch, even where case is ignored */
    char band[16];   /* what --wavelength is for this item, where that is "all"; otherwise empty */
    bool keeps_name; /* from an earlier run */
    bool has_report;
    brdf_checksum checksum; /* of the source, once it was needed */
    brdf_batch_outcome outcome;
    json_t *row; /* its line of the summary; NULL while it has no result */
} brdf_batch_item;

typedef struct brdf_batch {
    brdf_batch_item *items; /* sorted by name, once they are named */
    size_t count, capacity;
    size_t passed_over; /* documents, pictures and earlier results in the folders that were searched */
} brdf_batch;

typedef struct brdf_batch_options {
    const char *output;
    brdf_source_options source;
    brdf_fit_options fit;   /* `threads` is for the whole batch; `progress` is not used */
    int shard, shard_count; /* this run takes the items whose index leaves the remainder `shard` */
    bool force, reports;

    /* Either may be NULL. They are called from any thread, but one call at a time. */
    void (*on_progress)(double fraction, size_t finished, size_t total);
    void (*on_failure)(const char *message);
} brdf_batch_options;

/* Lists the sources in `operands`, searching folders. Release `batch` after a failure too. */
bool brdf_batch_list(brdf_batch *batch, char *const *operands, size_t count, const char *output,
                     brdf_error *error);

/* Makes an item of each band of every source. A source that states none, or cannot be read, stays one item.
 */
bool brdf_batch_split_into_bands(brdf_batch *batch, const brdf_source_options *options, brdf_error *error);

/* The options that the item's source is opened with, which borrow from both. */
brdf_source_options brdf_batch_source_options(const brdf_batch_item *item, const brdf_batch_options *options);

/* Names the items and fits them. A source that fails is recorded in its item. Fails only on what concerns the
 * whole batch. */
bool brdf_batch_run(brdf_batch *batch, const brdf_batch_options *options, brdf_error *error);

void brdf_batch_release_item(brdf_batch_item *item);
void brdf_batch_release(brdf_batch *batch);

#endif
