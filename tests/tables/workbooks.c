/* Workbooks, and files packed by gzip. */
#include "tests/tables/paint.h"

#include "tests/source/fixtures.h"

typedef struct sheet {
    const char *name, *title, *row; /* of one scan */
} sheet;

/* Cells are parted by commas, and empty ones are not stored. */
static void add_sheet(brdf_buffer *parts, const char *text) {
    brdf_buffer_print(parts, "<worksheet><sheetData>");
    for (brdf_slice rest = brdf_slice_of(text), line, cell; brdf_slice_split(&rest, '\n', &line);) {
        brdf_buffer_print(parts, "<row>");
        for (char column = 'A'; brdf_slice_split(&line, ',', &cell); column++)
            if (brdf_slice_number(cell, &(double){0}))
                brdf_buffer_print(parts, "<c r='%c'><v>%.*s</v></c>", column, BRDF_SHOW(cell));
            else if (cell.at < cell.end)
                brdf_buffer_print(parts, "<c r='%c' t='inlineStr'><is><t>%.*s</t></is></c>", column,
                                  BRDF_SHOW(cell));
        brdf_buffer_print(parts, "</row>");
    }
    brdf_buffer_print(parts, "</sheetData></worksheet>");
}

static brdf_buffer workbook_of(const sheet *sheets, size_t count) {
    brdf_buffer parts = {0}, file = {0};
    brdf_buffer_print(&parts, "xl/workbook.xml\n<workbook><sheets>");
    for (size_t k = 0; k < count; k++)
        brdf_buffer_print(&parts, "<sheet name='%s' r:id='%zu'/>", sheets[k].name, k);
    brdf_buffer_print(&parts, "</sheets></workbook>\fxl/_rels/workbook.xml.rels\n<Relationships>");
    for (size_t k = 0; k < count; k++)
        brdf_buffer_print(&parts, "<Relationship Id='%zu' Target='%zu.xml'/>", k, k);
    brdf_buffer_print(&parts, "</Relationships>");
    for (size_t k = 0; k < count; k++) {
        brdf_buffer_print(&parts, "\fxl/%zu.xml\n", k);
        add_sheet(&parts, one_scan_of(sheets[k].title, sheets[k].row, HEMISPHERE));
    }
    add_archive(&file, parts.bytes, parts.size);
    brdf_buffer_release(&parts);
    return file;
}

static const sheet SHEETS[] = {{"Notes", "Measured in March", ""},
                               {"AOI 20", ",theta_s,phi_s,BRDF", ",{o},{p},{2}"},
                               {"Second", "Incident angle,60\n\ntheta_s,phi_s,BRDF", "{o},{p},{6}"}};

static void check_sheet(const brdf_buffer *file, const char *name, size_t count) {
    check_paint_source(parse_bytes(file->bytes, file->size, OPTIONS(.sheet = name)), count, NULL,
                       "a workbook");
}

TEST(the_one_sheet_with_a_table_is_read_and_among_several_the_user_chooses) {
    if (!READS_WORKBOOKS)
        skip();
    brdf_buffer one = workbook_of(SHEETS, 2), two = workbook_of(SHEETS, 3);
    check_sheet(&one, NULL, HEMISPHERE);
    check_refused_bytes(two.bytes, two.size,
                        "2 sheets hold tables: 'AOI 20', 'Second'; choose one with --sheet");
    check_refused_bytes(two.bytes, two.size, "\nTry: --sheet all\nTry: --sheet 'AOI 20'\n");
    FOR_EACH (name, "AOI 20", "second", "3")
        check_sheet(&two, name, HEMISPHERE);
    check_sheet(&two, "all", 2 * HEMISPHERE);
    brdf_error error;
    REQUIRE(!try_bytes(two.bytes, two.size, OPTIONS(.sheet = "Third"), &error));
    ASSERT_CONTAINS(error.cause, "the sheets are 'Notes', 'AOI 20', 'Second'");
    brdf_buffer_release(&one);
    brdf_buffer_release(&two);
}

static brdf_source *try_sheet(const char *settings, const char *rows, const brdf_source_options *options,
                              brdf_error *error) {
    brdf_buffer parts = {0}, file = {0};
    brdf_buffer_print(
        &parts,
        "xl/workbook.xml\n<workbook><sheets><sheet name='S' r:id='a'/></sheets>%s</workbook>\f"
        "xl/_rels/workbook.xml.rels\n<Relationships><Relationship Id='a' Target='1.xml'/></Relationships>\f"
        "xl/1.xml\n<worksheet><row>",
        settings);
    FOR_EACH (name, "theta_i_x000D_\n(deg)", "theta_o", "BRDF_x000D_\n(1/sr)")
        brdf_buffer_print(&parts, "<c t='inlineStr'><is><t>%s</t></is></c>", name);
    brdf_buffer_print(&parts, "</row>%s</worksheet>", rows);
    add_archive(&file, parts.bytes, parts.size);
    brdf_source *source = try_bytes(file.bytes, file.size, options, error);
    brdf_buffer_release(&parts);
    brdf_buffer_release(&file);
    return source;
}

