/* A workbook's sheet as a grid of cells, each as the spreadsheet shows it. */
#include "common/limits.h"
#include "factorize/parsing/gzip.h"
#include "factorize/tables/xlsx.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Empty cells and shared strings cost a file nothing, so the text is held to a multiple of what was unpacked.
 */
enum { MOST_ROWS = 1 << 20, MOST_GROWTH = 16, FREE_BYTES = 4 << 20 };
/* The serial number of 1 January 1970, and how much less it is where days count from 1904. */
enum { UNIX_DAY = 25569, DAYS_TO_1904 = 1462, LAST_DAY = 2958465, SECONDS_A_DAY = 86400 };

typedef struct sheet_reader {
    brdf_workbook *book;
    const brdf_sheet *sheet;
    brdf_sheet_cells *cells;
    brdf_buffer cell;
    size_t row, column; /* from 1 */
    size_t stored;      /* the cells of this row that the grid has */
    size_t formulas, formulas_of_0;
    bool distrusts_formulas, is_hidden;
    brdf_cell_style style;
    bool is_shared, is_number, has_formula, has_value, in_phonetics;
} sheet_reader;

#define REFUSE(reader, format, ...)                                                                          \
    BRDF_BAD_INPUT((reader)->book->error, (reader)->book->archive.file->name, (reader)->row,                 \
                   "sheet '%s': " format, (reader)->sheet->name, __VA_ARGS__)

static bool add(sheet_reader *reader, brdf_buffer *text, const char *bytes, size_t size) {
    size_t limit = FREE_BYTES + MOST_GROWTH * reader->book->archive.unpacked;
    if (text->size + size > (limit < BRDF_MAX_UNPACKED_BYTES ? limit : BRDF_MAX_UNPACKED_BYTES))
        return REFUSE(
            reader,
            "its cells would pass the limit of %d times its size, or of %zu GiB; delete far-off cells",
            MOST_GROWTH, BRDF_MAX_UNPACKED_BYTES >> 30);
    brdf_buffer_add(text, bytes, size);
    return brdf_buffer_check(text, reader->book->error);
}

/* A row or a cell that does not say where it is follows the one before. */
static bool start_row(sheet_reader *reader, const char **attributes) {
    size_t row = brdf_xml_index(attributes, "r"), before = reader->row;
    reader->row = row == SIZE_MAX ? before + 1 : row;
    reader->column = reader->stored = 0;
    const char *hidden = brdf_xml_attribute(attributes, "hidden");
    reader->is_hidden = hidden && strpbrk(hidden, "1t");
    if (reader->row <= before || reader->row > MOST_ROWS)
        return REFUSE(reader, "the row is out of order, or past the limit of %d rows", MOST_ROWS);
    return true;
}

static bool start_cell(sheet_reader *reader, const char **attributes) {
    const char *place = brdf_xml_attribute(attributes, "r"), *type = brdf_xml_attribute(attributes, "t");
    size_t column = 0, before = reader->column, style = brdf_xml_index(attributes, "s");
    for (; place && *place >= 'A' && *place <= 'Z' && column <= BRDF_MAX_COLUMNS; place++)
        column = 26 * column + (size_t)(*place - 'A' + 1);
    reader->column = column ? column : before + 1;
    reader->style = style < reader->book->styles.size ? (brdf_cell_style)reader->book->styles.bytes[style]
                                                      : BRDF_SHOWN_PLAIN;
    reader->is_shared = type && !strcmp(type, "s");
    reader->is_number = !type || !strcmp(type, "n");
    reader->has_formula = reader->has_value = false;
    reader->cell.size = 0;
    return (reader->column > before && reader->column <= BRDF_MAX_COLUMNS) ||
           REFUSE(reader, "a cell is out of order, or past the limit of %d columns", BRDF_MAX_COLUMNS);
}

static bool open_element(void *user, const char *name, const char **attributes) {
    sheet_reader *reader = user;
    reader->in_phonetics |= !strcmp(name, "rPh");
    reader->has_formula |= !strcmp(name, "f");
    return !strcmp(name, "c") ? start_cell(reader, attributes)
                              : strcmp(name, "row") != 0 || start_row(reader, attributes);
}

static void show_number(const sheet_reader *reader, double number, char *shown, size_t capacity) {
    time_t day = (time_t)fmin(fmax(number, 0), LAST_DAY) - UNIX_DAY +
                 (reader->book->counts_from_1904 ? DAYS_TO_1904 : 0);
    struct tm date = {0};
    if (reader->style == BRDF_SHOWN_AS_PERCENT)
        brdf_format(shown, capacity, "%.15g%%", 100 * number);
    else if (gmtime_r(&(time_t){day * SECONDS_A_DAY}, &date))
        brdf_format(shown, capacity, "%04d-%02d-%02d", date.tm_year + 1900, date.tm_mon + 1, date.tm_mday);
}

/* A character that XML cannot hold is written as _x000D_ (ECMA-376, 22.9.2.19). Titles and names are taken
 * from a row's cells between tabs, so none may hold a tab, or start a quotation that swallows the next. */
