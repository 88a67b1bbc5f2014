/* What a table's titles and comments say of the rows under them. */
#ifndef BRDF_TABLES_TITLE_H
#define BRDF_TABLES_TITLE_H

#include "factorize/tables/names.h"

typedef struct brdf_stated {
    double number;    /* NaN where nothing is stated, or two things are */
    brdf_terms terms; /* of its name and unit */
    bool fresh;       /* no row has been read since */
} brdf_stated;

typedef struct brdf_titles {
    brdf_stated angles[BRDF_ANGLE_COUNT], nanometres;
    brdf_stated unnamed_angle; /* as in "paint, 30 deg" */
    double fill;               /* the number that is said to stand for no value, or NaN */
    brdf_polarization polarization;
    brdf_phrase unit;     /* of a line such as "Units: percent" */
    double power;         /* of ten, by which a line says that the values were scaled; or 0 */
    brdf_terms mentioned; /* anywhere */
    bool names_factor;    /* a line speaks of a BRF or a reflectance factor */
    bool hints_at_unit;   /* a line speaks of a unit or a scale, in words that are not understood */
} brdf_titles;

brdf_titles brdf_no_titles(void);

/* Takes angles and a wavelength from words such as "AOI = 30" or "paint_550nm". Returns whether it found any.
 */
bool brdf_read_conditions(brdf_titles *titles, brdf_slice line, char delimiter);

/* The same, and the unit and the polarization; and gives the source its instrument and date. */
void brdf_read_title(brdf_titles *titles, brdf_slice line, char delimiter, brdf_source *source);

/* The first title describes the source. */
bool brdf_describe_by_title(brdf_source *source, brdf_slice line, char delimiter, brdf_error *error);

/* After rows, a new statement replaces the last one instead of contradicting it. */
void brdf_age_titles(brdf_titles *titles);

#endif
