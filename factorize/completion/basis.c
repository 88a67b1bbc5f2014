#include "factorize/completion/basis.h"

#include "common/memory.h"
#include "factorize/analysis/evaluator.h"

enum { MOST_SPLINE_KNOTS = 64, TAPS = 3, COSINE_POWERS = 3 };

/* A little over that of any source, so that a wild extrapolation stays finite. */
#define GREATEST_LOGARITHM 36.0f

/* Keeps a power of a cosine finite within 3 degrees of the horizon, where no instrument reaches. */
#define HORIZON_COSINE 0.05f

/* The inverse of the Matern covariance of order 3/2, (1 + r) e^-r with r = sqrt(3) distance / length. */
static void find_axis_precision(int n, double length, double *precision) {
    for (int a = 0; a < n; a++)
        for (int b = 0; b <= a; b++) {
            double r = sqrt(3) * (a - b) / ((n - 2) * length);
            precision[a + b * n] = (1 + r) * exp(-r);
        }
    brdf_cholesky(brdf_matrix_of(precision, n, n));
    brdf_cholesky_invert(brdf_matrix_of(precision, n, n));
}

/* The axes are independent, so this is the Kronecker product of theirs. The last axis varies fastest. */
static void find_spline_precision(brdf_basis_part *part, const float *lengths) {
    const int size = part->size;
    for (int k = 0; k < size * size; k++)
        part->precision[k] = 1;
    int stride = size;
    for (const struct brdf_spline_axis *axis = part->kind->axes; stride > 1; axis++) {
        double own[MOST_SPLINE_KNOTS * MOST_SPLINE_KNOTS];
        find_axis_precision(axis->knots, *lengths++, own);
        stride /= axis->knots;
        for (int column = 0; column < size; column++)
            for (int row = 0, b = column / stride % axis->knots; row < size; row++) {
                int a = row / stride % axis->knots;
                part->precision[row + column * size] *=
                    a > b ? own[a + b * axis->knots] : own[b + a * axis->knots];
            }
    }
}

/* Each derivative is scaled by its parameter's deviation, and the three of a colour count as one. */
static int write_derivatives(const brdf_lobes *lobes, const brdf_lobes_value *value, float *out) {
    int count = 0;
    for (int t = 0; t < lobes->term_count; t++) {
        out[count++] = value->share[t];
        for (int p = BRDF_LOBE_MASKING; p < brdf_lobes_parameter_count(lobes, t); p++) {
            const float *slope = value->slope[t][p];
            out[count++] = (slope[0] + slope[1] + slope[2]) / 3 *
                           min_float(brdf_prior_of_term(lobes->prior, t)->of[p].deviation, 1);
        }
    }
    return count;
}

/* Sets how many coefficients the part has, and how many of them a row touches. */
static void size_part(const brdf_basis *basis, brdf_basis_part *part) {
    const brdf_part_kind *kind = part->kind;
    part->size = part->entries = 1;
    switch (kind->form) {
    case BRDF_SPLINE:
        for (int a = 0; a < BRDF_MAX_PART_AXES && kind->axes[a].knots; a++) {
            part->size *= kind->axes[a].knots;
            part->entries *= TAPS;
        }
        break;
    case BRDF_LOBE_CHANGES:
        part->size = part->entries =
            write_derivatives(&basis->lobes, &(brdf_lobes_value){0}, (float[BRDF_MAX_UNKNOWNS]){0});
        break;
    case BRDF_COSINES:
        part->size = part->entries = COSINE_POWERS;
        break;
    case BRDF_PROFILE:
        part->profile = &basis->profiles[kind->axes[0].axis - BRDF_PLACE_FORWARD];
        part->size = part->profile->count;
        part->entries = 2;
        break;
    }
}

static bool add_part(brdf_basis *basis, brdf_part_name name, brdf_error *error) {
    const brdf_part_prior *prior = &basis->lobes.prior->parts[name];
    brdf_basis_part *part = &basis->parts[basis->part_count++];
    *part = (brdf_basis_part){
        .kind = &brdf_part_kinds[name], .first = basis->size, .first_entry = basis->entries};
    size_part(basis, part);
    basis->size += part->size;
    basis->entries += part->entries;
    for (int aspect = 0; aspect < BRDF_ASPECTS; aspect++) {
        const bool is_hue = aspect != BRDF_BRIGHTNESS;
        const float deviation = (is_hue ? prior->hue : prior->brightness) *
                                powf(basis->lobes.contrast, basis->lobes.prior->parts_per_contrast);
        const float growth =
            part->kind->is_detail ? basis->learning->detail_growth : basis->learning->trend_growth[is_hue];
        part->usual_variance[aspect] = deviation * deviation;
        part->most_variance[aspect] = deviation * deviation * growth * growth;
    }
    if (part->profile)
        return true;
    if (!(part->precision = brdf_allocate((size_t)part->size * (size_t)part->size, sizeof(double), error)))
        return false;
    if (part->kind->form == BRDF_SPLINE)
        find_spline_precision(part, prior->lengths);
    else
        for (int k = 0; k < part->size; k++)
            part->precision[k + k * part->size] = 1;
    return true;
}

