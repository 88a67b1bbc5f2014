/* The parts of an Excel workbook (ECMA-376, SpreadsheetML) that a table needs. */
#ifndef BRDF_TABLES_XLSX_H
#define BRDF_TABLES_XLSX_H

#include "common/buffer.h"
#include "factorize/parsing/archive.h"
#include "factorize/parsing/xml.h"
#include "factorize/tables/grid.h"

#include <stdint.h>

enum { BRDF_MAX_SHEETS = 1024, BRDF_FORMAT_IDS = 4096 };

typedef struct brdf_sheet {
    char name[128], id[64], path[256];
    bool hidden;
} brdf_sheet;

/* How a number is shown, where that changes what it says. */
typedef enum brdf_cell_style { BRDF_SHOWN_PLAIN, BRDF_SHOWN_AS_PERCENT, BRDF_SHOWN_AS_DATE } brdf_cell_style;

typedef struct brdf_workbook {
    brdf_archive archive;
    brdf_error *error;
    brdf_sheet *sheets;
    size_t sheet_count, sheet_capacity;
    brdf_buffer strings; /* the shared strings, each ended by a NUL */
    size_t *string_ends, string_count, string_capacity;
    brdf_buffer styles; /* a brdf_cell_style for each cell format */
    bool counts_from_1904;
    bool calculates_on_load; /* its writer may have left 0 for the value of each formula */

    /* While the parts are read. */
    unsigned char formats[BRDF_FORMAT_IDS];
    bool in_cell_formats, in_phonetics;
} brdf_workbook;

/* Close it even after a failure. */
bool brdf_workbook_open(brdf_workbook *book, const brdf_file *file, brdf_error *error);
void brdf_workbook_close(brdf_workbook *book);

/* A part that is absent is refused if it is `required`. */
bool brdf_workbook_parse(brdf_workbook *book, const char *path, bool required,
                         const brdf_xml_handler *handler);

/* The attribute as a whole number that is not negative, or SIZE_MAX. */
size_t brdf_xml_index(const char **attributes, const char *name);

typedef struct brdf_sheet_cells {
    brdf_grid grid;
    brdf_buffer text;    /* that the grid points into */
    size_t uncalculated; /* formulas */
} brdf_sheet_cells;

/* Adds the sheet's rows to the grid; if `titled`, under a comment that has its name. */
bool brdf_add_sheet(brdf_workbook *book, const brdf_sheet *sheet, bool titled, brdf_sheet_cells *cells);

/* Takes the grid back to an earlier state of it. */
void brdf_forget_sheets(brdf_sheet_cells *cells, const brdf_sheet_cells *earlier);

#endif
