/* One attempt to read a table under one set of options, with the doubts that it meets and what may cure them.
 * Nothing here reaches the user before advice.h has tried it. */
#ifndef BRDF_TABLES_ATTEMPT_H
#define BRDF_TABLES_ATTEMPT_H

#include "factorize/tables/table.h"

enum { BRDF_MAX_DOUBTS = 8, BRDF_MAX_CURES = 24 };

typedef struct brdf_doubt {
    char text[400];
    size_t line;
    bool is_grave; /* the table is refused; otherwise it is read, with a warning */
} brdf_doubt;

/* An option to add. Its cost says how unlikely it is beforehand, on the scale of plausibility.h. */
typedef struct brdf_cure {
    const char *flag;
    char value[128]; /* empty for a flag that takes none */
    double cost;
} brdf_cure;

typedef struct brdf_attempt {
    const brdf_table *table;
    brdf_source *source; /* has the options, and takes the notes */
    brdf_input *input;
    brdf_doubt doubts[BRDF_MAX_DOUBTS];
    brdf_cure cures[BRDF_MAX_CURES];
    size_t doubt_count, cure_count;
    bool has_given_up; /* it failed on the table's meaning, and not on a damaged cell or on memory */
} brdf_attempt;

/* The attempt goes on after either, so that one suggestion can cure several. */
BRDF_PRINTF(2) void brdf_raise_doubt(brdf_attempt *attempt, const char *format, ...);
BRDF_PRINTF(3) void brdf_raise_grave_doubt(brdf_attempt *attempt, size_t line, const char *format, ...);
/* The first grave one, or NULL. */
const brdf_doubt *brdf_grave_doubt(const brdf_attempt *attempt);

BRDF_PRINTF(4) void brdf_offer(brdf_attempt *attempt, double cost, const char *flag, const char *format, ...);

#define BRDF_REFUSE_AT(attempt, line, ...)                                                                   \
    BRDF_BAD_INPUT((attempt)->input->error, (attempt)->input->file->name, line, __VA_ARGS__)
#define BRDF_GIVE_UP(attempt, line, ...)                                                                     \
    ((attempt)->has_given_up = true, BRDF_REFUSE_AT(attempt, line, __VA_ARGS__))

#endif
