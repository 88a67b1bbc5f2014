/* What the user tells of a table: --columns and --where. */
#ifndef BRDF_TABLES_TOLD_H
#define BRDF_TABLES_TOLD_H

#include "factorize/tables/column.h"

/* Takes "ours=theirs" off the text of --columns; false after the last. */
bool brdf_next_pair(brdf_slice *rest, brdf_slice *ours, brdf_slice *theirs);

/* Whether that text, which may be NULL, has the name. */
bool brdf_is_told(const char *told, brdf_slice name);

/* Its index, by its name or else by its number; the header's count if there is none. */
size_t brdf_find_column(const brdf_header *header, brdf_slice typed);

bool brdf_follow_columns_option(brdf_attempt *attempt, const brdf_block *block, brdf_columns columns);

/* In place of a column's index: --where block=2, and --where hidden=no. */
enum { BRDF_OF_BLOCK = -1, BRDF_OF_HIDING = -2 };

typedef struct brdf_condition {
    brdf_slice name, wanted;
    ptrdiff_t column;
} brdf_condition;

/* Fills one for each --where. */
bool brdf_bind_conditions(brdf_attempt *attempt, const brdf_block *block, brdf_columns columns,
                          brdf_condition *conditions);
bool brdf_meets(brdf_cell cell, const brdf_condition *condition);

/* Offers to keep the rows in which the column has that cell. */
void brdf_offer_choice(brdf_attempt *attempt, const brdf_column *column, brdf_cell cell);

#endif
