/* A name, once given, stays with its source. The output folder keeps a list of which is whose. */
#ifndef BRDF_BATCH_CLAIMS_H
#define BRDF_BATCH_CLAIMS_H

#include "programs/batch/batch.h"

/* Gives each item the name that it has in `output`, or one that nothing has there, and records the new ones.
 * The caller holds the batch's lock. */
bool brdf_batch_claim_names(brdf_batch *batch, const char *output, brdf_error *error);

#endif
