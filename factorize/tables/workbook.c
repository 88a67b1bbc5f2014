/* An Excel workbook: choosing its sheet, which is then read as any table is. */
#include "factorize/parsing/bytes.h"
#include "factorize/tables/blocks.h"
#include "factorize/tables/read.h"
#include "factorize/tables/xlsx.h"

#include <string.h>

enum { SHEETS_TRIED = 3 };

typedef struct choice {
    brdf_sheet_cells cells;
    const brdf_sheet *first, *tables[SHEETS_TRIED];
    size_t count;
    brdf_buffer names; /* of the sheets that hold tables */
} choice;

static bool recognizes(const brdf_input *input) {
    return file_has_at(input->file, 0, "PK\x03\x04");
}

static bool read_workbook(brdf_source *source, brdf_input *input);

static void list_name(brdf_buffer *names, const brdf_sheet *sheet) {
    const size_t longest = 120;
    if (names->size < longest)
        brdf_buffer_print(names, "%s'%s'", names->size ? ", " : "", sheet->name);
    else if (names->bytes[names->size - 1] != '.')
        brdf_buffer_print(names, ", ...");
}

/* By its name, or else by its number. */
static const brdf_sheet *find_sheet(const brdf_workbook *book, const char *wanted) {
    for (size_t k = 0; k < book->sheet_count; k++)
        if (brdf_slice_is(brdf_slice_of(book->sheets[k].name), wanted))
            return &book->sheets[k];
    double number;
    return brdf_slice_number(brdf_slice_of(wanted), &number) && number >= 1 &&
                   number <= (double)book->sheet_count
               ? &book->sheets[(size_t)number - 1]
               : NULL;
}

/* Of the rows from `first_row` on. */
static bool holds_table(brdf_grid grid, size_t first_row, const char *told) {
    if (first_row >= grid.row_count)
        return false;
    grid.rows += first_row;
    grid.row_count -= first_row;
    brdf_header_row header = brdf_find_header(&grid, told);
    return header.roles >= 2 || (told && header.score) || brdf_find_spectra(&grid);
}

/* Keeps the cells of the first sheet that holds a table; or of all such, each under its name as a title. */
static bool find_tables(brdf_workbook *book, const char *told, bool all, choice *chosen) {
    for (const brdf_sheet *sheet = book->sheets; sheet < book->sheets + book->sheet_count; sheet++) {
        const brdf_sheet_cells before = chosen->cells;
        if (sheet->hidden)
            continue;
        if (!brdf_add_sheet(book, sheet, all, &chosen->cells))
            return false;
        bool is_table = holds_table(chosen->cells.grid, before.grid.row_count, told);
        if (!is_table || (chosen->count && !all))
            brdf_forget_sheets(&chosen->cells, &before);
        if (!is_table)
            continue;
        if (chosen->count < SHEETS_TRIED)
            chosen->tables[chosen->count] = sheet;
        chosen->count++;
        chosen->first = chosen->tables[0];
        list_name(&chosen->names, sheet);
    }
    return brdf_buffer_check(&chosen->names, book->error);
}

/* Suggests the sheet if it can be read, with its own first suggestion. All the sheets together must not be a
 * mixture, which would need a --where. */
static void suggest_sheet(const brdf_source *source, brdf_input *input, const char *name, char *message,
                          size_t capacity) {
    brdf_source_options options = source->options;
    options.sheet = name;
    brdf_error error = {0};
    brdf_source *trial = brdf_source_begin(source->name, &options, &error);
    bool read = trial && read_workbook(trial, &(brdf_input){input->file, .error = &error});
    const char *more =
        brdf_first_suggestion(!read                  ? error.cause
                              : trial->warning_count ? trial->warnings[trial->warning_count - 1]
                                                     : "");
    char arguments[400] = "";
    brdf_append_option(arguments, sizeof arguments, "--sheet", name);
    if (more)
        brdf_append(arguments, sizeof arguments, " %.*s", (int)strcspn(more, "\n"), more);
    if ((read || more) && !(more && !strcmp(name, "all") && strstr(arguments, "--where")))
        brdf_suggest(message, capacity, arguments);
    brdf_source_free(trial);
}

