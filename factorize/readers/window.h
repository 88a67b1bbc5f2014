/* The XML of LBNL WINDOW and Radiance, which holds either Klems matrices or tensor trees. */
#ifndef BRDF_READERS_WINDOW_H
#define BRDF_READERS_WINDOW_H

#include "factorize/parsing/reader.h"

enum { BRDF_MAX_KLEMS_RINGS = 256 };

/* Luminance; then CIE X and Z for a matrix, or u' and v' for a tree. */
enum { BRDF_WINDOW_CHANNELS = 3 };

typedef struct brdf_klems_ring {
    double lower, upper; /* theta, in degrees */
    size_t patches;
} brdf_klems_ring;

/* The reflection of one side. */
typedef struct brdf_window_side {
    brdf_text *numbers; /* the ScatteringData of each channel */
    size_t channels;    /* 1 or BRDF_WINDOW_CHANNELS */
    /* Both sides share x and y, and the back faces +z. So -1 for the front: y's sign once it is face up. */
    float y_sign;
} brdf_window_side;

/* The rings of a basis that Radiance knows by its name, and their count; 0 for any other name. */
size_t brdf_built_in_basis(const char *name, brdf_text numbers, brdf_klems_ring *rings);

bool brdf_read_klems(brdf_source *source, brdf_input *input, const brdf_window_side *side,
                     const brdf_klems_ring *rings, size_t ring_count, bool incident_rows);
bool brdf_read_tensor_tree(brdf_source *source, brdf_input *input, const brdf_window_side *side,
                           int dimensions);

/* Passes over blanks and commas in `numbers`, and returns the next character, or 0 at the end. */
char brdf_window_peek(brdf_text *numbers);
bool brdf_window_number(brdf_text *numbers, brdf_input *input, double *value);

/* Radiance's white has X = Y = Z. These factors make it D65, the white of sRGB. */
#define BRDF_WINDOW_X_SCALE 0.95047
#define BRDF_WINDOW_Z_SCALE 1.08883

#endif