#define ROW(attributes, theta_o, value)                                                                      \
    "<row " attributes "><c><v>30</v></c><c><v>" theta_o "</v></c><c>" value "</c></row>"

TEST(hidden_rows_are_counted_and_may_be_left_out) {
    if (!READS_WORKBOOKS)
        skip();
    static const char rows[] = ROW("hidden='1'", "10", "<v>0.2</v>") ROW("", "20", "<v>0.1</v>");
    brdf_error error;
    brdf_source *all = try_sheet("", rows, NULL, &error),
                *shown = try_sheet("", rows, OPTIONS(WHERE("hidden=no")), &error),
                *kept = try_sheet("", rows, OPTIONS(WHERE("hidden=any")), &error);
    REQUIRE_OK(all && shown && kept, error);
    REQUIRE(all->sample_count == 2 && has_warning(all, "1 of the 2 rows are hidden") &&
            has_warning(all, "Try: --where hidden=no"));
    REQUIRE(shown->sample_count == 1 && shown->samples->value[0] == 0.1f && !shown->warning_count);
    REQUIRE(kept->sample_count == 2 && !kept->warning_count);
    brdf_source_free(all);
    brdf_source_free(shown);
    brdf_source_free(kept);
}

TEST(formulas_that_were_never_calculated_are_refused) {
    if (!READS_WORKBOOKS)
        skip();
    static const char on_load[] = "<calcPr fullCalcOnLoad='1'/>";
    brdf_error error;
    FOR_EACH (rows, ROW("", "10", "<f>A1</f><v>0</v>"), ROW("", "10", "<f>A1</f><v/>")) {
        REQUIRE(!try_sheet(on_load, rows, NULL, &error));
        ASSERT_CONTAINS(error.cause, "formulas were never calculated");
    }
    brdf_source *source = try_sheet(
        on_load, ROW("", "10", "<f>A1</f><v>0</v>") ROW("", "20", "<f>A1</f><v>0.1</v>"), NULL, &error);
    REQUIRE(source && source->sample_count == 2);
    brdf_source_free(source);
}

TEST(a_member_that_would_unpack_past_the_limit_is_refused) {
    if (!READS_WORKBOOKS)
        skip();
    enum { UNPACKED_SIZE_AT = 24 }; /* in an entry of the directory */
    brdf_buffer file = workbook_of(SHEETS, 2);
    char *entry = memmem(file.bytes, file.size, "PK\1\2", 4);
    REQUIRE(entry);
    entry[UNPACKED_SIZE_AT + 3] = 0x7f;
    check_refused_bytes(file.bytes, file.size, "limit of 1 GiB");
    brdf_buffer_release(&file);
}

TEST(an_old_workbook_is_refused_with_advice) {
    check_refused_bytes("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0\0\0\0\0\0", 16, "save it as .xlsx or CSV");
}

TEST(gzipped_files_open_alone_or_appended) {
    write_text("a", one_scan_of("# AOI = 20\ntheta_s,phi_s,BRDF", "{o},{p},{2}", HEMISPHERE));
    write_text("b", one_scan_of("# AOI = 60\ntheta_s,phi_s,BRDF", "{o},{p},{6}", HEMISPHERE));
    assert_int_equal(run_command("gzip a b && cat a.gz b.gz > both.gz").status, 0);
    check_paint_source(open_source("a.gz"), HEMISPHERE, NULL, "one member");
    check_paint_source(open_source("both.gz"), 2 * HEMISPHERE, NULL, "two members");
}

TEST(a_gzipped_table_is_held_to_the_limit_on_rows_before_it_is_kept) {
    assert_int_equal(run_command("yes 1 | head -n 1000000 | gzip > part && "
                                 "for k in $(seq 51); do cat part; done > rows.gz")
                         .status,
                     0);
    brdf_error error;
    REQUIRE(!brdf_source_open("rows.gz", NULL, &error));
    ASSERT_CONTAINS(error.cause, "it unpacks to more than the limit of 50000000 rows");
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(the_one_sheet_with_a_table_is_read_and_among_several_the_user_chooses),
        cmocka_unit_test(hidden_rows_are_counted_and_may_be_left_out),
        cmocka_unit_test(formulas_that_were_never_calculated_are_refused),
        cmocka_unit_test(a_member_that_would_unpack_past_the_limit_is_refused),
        cmocka_unit_test(an_old_workbook_is_refused_with_advice),
        cmocka_unit_test(a_gzipped_table_is_held_to_the_limit_on_rows_before_it_is_kept),
        cmocka_unit_test(gzipped_files_open_alone_or_appended)};
    return RUN_TESTS(cases);
}
