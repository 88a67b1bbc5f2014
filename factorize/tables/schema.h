/* The fourth stage: what the rows of one block mean. Once made, a schema is only read. */
#ifndef BRDF_TABLES_SCHEMA_H
#define BRDF_TABLES_SCHEMA_H

#include "factorize/tables/angle_systems.h"
#include "factorize/tables/column.h"

typedef enum brdf_origin {
    BRDF_NOWHERE,
    BRDF_IN_COLUMN,
    BRDF_IN_CODE,
    BRDF_IN_HEADER,
    BRDF_IN_TITLE
} brdf_origin;

typedef struct brdf_angle {
    brdf_origin origin;
    brdf_terms terms;       /* its unit, and what it is measured from */
    double least, greatest; /* as written; of a title, its number */
    double degrees_per_unit;
} brdf_angle;

/* What a value is: how it becomes f in 1/sr, and the cosines that are left in it. */
typedef struct brdf_quantity {
    brdf_unit unit;
    brdf_cosine cosine;
    bool has_percent_cells; /* only the cells say that they are percentages */
} brdf_quantity;

typedef struct brdf_schema {
    const brdf_block *block;
    brdf_columns columns;
    const brdf_angle_system *system;
    brdf_angle angles[BRDF_ANGLE_ROLES];

    size_t curves, channels;
    brdf_channel_kind kind;
    bool is_lab;        /* the channels are L*, a* and b*, which become XYZ */
    double *nanometres; /* of each channel, rising; NULL unless they are a spectrum */
    brdf_quantity quantity;

    bool has_deviations;
    double deviation_share; /* 1 or 0.01 if they are relative to the value; otherwise 0 */
} brdf_schema;

/* Completes a schema that has its block and its columns. `row` is the first to be read, and may be past the
 * block's end if there is none. Release it after a failure too. */
bool brdf_make_schema(brdf_attempt *attempt, brdf_schema *schema, size_t row);
void brdf_schema_release(brdf_schema *schema);

/* A bit for each role that something gives. */
unsigned brdf_angles_in(const brdf_schema *schema);

/* For its parts. The column of the highest rank for a role, or NULL; equals are a grave doubt. */
brdf_column *brdf_choose_column(brdf_attempt *attempt, const brdf_schema *schema, int role, int least_rank);
/* channels.c: chooses the columns of values. `sweep` is the angle that numbers in their names would be. */
bool brdf_choose_channels(brdf_attempt *attempt, brdf_schema *schema, int sweep);
/* angle_units.c */
void brdf_find_angle_units(brdf_attempt *attempt, brdf_schema *schema);
/* quantities.c */
bool brdf_find_quantity(brdf_attempt *attempt, brdf_schema *schema, size_t row);

#endif
