#include "factorize/tables/cells.h"

#include "common/memory.h"
#include "factorize/parsing/words.h"

#include <string.h>

enum { LONGEST_QUOTED_LINES = 64 };

static bool is_padding(char c, char delimiter) {
    return (unsigned char)c <= ' ' && (c != delimiter || delimiter == ' ');
}

/* The quote that ends a cell whose text starts at `at`, or NULL. A doubled quote stands for one. */
static const char *closing_quote(const char *at, const char *end) {
    while ((at = memchr(at, '"', (size_t)(end - at))) && end - at > 1 && at[1] == '"')
        at += 2;
    return at;
}

static const char *end_of_cell(const char *at, const char *end, char delimiter) {
    if (delimiter == BRDF_WIDE_GAP) {
        while (at < end && *at != '\t' && !(*at == ' ' && (end - at == 1 || is_padding(at[1], ' '))))
            at++;
        return at;
    }
    if (delimiter != ' ') {
        const char *found = memchr(at, delimiter, (size_t)(end - at));
        return found ? found : end;
    }
    /* A unit in brackets belongs to the name before it. */
    while (at < end && (!is_padding(*at, ' ') || (end - at > 1 && (at[1] == '(' || at[1] == '['))))
        at++;
    return at;
}

bool brdf_next_raw_cell(brdf_slice *row, char delimiter, brdf_slice *cell) {
    const char *at = row->at, *end = row->end;
    if (!at)
        return false;
    while (at < end && is_padding(*at, delimiter))
        at++;
    if (at == end && (delimiter == ' ' || delimiter == BRDF_WIDE_GAP))
        return false;
    const char *quote = at < end && *at == '"' ? closing_quote(at + 1, end) : NULL;
    const char *after = end_of_cell(quote ? quote : at, end, delimiter);
    *cell = (brdf_slice){at, after};
    *row = after < end ? (brdf_slice){after + 1, end} : (brdf_slice){NULL, NULL};
    return true;
}

brdf_slice brdf_unquote(brdf_slice cell) {
    cell = brdf_slice_trim(cell);
    bool is_quoted =
        !brdf_is_empty(cell) && *cell.at == '"' && closing_quote(cell.at + 1, cell.end) == cell.end - 1;
    return is_quoted ? brdf_slice_trim((brdf_slice){cell.at + 1, cell.end - 1}) : cell;
}

bool brdf_next_cell(brdf_slice *row, char delimiter, brdf_slice *cell) {
    if (!brdf_next_raw_cell(row, delimiter, cell))
        return false;
    *cell = brdf_unquote(*cell);
    return true;
}

static bool ends_inside_quotes(brdf_slice row, char delimiter) {
    const char *end = row.end;
    for (brdf_slice cell; row.at;) {
        const char *at = row.at;
        while (at < end && is_padding(*at, delimiter))
            at++;
        if (at < end && *at == '"' && !closing_quote(at + 1, end))
            return true;
        if (!brdf_next_cell(&row, delimiter, &cell))
            break;
    }
    return false;
}

bool brdf_next_row(brdf_text *text, char delimiter, brdf_slice *row) {
    if (!brdf_text_line(text, row))
        return false;
    if (!memchr(row->at, '"', (size_t)(row->end - row->at)) ||
        brdf_slice_skip(&(brdf_slice){row->at, row->end}, "# "))
        return true;
    brdf_text ahead = *text;
    brdf_slice whole = *row, more;
    for (int k = 0; ends_inside_quotes(whole, delimiter); k++) {
        if (k == LONGEST_QUOTED_LINES || !brdf_text_line(&ahead, &more))
            return true; /* the quote is never closed, so it is only a character */
        whole.end = more.end;
    }
    *row = whole;
    *text = ahead;
    return true;
}

static brdf_slice without_suffix(brdf_slice cell) {
    static const char *const suffixes[] = {"%", "°", "deg"};
    for (size_t k = 0; k < BRDF_COUNT(suffixes); k++) {
        size_t length = strlen(suffixes[k]);
        if ((size_t)(cell.end - cell.at) > length && !memcmp(cell.end - length, suffixes[k], length))
            return brdf_slice_trim((brdf_slice){cell.at, cell.end - length});
    }
    return cell;
}

bool brdf_cell_number(brdf_slice cell, double *number) {
    static const char *const missing[] = {"-",       "--",   "---",      "null",         "none",
                                          "missing", "+inf", "nan(ind)", "\xe2\x80\x93", "\xe2\x80\x94"};
    if (cell.at == cell.end)
        return false;
    cell = without_suffix(cell);
    if (brdf_measured_number(cell, number))
        return true;
    for (size_t k = 0; k < BRDF_COUNT(missing); k++)
        if (brdf_slice_is(cell, missing[k]))
            return true;
    return false;
}

bool brdf_is_gap_mark(brdf_slice cell) {
    static const char *const marks[] = {"n.a.",  "n.d.",    "#DIV/0!", "#VALUE!", "#NUM!",
                                        "#REF!", "1.#QNAN", "1.#INF",  "-1.#IND", "-1.#INF"};
    for (size_t k = 0; k < BRDF_COUNT(marks); k++)
        if (brdf_slice_is(cell, marks[k]))
            return true;
    while (cell.at < cell.end && strchr("*?.", *cell.at))
        cell.at++;
    return cell.at == cell.end;
}

bool brdf_is_nines(double size) {
    double power = pow(10, round(log10(size)));
    for (int decimals = 0; decimals < 4; decimals++)
        if ((float)size == (float)(power - pow(10, -decimals)))
            return (float)size != (float)power;
    return false;
}

bool brdf_count_cell(brdf_cell_counts *counts, brdf_slice cell) {
    if (counts->numbers && brdf_slice_is(cell, "#"))
        return false;
    counts->all++;
    if (brdf_is_empty(cell))
        return true;
    if (!counts->filled++)
        counts->first = counts->all - 1;
    counts->used = counts->all;
    if (brdf_cell_number(cell, &(double){0}) && cell.end[-1] != '-')
        counts->numbers++;
    return true;
}

brdf_cell_counts brdf_count_cells(brdf_slice row, char delimiter) {
    brdf_cell_counts counts = {0};
    for (brdf_slice cell; brdf_next_cell(&row, delimiter, &cell) && brdf_count_cell(&counts, cell);)
        continue;
    return counts;
}
