/* Reading a table into a source, and telling the user how it was understood or what to try. */
#ifndef BRDF_TABLES_READ_H
#define BRDF_TABLES_READ_H

#include "factorize/tables/table.h"

/* For a table that is complete. */
bool brdf_read_table(brdf_source *source, brdf_input *input, const brdf_table *table);

/* The name of the sheet, like that of the file, may state the incidence. */
bool brdf_read_grid(brdf_source *source, brdf_input *input, const brdf_grid *grid, const char *sheet);

/* Finds the delimiter under which the text holds a table; 0 if there is none. */
bool brdf_find_delimiter(const brdf_source *source, brdf_input *input, char *delimiter);
bool brdf_read_delimited(brdf_source *source, brdf_input *input, char delimiter);

#endif