/* Adds the basis's parts that have a hue, or those that have none. */
static bool add_parts(brdf_basis *basis, bool have_hue, brdf_error *error) {
    for (brdf_part_name name = 0; name < BRDF_PART_COUNT; name++) {
        const brdf_part_prior *prior = &basis->lobes.prior->parts[name];
        const bool is_wanted = (brdf_part_kinds[name].surfaces & basis->explanation->surface) &&
                               prior->brightness > 0 && (prior->hue > 0) == have_hue;
        if (is_wanted && !add_part(basis, name, error))
            return false;
    }
    return true;
}

static float depth_of_higher(const brdf_place *place) {
    return place->at[BRDF_PLACE_GRAZING] - place->at[BRDF_PLACE_APART] / 2;
}

/* The half angle over which ln f changes by about 1, at a middle incidence. */
static float highlight_width(const brdf_lobes *lobes) {
    const vec3 wi = vec3_from_angles(BRDF_PI / 4, 0);
    brdf_lobes_value value;
    brdf_lobes_evaluate(lobes, wi, (vec3){-wi.x, 0, wi.z}, &value);
    return 1 / (1 + value.steepness);
}

bool brdf_basis_create(brdf_basis *basis, const brdf_explanation *explanation, const brdf_lobes *lobes,
                       const brdf_completion_input *input, brdf_error *error) {
    const brdf_prior *prior = lobes->prior;
    *basis =
        (brdf_basis){.explanation = explanation,
                     .learning = brdf_is_optical(explanation) ? &prior->optical : &prior->rough,
                     .lobes = *lobes,
                     .lowest_cosine = input->count ? 1 : 0,
                     .nearest_retro = input->count ? 1 : 0,
                     .warps = brdf_prepare_warps(prior, lobes->isotropic,
                                                 brdf_is_optical(explanation) ? 0 : highlight_width(lobes))};
    for (const brdf_sample *sample = input->samples; sample < input->samples + input->count; sample++) {
        const brdf_place place = brdf_find_place(&basis->warps, vec3_load(sample->wi), vec3_load(sample->wo));
        basis->lowest_cosine = min_float(min_float(sample->wi[2], sample->wo[2]), basis->lowest_cosine);
        basis->nearest_retro = min_float(place.at[BRDF_PLACE_RETRO], basis->nearest_retro);
        basis->measured_depth = max_float(depth_of_higher(&place), basis->measured_depth);
    }
    if (brdf_is_optical(explanation) &&
        !(brdf_profile_create(&basis->profiles[0], explanation->forward, input, error) &&
          brdf_profile_create(&basis->profiles[1], BRDF_BY_PHASE, input, error)))
        return false;
    if (!add_parts(basis, true, error))
        return false;
    if (!input->count || !brdf_are_grey(input->samples, input->count))
        basis->extents[BRDF_HUE] = basis->extents[BRDF_DARK_HUE] =
            (brdf_extent){basis->part_count, basis->size, basis->entries};
    if (!add_parts(basis, false, error))
        return false;
    basis->extents[BRDF_BRIGHTNESS] = (brdf_extent){basis->part_count, basis->size, basis->entries};
    return true;
}

void brdf_basis_release(brdf_basis *basis) {
    for (int k = 0; k < basis->part_count; k++)
        free(basis->parts[k].precision);
}

/* Quadratic B-splines: each axis in turn splits every entry so far in three. */
static void write_spline(const brdf_basis_part *part, const brdf_place *place, float scale, int *index,
                         float *value) {
    value[0] = scale;
    int count = 1;
    for (const struct brdf_spline_axis *axis = part->kind->axes; count < part->entries;
         axis++, count *= TAPS) {
        float position = clamp_float(place->at[axis->axis], 0, 0.99999f) * (float)(axis->knots - 2);
        const int knot = (int)position;
        const float t = position - (float)knot,
                    taps[TAPS] = {(1 - t) * (1 - t) / 2, 0.5f + t * (1 - t), t * t / 2};
        for (int k = count; k-- > 0;) {
            const int first = index[k] * axis->knots + knot;
            const float weight = value[k];
            for (int tap = 0; tap < TAPS; tap++) {
                index[TAPS * k + tap] = first + tap;
                value[TAPS * k + tap] = weight * taps[tap];
            }
        }
    }
}

static void write_profile(const brdf_basis_part *part, const brdf_place *place, int *index, float *value) {
    const float position = place->at[part->kind->axes[0].axis] * (float)(part->size - 1);
    index[0] = (int)min_float(position, (float)(part->size - 2));
    index[1] = index[0] + 1;
    value[1] = position - (float)index[0];
    value[0] = 1 - value[1];
}

