/* The rows that describe a batch's results, and the table and the page that are made of them. */
#ifndef BRDF_BATCH_SUMMARY_H
#define BRDF_BATCH_SUMMARY_H

#include "common/buffer.h"
#include "programs/batch/batch.h"

#define BRDF_INDEX_START "<!DOCTYPE html>\n<!-- Written by brdf-factorize batch. -->\n"

json_t *brdf_row_of_material(const brdf_batch_item *item, const brdf_material *material, double seconds);
json_t *brdf_row_of_failure(const brdf_batch_item *item, const char *message);

/* NULL where the row has no such text. */
const char *brdf_row_text(const json_t *row, const char *key);

void brdf_print_summary(brdf_buffer *table, const brdf_batch *batch);
void brdf_print_index(brdf_buffer *page, const brdf_batch *batch);

/* Whether the file at `path` is a batch's summary or index page, as opposed to the user's own. */
bool brdf_batch_wrote(const char *path);

#endif
