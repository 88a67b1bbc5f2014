/* The second stage: a grid becomes a table. Titles also give the source its description, instrument and date.
 * Release the table even after a failure. */
#ifndef BRDF_TABLES_BLOCKS_H
#define BRDF_TABLES_BLOCKS_H

#include "factorize/tables/header.h"

/* Tells the rows under that header from the titles, comments and other headers among them. */
bool brdf_cut_blocks(brdf_table *table, const brdf_grid *grid, const brdf_header_row *header,
                     brdf_source *source, brdf_input *input);

/* Spectra may run down the rows, with a geometry over each column. The row of their first wavelength, or 0.
 */
size_t brdf_find_spectra(const brdf_grid *grid);

/* Such a grid, seen on its side, is a table with a row for each geometry and a column for each wavelength. */
bool brdf_turn_sideways(brdf_table *table, const brdf_grid *grid, size_t first_wavelength,
                        brdf_source *source, brdf_input *input);

#endif
