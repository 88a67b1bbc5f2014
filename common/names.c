#include "common/names.h"

#include "common/buffer.h"

#include <string.h>

enum { LONGEST_NAME = 48 };

static const char *name_at(brdf_names names, size_t row) {
    return *(const char *const *)((const char *)names.rows + row * names.stride);
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool same_letter(char a, char b) {
    return (a | 0x20) == (b | 0x20);
}

/* Damerau-Levenshtein distance, ignoring case. */
static size_t edit_distance(const char *a, const char *b) {
    size_t m = strnlen(a, LONGEST_NAME), n = strnlen(b, LONGEST_NAME);
    size_t d[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (size_t i = 0; i <= m; i++)
        for (size_t j = 0; j <= n; j++) {
            if (!i || !j) {
                d[i][j] = i + j;
                continue;
            }
            d[i][j] = least(least(d[i - 1][j], d[i][j - 1]) + 1,
                            d[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
                d[i][j] = least(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[m][n];
}

const char *brdf_nearest_name(brdf_names names, const char *name) {
    const char *nearest = NULL;
    size_t best = strnlen(name, LONGEST_NAME) / 3 + 2;
    for (size_t row = 0; row < names.count; row++) {
        size_t distance = edit_distance(name, name_at(names, row));
        if (distance < best) {
            best = distance;
            nearest = name_at(names, row);
        }
    }
    return nearest;
}

int brdf_find_name(brdf_names names, const char *name, const char *what, brdf_error *error) {
    for (size_t row = 0; row < names.count; row++)
        if (!strcmp(name, name_at(names, row)))
            return (int)row;
    char choices[600] = "";
    for (size_t row = 0, used = 0; row < names.count && used < sizeof choices; row++)
        used += (size_t)brdf_format(choices + used, sizeof choices - used, "%s%s", row ? ", " : "",
                                    name_at(names, row));
    const char *nearest = brdf_nearest_name(names, name);
    if (nearest)
        brdf_set_error(error, BRDF_ERROR_INPUT, NULL, 0, "unknown %s '%.80s'; did you mean '%s'? (known: %s)",
                       what, name, nearest, choices);
    else
        brdf_set_error(error, BRDF_ERROR_INPUT, NULL, 0, "unknown %s '%.80s' (known: %s)", what, name,
                       choices);
    return -1;
}
