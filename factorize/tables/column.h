/* A column of one block, under the options at hand. */
#ifndef BRDF_TABLES_COLUMN_H
#define BRDF_TABLES_COLUMN_H

#include "factorize/tables/attempt.h"

typedef struct brdf_column {
    size_t index;
    brdf_slice name;
    const brdf_range *range;

    /* Its heading's, as the rules leave them. */
    brdf_phrase phrase;
    brdf_meaning meaning;
    brdf_geometry code;
    const char *why; /* the last rule that changed them, or NULL */

    /* From the schema. A row gives one reading for each curve. */
    bool is_used;
    size_t curve, channel;
} brdf_column;

typedef struct brdf_columns {
    brdf_column *at, *end;
} brdf_columns;

#define FOR_EACH(column, columns)                                                                            \
    for (brdf_column * (column) = (columns).at; (column) < (columns).end; (column)++)

static inline bool brdf_was_told(const brdf_column *column) {
    return column->meaning.rank == BRDF_RANK_TOLD;
}

static inline bool brdf_names_specimen(const brdf_column *column) {
    return column->meaning.role == BRDF_ROLE_NONE && column->phrase.terms & TERM(SPECIMEN) &&
           (!column->range->has_fractions || column->range->words) &&
           !(column->phrase.terms & (ANGLE_TERMS | ANGLE_UNIT_TERMS | TERM(LENGTH) | TERM(UNKNOWN_UNIT)));
}

/* A spreadsheet's merged cells hold their angle, wavelength or specimen in the first row only. */
static inline bool brdf_may_be_merged(const brdf_column *column) {
    return brdf_is_angle(column->meaning.role) || column->meaning.role == BRDF_ROLE_WAVELENGTH ||
           brdf_names_specimen(column);
}

#endif