static void write_cosines(vec3 wi, vec3 wo, float value[COSINE_POWERS]) {
    const float least = HORIZON_COSINE * HORIZON_COSINE, in = sqrtf(wi.z * wi.z + least),
                out = sqrtf(wo.z * wo.z + least);
    value[0] = logf(in * out);
    value[1] = logf((in + out) / 2);
    value[2] = logf((1 + vec3_dot(wi, wo)) / 2 + least) / 2; /* of the angle to the half vector */
}

static void write_row(const brdf_basis *basis, vec3 wi, vec3 wo, bool is_reading, brdf_basis_row *row) {
    brdf_lobes_value lobes;
    brdf_lobes_evaluate(&basis->lobes, wi, wo, &lobes);
    brdf_place place = brdf_find_place(&basis->warps, wi, wo);
    /* The axis magnifies the hole behind the lamp, so a slope carried into it would become a spike. */
    place.at[BRDF_PLACE_RETRO] = max_float(place.at[BRDF_PLACE_RETRO], basis->nearest_retro);
    for (int k = 0; k < 2 && brdf_is_optical(basis->explanation); k++)
        place.at[BRDF_PLACE_FORWARD + k] =
            brdf_profile_position(&basis->profiles[k], wi, wo) / (float)(basis->profiles[k].count - 1);
    float scales[] = {[BRDF_ALL_OF_F] = 1,
                      [BRDF_LOBES_ONLY] = 0,
                      [BRDF_READINGS_ONLY] = is_reading ? place.at[BRDF_PLACE_SKEW] : 0};
    for (int t = 1; t < basis->lobes.term_count; t++)
        scales[BRDF_LOBES_ONLY] += lobes.share[t];
    for (int c = 0; c < 3; c++)
        row->mean[c] = lobes.logarithm[c];
    const float beyond =
        max_float(depth_of_higher(&place) - basis->measured_depth, 0) / basis->lobes.prior->hue_fading_depth;
    row->hue_kept = brdf_is_optical(basis->explanation) ? 1 : 1 / (1 + beyond * beyond);
    row->steepness = lobes.steepness;
    row->colours = brdf_find_colour_frame(row->mean, basis->lobes.floor, basis->lobes.darkest);
    for (const brdf_basis_part *part = basis->parts; part < basis->parts + basis->part_count; part++) {
        int *index = row->index + part->first_entry;
        float *value = row->value + part->first_entry;
        for (int k = 0; k < part->entries; k++)
            index[k] = k;
        switch (part->kind->form) {
        case BRDF_SPLINE:
            write_spline(part, &place, scales[part->kind->reach], index, value);
            break;
        case BRDF_LOBE_CHANGES:
            write_derivatives(&basis->lobes, &lobes, value);
            break;
        case BRDF_COSINES:
            write_cosines(wi, wo, value);
            break;
        case BRDF_PROFILE:
            write_profile(part, &place, index, value);
            break;
        }
        for (int k = 0; k < part->entries; k++)
            index[k] += part->first;
    }
}

void brdf_basis_evaluate(const brdf_basis *basis, vec3 wi, vec3 wo, brdf_basis_row *row) {
    write_row(basis, wi, wo, false, row);
}

void brdf_basis_evaluate_reading(const brdf_basis *basis, const brdf_sample *sample, brdf_basis_row *row) {
    write_row(basis, vec3_load(sample->wi), vec3_load(sample->wo), true, row);
}

void brdf_basis_value(const brdf_basis *basis, const brdf_basis_row *row, const double *coefficients,
                      float rgb[3]) {
    const double *x = coefficients, *y = x + basis->size, *z = y + basis->size;
    double sums[3] = {basis->lift};
    for (int k = 0; k < basis->entries; k++) {
        sums[0] += row->value[k] * x[row->index[k]];
        sums[1] += row->value[k] * y[row->index[k]];
        sums[2] += row->value[k] * z[row->index[k]];
    }
    brdf_from_aspects(
        &row->colours,
        (float[]){(float)sums[0], row->hue_kept * (float)sums[1], row->hue_kept * (float)sums[2]}, rgb);
    for (int c = 0; c < 3; c++)
        rgb[c] =
            max_float(expf(min_float(row->mean[c] + rgb[c], GREATEST_LOGARITHM)) - basis->lobes.floor, 0);
}

double brdf_row_dot(const brdf_basis_row *row, int entries, const double *coefficients) {
    double sum = 0;
    for (int k = 0; k < entries; k++)
        sum += row->value[k] * coefficients[row->index[k]];
    return sum;
}

double brdf_row_quadratic(const brdf_basis *basis, const brdf_basis_row *row, int entries,
                          const double *matrix) {
    double sum = 0;
    for (int a = 0; a < entries; a++) {
        const double *column = matrix + row->index[a] * basis->size;
        double below = 0;
        for (int b = a + 1; b < entries; b++)
            below += row->value[b] * column[row->index[b]];
        sum += row->value[a] * (2 * below + row->value[a] * column[row->index[a]]);
    }
    return sum;
}
