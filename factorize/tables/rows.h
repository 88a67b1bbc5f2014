/* The last stage: the chosen rows become readings in degrees from the normal and in 1/sr. */
#ifndef BRDF_TABLES_ROWS_H
#define BRDF_TABLES_ROWS_H

#include "factorize/tables/readings.h"
#include "factorize/tables/schema.h"

typedef struct brdf_rows {
    brdf_schema schema; /* of the first block that was read, or of the one that failed */
    brdf_readings readings;
    uint32_t *row_of; /* each reading, in rising order */
    size_t capacity;  /* of that */
    size_t count;     /* of the rows that were read */
} brdf_rows;

/* Reads about one row in `stride`. Release the rows after a failure too. */
bool brdf_read_rows(brdf_attempt *attempt, brdf_rows *rows, size_t stride);
void brdf_rows_release(brdf_rows *rows);

/* values.c, for the above: under --wavelength, lists the rows' bands in the source and keeps the one. */
bool brdf_choose_band(brdf_source *source, brdf_rows *rows, brdf_error *error);
/* Likewise: leaves out fill values, applies the unit, and makes weights of deviations. */
void brdf_convert_values(brdf_source *source, brdf_rows *rows);

/* mixtures.c: raises doubts where the rows seem to be of several specimens. */
bool brdf_check_mixtures(brdf_attempt *attempt, const brdf_rows *rows);

#endif
