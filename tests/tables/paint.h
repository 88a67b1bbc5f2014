/* Tables of one glossy paint, written from a pattern for a row, and checks that they were read as that paint.
 */
#ifndef BRDF_TESTS_TABLES_PAINT_H
#define BRDF_TESTS_TABLES_PAINT_H

#include "tests/source/helpers.h"

#include "common/buffer.h"

#define PAINT "ggx:ax=0.25,f0=0.06,kd=0.2"
#define ANGLES "theta_i,phi_i,theta_o,phi_o,"
#define ANGLE_CELLS "{i},0,{o},{p},"

/* The incidences are 20, 40 and 60 degrees. HEMISPHERE and PLANE count the rows of one. */
enum { INCIDENCES = 3, HEMISPHERE = 9 * 7, PLANE = 33, ALL_ROWS = INCIDENCES * HEMISPHERE };

double paint_at(double theta_i, double theta_o, double phi);

/* Adds the row for one geometry. In it {i}, {o} and {p} are theta_i, theta_o and phi_o in degrees, and {d} is
 * theta_o - theta_i. {f} is the BRDF, {l} its log10, and {I}, {O} and {B} the BRDF times cos(theta_i),
 * cos(theta_o) and both. {g} is the phase angle, and {s} sin(theta_o) - sin(theta_i). {2}, {4} and {6} are
 * the BRDF at each of the incidences. {x*2} and {x*2+1} scale and shift. {?text} is the BRDF, or `text` where
 * the detector hides the light. */
void add_row(brdf_buffer *table, const char *row, double theta_i, double theta_o, double phi);

/* `rows` is HEMISPHERE, or PLANE for signed angles in the plane of incidence. */
void add_scan(brdf_buffer *table, const char *row, double theta_i, int rows);

/* These return text that lasts until the next call of any of them. */
const char *scans_of(const char *header, const char *row, int rows);
const char *table_of(const char *header, const char *row);
/* Each incidence under a title, which is a pattern too. */
const char *blocks_of(const char *title, const char *row);
const char *one_scan_of(const char *title, const char *row, int rows);

/* There are `count` samples, each of the paint, and no warning but one that holds `warning`, which may be
 * NULL. Frees the source. */
void check_paint_source(brdf_source *source, size_t count, const char *warning, const char *what);
void check_paint(const char *text, const brdf_source_options *options, size_t count);

/* A warning, or a refusal as bad input, holds `words`. */
void check_warned(const char *text, const brdf_source_options *options, const char *words);
void check_refused_with(const char *text, const brdf_source_options *options, const char *words);

/* The refusal of a table, or else its last warning, or "". It lasts until the next call. */
const char *advice_on(const char *text);
/* Opens the table with the message's first suggestion, whose words need no quotes. */
brdf_source *follow_advice(const char *text, const char *message, brdf_error *error);
/* The first suggestion is `arguments`, and with it the table is the paint. */
void check_first_suggestion(const char *text, const char *arguments, size_t count);

#define FOR_EACH(name, ...)                                                                                  \
    for (const char *const *next = (const char *const[]){__VA_ARGS__, NULL}, *(name); ((name) = *next++);)

#define WHERE(...)                                                                                           \
    .where = (const char *const[]){__VA_ARGS__},                                                             \
    .where_count = BRDF_COUNT(((const char *const[]){__VA_ARGS__}))

#endif
