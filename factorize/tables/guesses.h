/* Other things that a table's columns might mean, as options to try. */
#ifndef BRDF_TABLES_GUESSES_H
#define BRDF_TABLES_GUESSES_H

#include "factorize/tables/schema.h"

/* Returns false to end the list. */
typedef bool (*brdf_guess_taker)(void *user, const brdf_cure *guess);

/* Each --columns that gives the columns another angle system, and values if they have none. The schema may be
 * one that could not be completed. */
bool brdf_guess_columns(const brdf_schema *schema, brdf_guess_taker take, void *user);

/* Whether a column that has no use spans a quarter turn or more. */
bool brdf_may_be_lost_azimuth(const brdf_column *column);

/* Each other origin of the angles, and each cosine in the values. */
bool brdf_guess_conventions(const brdf_schema *schema, const brdf_source *source, brdf_guess_taker take,
                            void *user);

#endif
