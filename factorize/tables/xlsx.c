#include "factorize/tables/xlsx.h"

#include "common/memory.h"

#include <string.h>

#define REFUSE(book, ...) BRDF_BAD_INPUT((book)->error, (book)->archive.file->name, 0, __VA_ARGS__)

/* The built-in number formats (ECMA-376, 18.8.30). */
enum { FIRST_PERCENT = 9, LAST_PERCENT = 10, FIRST_DATE = 14, LAST_DATE = 17, DATE_AND_TIME = 22 };

static const char *attribute(const char **attributes, const char *name) {
    const char *value = brdf_xml_attribute(attributes, name);
    return value ? value : "";
}

size_t brdf_xml_index(const char **attributes, const char *name) {
    double number;
    return brdf_slice_number(brdf_slice_of(attribute(attributes, name)), &number) && number >= 0 &&
                   number <= UINT32_MAX
               ? (size_t)number
               : SIZE_MAX;
}

bool brdf_workbook_parse(brdf_workbook *book, const char *path, bool required,
                         const brdf_xml_handler *handler) {
    brdf_file part;
    brdf_text text = {0};
    bool read = brdf_archive_read(&book->archive, path, &part, book->error);
    if (read && part.bytes)
        read =
            brdf_text_open_unbroken(&text, &part, book->error) && brdf_xml_parse(&text, handler, book->error);
    else if (read && required)
        read = REFUSE(book,
                      "this is a ZIP archive, but no whole .xlsx workbook (it lacks '%s'); unpack it, or "
                      "save the sheet as CSV",
                      path);
    brdf_text_close(&text);
    brdf_file_close(&part);
    return read;
}

static bool list_sheet(void *user, const char *name, const char **attributes) {
    brdf_workbook *book = user;
    if (!strcmp(name, "workbookPr"))
        book->counts_from_1904 = strpbrk(attribute(attributes, "date1904"), "1t");
    if (!strcmp(name, "calcPr"))
        book->calculates_on_load = strpbrk(attribute(attributes, "fullCalcOnLoad"), "1t");
    if (strcmp(name, "sheet") != 0)
        return true;
    if (book->sheet_count == BRDF_MAX_SHEETS)
        return REFUSE(book, "past the limit of %d sheets", BRDF_MAX_SHEETS);
    if (!brdf_reserve(&book->sheets, &book->sheet_capacity, book->sheet_count + 1, sizeof *book->sheets,
                      book->error))
        return false;
    brdf_sheet *sheet = &book->sheets[book->sheet_count++];
    *sheet = (brdf_sheet){.hidden = strstr(attribute(attributes, "state"), "idden")};
    brdf_format(sheet->name, sizeof sheet->name, "%s", attribute(attributes, "name"));
    brdf_format(sheet->id, sizeof sheet->id, "%s", attribute(attributes, "id"));
    return true;
}

static bool locate_sheet(void *user, const char *name, const char **attributes) {
    brdf_workbook *book = user;
    const char *target = attribute(attributes, "Target"), *id = attribute(attributes, "Id");
    for (size_t k = 0; k < book->sheet_count && !strcmp(name, "Relationship"); k++)
        if (!strcmp(book->sheets[k].id, id))
            brdf_format(book->sheets[k].path, sizeof book->sheets[k].path, "%s%s",
                        *target == '/' ? "" : "xl/", target + (*target == '/'));
    return true;
}

static bool open_string(void *user, const char *name, const char **attributes) {
    (void)attributes;
    ((brdf_workbook *)user)->in_phonetics |= !strcmp(name, "rPh");
    return true;
}

/* A string with a subscript in it comes in several runs. */
static bool close_string(void *user, const char *name, brdf_text text) {
    brdf_workbook *book = user;
    book->in_phonetics &= strcmp(name, "rPh") != 0;
    if (!strcmp(name, "t") && !book->in_phonetics)
        brdf_buffer_add(&book->strings, text.rest.at, (size_t)(text.rest.end - text.rest.at));
    if (strcmp(name, "si") != 0)
        return true;
    brdf_buffer_add(&book->strings, "", 1);
    if (!brdf_reserve(&book->string_ends, &book->string_capacity, book->string_count + 1, sizeof(size_t),
                      book->error))
        return false;
    book->string_ends[book->string_count++] = book->strings.size;
    return brdf_buffer_check(&book->strings, book->error);
}

/* What stands in quotes, in brackets or after a backslash is only printed. */
static brdf_cell_style style_of(const char *code) {
    for (; *code; code++) {
        if (*code == '%' || *code == 'y')
            return *code == '%' ? BRDF_SHOWN_AS_PERCENT : BRDF_SHOWN_AS_DATE;
        const char *end = *code == '"' ? strchr(code + 1, '"') : *code == '[' ? strchr(code, ']') : NULL;
        code = end ? end : code + (*code == '\\' && code[1]);
    }
    return BRDF_SHOWN_PLAIN;
}

static bool open_style(void *user, const char *name, const char **attributes) {
    brdf_workbook *book = user;
    size_t id = brdf_xml_index(attributes, "numFmtId");
    book->in_cell_formats |= !strcmp(name, "cellXfs");
    if (!strcmp(name, "numFmt") && id < BRDF_FORMAT_IDS)
        book->formats[id] = (unsigned char)style_of(attribute(attributes, "formatCode"));
    if (!strcmp(name, "xf") && book->in_cell_formats)
        brdf_buffer_add(&book->styles, &book->formats[id < BRDF_FORMAT_IDS ? id : 0], 1);
    return brdf_buffer_check(&book->styles, book->error);
}

static bool close_style(void *user, const char *name, brdf_text text) {
    (void)text;
    ((brdf_workbook *)user)->in_cell_formats &= strcmp(name, "cellXfs") != 0;
    return true;
}

bool brdf_workbook_open(brdf_workbook *book, const brdf_file *file, brdf_error *error) {
    *book = (brdf_workbook){.error = error, .formats[DATE_AND_TIME] = BRDF_SHOWN_AS_DATE};
    memset(book->formats + FIRST_PERCENT, BRDF_SHOWN_AS_PERCENT, LAST_PERCENT - FIRST_PERCENT + 1);
    memset(book->formats + FIRST_DATE, BRDF_SHOWN_AS_DATE, LAST_DATE - FIRST_DATE + 1);
    return brdf_archive_open(&book->archive, file, error) &&
           brdf_workbook_parse(book, "xl/workbook.xml", true, &(brdf_xml_handler){list_sheet, NULL, book}) &&
           (book->sheet_count || REFUSE(book, "the workbook has no sheets")) &&
           brdf_workbook_parse(book, "xl/_rels/workbook.xml.rels", true,
                               &(brdf_xml_handler){locate_sheet, NULL, book}) &&
           brdf_workbook_parse(book, "xl/sharedStrings.xml", false,
                               &(brdf_xml_handler){open_string, close_string, book}) &&
           brdf_workbook_parse(book, "xl/styles.xml", false,
                               &(brdf_xml_handler){open_style, close_style, book});
}

void brdf_workbook_close(brdf_workbook *book) {
    brdf_archive_close(&book->archive);
    brdf_buffer_release(&book->strings);
    brdf_buffer_release(&book->styles);
    free(book->string_ends);
    free(book->sheets);
}