static bool refuse_choice(const brdf_source *source, brdf_input *input, const choice *chosen) {
    char suggestions[300] = "", command[300] = "";
    suggest_sheet(source, input, "all", suggestions, sizeof suggestions);
    for (size_t k = 0; k < chosen->count && k < SHEETS_TRIED; k++)
        suggest_sheet(source, input, chosen->tables[k]->name, suggestions, sizeof suggestions);
    brdf_append_option(command, sizeof command, "brdf-factorize", source->name);
    brdf_append_option(command, sizeof command, "--sheet", chosen->first->name);
    return BRDF_REFUSE(
        input,
        "%zu sheets hold tables: %s; choose one with --sheet, or pass --sheet all if they are of one "
        "material%s" BRDF_COMMAND_MARK "%s",
        chosen->count, chosen->names.bytes, suggestions, command);
}

/* Where no sheet holds a table that we know, the first one's refusal says why. */
static bool choose(brdf_source *source, brdf_input *input, brdf_workbook *book, choice *chosen) {
    const char *wanted = brdf_source_heeds(source, BRDF_OPTION_SHEET) ? source->options.sheet : NULL;
    chosen->first = wanted ? find_sheet(book, wanted) : NULL;
    bool all = wanted && !chosen->first && !strcmp(wanted, "all");
    if ((all || !wanted) && !find_tables(book, source->options.columns, all, chosen))
        return false;
    if (chosen->count)
        return chosen->count == 1 || all || refuse_choice(source, input, chosen);
    for (size_t k = 0; k < book->sheet_count && !chosen->first; k++)
        list_name(&chosen->names, &book->sheets[k]);
    if (!brdf_buffer_check(&chosen->names, input->error))
        return false;
    if (wanted && !all && !chosen->first)
        return BRDF_REFUSE(input, "--sheet: there is no sheet '%.100s'; the sheets are %s", wanted,
                           chosen->names.bytes);
    chosen->first = chosen->first ? chosen->first : book->sheets;
    return brdf_add_sheet(book, chosen->first, false, &chosen->cells);
}

static void name_the_sheet(brdf_error *error, const choice *chosen) {
    if (!error || error->status != BRDF_ERROR_INPUT)
        return;
    if (chosen->cells.uncalculated && !brdf_first_suggestion(error->cause))
        brdf_set_error(
            error, error->status, error->file, error->line,
            "%zu formulas were never calculated, so open the workbook in a spreadsheet and save it; %s",
            chosen->cells.uncalculated, error->cause);
    if (chosen->count > 1)
        brdf_set_error(error, error->status, error->file, 0, "in the sheets %s: %s", chosen->names.bytes,
                       error->cause);
    else if (!chosen->count && chosen->names.size)
        brdf_set_error(error, error->status, error->file, error->line,
                       "no sheet names the angles of a BRDF (--sheet chooses among %s); in the first, %s",
                       chosen->names.bytes, error->cause);
    else
        brdf_set_error(error, error->status, error->file, error->line, "sheet '%s': %s", chosen->first->name,
                       error->cause);
}

static bool read_workbook(brdf_source *source, brdf_input *input) {
    brdf_workbook book;
    choice chosen = {0};
    bool read = brdf_workbook_open(&book, input->file, input->error) && choose(source, input, &book, &chosen);
    if (read) {
        if (chosen.count > 1)
            brdf_source_note(source, "The sheets %s were read.", chosen.names.bytes);
        else
            brdf_source_note(source, "The sheet '%s' was read.", chosen.first->name);
        if (!(read = brdf_read_grid(source, input, &chosen.cells.grid,
                                    chosen.count > 1 ? "" : chosen.first->name)))
            name_the_sheet(input->error, &chosen);
    }
    brdf_grid_release(&chosen.cells.grid);
    brdf_buffer_release(&chosen.cells.text);
    brdf_buffer_release(&chosen.names);
    brdf_workbook_close(&book);
    return read;
}

const brdf_reader brdf_workbook_reader = {"xlsx", recognizes, read_workbook};