static void clean_words(brdf_buffer *text, size_t start) {
    char *out = text->bytes + start;
    for (const char *at = out; *at; at++) {
        bool is_escape = !strncmp(at, "_x00", 4) && strspn(at + 4, "0123456789ABCDEFabcdef") == 2 &&
                         at[4] < '8' && at[6] == '_';
        char c = is_escape ? (char)strtol(at + 4, NULL, 16) : *at;
        at += is_escape ? 6 : 0;
        if ((unsigned char)c > ' ' || out > text->bytes + start)
            *out++ = (char)((unsigned char)c < ' ' ? ' ' : c);
    }
    while (out > text->bytes + start && out[-1] == ' ')
        out--;
    text->size = (size_t)(out - text->bytes);
    if (text->size > start && text->bytes[start] == '"')
        text->bytes[start] = '\'';
}

/* The cells on its left that the sheet does not store are empty. */
static bool store(sheet_reader *reader, brdf_slice words) {
    brdf_grid *grid = &reader->cells->grid;
    brdf_buffer *text = &reader->cells->text;
    brdf_error *error = reader->book->error;
    if (!reader->stored && !brdf_grid_add_row(grid, text->size, reader->row, reader->is_hidden, error))
        return false;
    for (; reader->stored < reader->column; reader->stored++) {
        size_t start = text->size;
        bool is_own = reader->stored + 1 == reader->column;
        if (is_own && !add(reader, text, words.at, (size_t)(words.end - words.at)))
            return false;
        if (is_own)
            clean_words(text, start);
        if (!brdf_grid_add_cell(grid, text->size, error) || !add(reader, text, "\t", 1))
            return false;
    }
    grid->sheet_width = reader->column > grid->sheet_width ? reader->column : grid->sheet_width;
    return true;
}

static bool end_cell(sheet_reader *reader) {
    const brdf_workbook *book = reader->book;
    const char *start = reader->cell.size ? reader->cell.bytes : "";
    brdf_slice words = {start, start + reader->cell.size};
    char shown[40] = "";
    double number;
    bool lacks_value = reader->is_number ? !reader->cell.size : !reader->has_value;
    reader->formulas += reader->has_formula;
    reader->formulas_of_0 += reader->has_formula && brdf_slice_is(words, "0");
    if (reader->has_formula && (lacks_value || reader->distrusts_formulas)) {
        words = brdf_slice_of("(a formula that was never calculated)");
        reader->cells->uncalculated++;
    } else if (reader->is_shared && reader->cell.size) {
        if (!brdf_slice_number(brdf_slice_trim(words), &number) || number < 0 ||
            number >= (double)book->string_count)
            return REFUSE(reader, "a cell refers to the string '%.*s', which is not there", BRDF_SHOW(words));
        words =
            brdf_slice_of(book->strings.bytes + (number >= 1 ? book->string_ends[(size_t)number - 1] : 0));
    } else if (reader->is_number && reader->style != BRDF_SHOWN_PLAIN && brdf_slice_number(words, &number)) {
        show_number(reader, number, shown, sizeof shown);
        words = brdf_slice_of(shown);
    }
    words = brdf_slice_trim(words);
    return brdf_is_empty(words) || store(reader, words);
}

static bool close_element(void *user, const char *name, brdf_text text) {
    sheet_reader *reader = user;
    reader->in_phonetics &= strcmp(name, "rPh") != 0;
    if (!strcmp(name, "v") || (!strcmp(name, "t") && !reader->in_phonetics)) {
        reader->has_value = true;
        return add(reader, &reader->cell, text.rest.at, (size_t)(text.rest.end - text.rest.at));
    }
    return strcmp(name, "c") != 0 || reader->column <= reader->stored || end_cell(reader);
}

void brdf_forget_sheets(brdf_sheet_cells *cells, const brdf_sheet_cells *earlier) {
    cells->grid.row_count = earlier->grid.row_count;
    cells->grid.cell_count = earlier->grid.cell_count;
    cells->grid.sheet_width = earlier->grid.sheet_width;
    cells->text.size = earlier->text.size;
    cells->uncalculated = earlier->uncalculated;
}

static bool parse_sheet(sheet_reader *reader, bool titled) {
    char title[sizeof reader->sheet->name + 2];
    brdf_format(title, sizeof title, "# %s", reader->sheet->name);
    reader->column = 1;
    bool read = (!titled || store(reader, brdf_slice_of(title))) &&
                brdf_workbook_parse(reader->book, reader->sheet->path, true,
                                    &(brdf_xml_handler){open_element, close_element, reader});
    brdf_buffer_release(&reader->cell);
    reader->cells->grid.text = reader->cells->text.bytes;
    reader->cells->grid.delimiter = '\t';
    return read;
}

/* A program that writes formulas, and cannot calculate them, gives each the value 0 and asks the spreadsheet
 * to calculate on loading. */
bool brdf_add_sheet(brdf_workbook *book, const brdf_sheet *sheet, bool titled, brdf_sheet_cells *cells) {
    const brdf_sheet_cells before = *cells;
    sheet_reader reader = {book, sheet, .cells = cells};
    if (!parse_sheet(&reader, titled))
        return false;
    if (!book->calculates_on_load || !reader.formulas || reader.formulas_of_0 < reader.formulas)
        return true;
    brdf_forget_sheets(cells, &before);
    return parse_sheet(&(sheet_reader){book, sheet, cells, .distrusts_formulas = true}, titled);
}
