#include "factorize/export/rgl_tables.h"

#include "common/memory.h"
#include "common/srgb.h"

/* vndf decides where the colours are stored. This share of it is even over all that is above the horizon, so
 * that the tails of a highlight get cells too; `luminance` takes that out of the sampling again. */
#define EVEN_SHARE 0.5f
/* What is left of the even share under the horizon. No reader then divides by 0. */
#define HIDDEN_SHARE 1e-4f
/* Of the brightest in a slice. Every direction can then be drawn, and a black slice can be normalized. */
#define LEAST_LUMINANCE 1e-3f
#define LEAST_HEIGHT 0.005f

enum { MOST_SIDE = 128, SIGMA_WIDTH = 64, SIGMA_HEIGHT = 33 };

/* Sizes for each level of detail, chosen on the RGL database: most of its materials need only the first. */
static const struct sizes {
    int phis, thetas, vndf, colour;
} isotropic_sizes[] = {{1, 24, 48, 48}, {1, 48, 48, 96}, {1, 96, 64, MOST_SIDE}},
  anisotropic_sizes[] = {{25, 14, 48, 48}, {33, 24, 48, 64}};

typedef struct builder {
    const brdf_azimuth_mean *mean;
    brdf_rgl_tables *tables;
} builder;

static float node(int index, int count) {
    return (float)index / (float)(count - 1);
}

static vec3 direction_at(float x, float y) {
    return vec3_from_angles(BRDF_PI / 2 * x * x, BRDF_PI * (2 * y - 1));
}

/* Solid angle over area of the square. */
static float jacobian_at(float x) {
    return 2 * BRDF_PI_F * BRDF_PI_F * x * sinf(BRDF_PI_F / 2 * x * x);
}

static vec3 lifted(vec3 w) {
    return w.z >= LEAST_HEIGHT ? w : vec3_unit((vec3){w.x, w.y, LEAST_HEIGHT});
}

static float luminance_of(const float rgb[3]) {
    return vec3_dot(brdf_xyz_weights[1], vec3_load(rgb));
}

/* The cell that holds a place from 0 to 1, and how far into it that is. */
static int cell_of(float place, int count, float *fraction) {
    float position = place * (float)(count - 1);
    int cell = (int)min_float(position, (float)(count - 2));
    *fraction = position - (float)cell;
    return cell;
}

static float bilinear(const brdf_rgl_planes *plane, float x, float y) {
    float s, t;
    const float *low =
        plane->values + cell_of(y, plane->height, &t) * plane->width + cell_of(x, plane->width, &s);
    return mix_float(mix_float(low[0], low[1], s), mix_float(low[plane->width], low[plane->width + 1], s), t);
}

/* ndf has far finer cells than the colours, so it takes all that depends on h alone: the geometric mean of f
 * over the channels, and over pairs that lie to either side of h. */
static void fill_ndf_row(void *context, size_t row, int worker) {
    (void)worker;
    enum { PAIRS = 6 };
    const float widest_difference = 1.1f;
    const builder *by = context;
    const brdf_rgl_planes *ndf = &by->tables->ndf;
    const float y = node((int)row, ndf->height);
    const vec3 side = direction_at(1, y + 0.25f);
    for (int column = 0; column < ndf->width; column++) {
        vec3 h = lifted(direction_at(node(column, ndf->width), y));
        float sum = 0, f[3];
        for (int k = 0; k < PAIRS; k++) {
            float difference = ((float)k + 0.5f) / PAIRS * widest_difference;
            vec3 w = vec3_add(vec3_scale(h, cosf(difference)), vec3_scale(side, sinf(difference)));
            brdf_azimuth_mean_value(by->mean, w, vec3_reflect(w, h), f);
            for (int c = 0; c < 3; c++)
                sum += brdf_floored_log(f[c], by->mean->floor);
        }
        ndf->values[(int)row * ndf->width + column] = expf(sum / (3 * PAIRS));
    }
}

/* The facets' area as seen from each direction. Both tables are then scaled so that from above it is 1. */
static void fill_sigma(brdf_rgl_tables *tables) {
    enum { RINGS = 96, SPOKES = 48 };
    const brdf_rgl_planes *sigma = &tables->sigma, *ndf = &tables->ndf;
    vec3 facets[RINGS * SPOKES];
    for (int ring = 0; ring < RINGS; ring++)
        for (int spoke = 0; spoke < SPOKES; spoke++) {
            float x = ((float)ring + 0.5f) / RINGS, y = ((float)spoke + 0.5f) / SPOKES;
            facets[ring * SPOKES + spoke] =
                vec3_scale(direction_at(x, y), bilinear(ndf, x, y) * jacobian_at(x) / (RINGS * SPOKES));
        }
    for (int k = 0; k < sigma->width * sigma->height; k++) {
        vec3 a = direction_at(node(k % sigma->width, sigma->width), node(k / sigma->width, sigma->height));
        for (int j = 0; j < RINGS * SPOKES; j++)
            sigma->values[k] += max_float(vec3_dot(a, facets[j]), 0);
    }
    float scale = 1 / sigma->values[0];
    for (int k = 0; k < sigma->width * sigma->height; k++)
        sigma->values[k] *= scale;
    for (int k = 0; k < ndf->width * ndf->height; k++)
        ndf->values[k] *= scale;
}

/* Sets f cos(theta_b), and returns the density of its luminance over the square. */
static float reflect_at(const builder *by, vec3 a, float x, float y, float rgb[3]) {
    vec3 h = direction_at(x, y), b = vec3_reflect(a, h);
    brdf_azimuth_mean_value(by->mean, a, b, rgb);
    for (int c = 0; c < 3; c++)
        rgb[c] *= max_float(b.z, 0);
    return luminance_of(rgb) * 4 * max_float(vec3_dot(a, h), 0) * jacobian_at(x);
}

/* Where b meets the horizon along a row: at 2 theta_h = pi / 2 + atan(tan(theta_a) cos(phi_h - phi_a)). */
static float horizon_at(vec3 a, float y) {
    vec3 flat = direction_at(1, y);
    return sqrtf(0.5f + atan2f(a.x * flat.x + a.y * flat.y, a.z) / BRDF_PI_F);
}

static void fill_vndf(const builder *by, vec3 a, const brdf_rgl_planes *vndf) {
    float horizons[MOST_SIDE], light = 1e-30f, area = 0, rgb[3];
    for (int row = 0; row < vndf->height; row++) {
        float y = node(row, vndf->height), *values = vndf->values + row * vndf->width;
        horizons[row] = horizon_at(a, y) * (float)(vndf->width - 1);
        area += horizons[row];
        for (int column = 0; column < vndf->width; column++)
            light += values[column] = reflect_at(by, a, node(column, vndf->width), y, rgb);
    }
    for (int row = 0; row < vndf->height; row++)
        for (int column = 0; column < vndf->width; column++) {
            float *value = &vndf->values[row * vndf->width + column];
            *value = (1 - EVEN_SHARE) * area * (*value / light) +
                     EVEN_SHARE * clamp_float(horizons[row] - (float)column, HIDDEN_SHARE, 1);
        }
}

static float integral(const float *density, int count) {
    float sum = 0;
    for (int k = 1; k < count; k++)
        sum += (density[k - 1] + density[k]) / 2;
    return sum;
}

/* The places, from 0 to 1, that cut a piecewise linear density into equal parts. */
static void find_quantiles(const float *density, int count, float *places, int place_count) {
    float total = integral(density, count), before = 0;
    for (int k = 0, cell = 0; k < place_count; k++) {
        float target = total * node(k, place_count);
        for (; cell < count - 2 && before + integral(density + cell, 2) < target; cell++)
            before += integral(density + cell, 2);
        float rest = target - before, first = density[cell], slope = density[cell + 1] - first;
        float fraction = 2 * rest / (first + sqrtf(max_float(first * first + 2 * slope * rest, 0)));
        places[k] = ((float)cell + clamp_float(fraction, 0, 1)) / (float)(count - 1);
    }
}

static brdf_rgl_planes plane_of(brdf_rgl_planes planes, size_t index) {
    planes.values += index * (size_t)(planes.width * planes.height);
    return planes;
}

static void fill_slice(void *context, size_t slice, int worker) {
    (void)worker;
    const builder *by = context;
    const brdf_rgl_tables *tables = by->tables;
    const brdf_rgl_planes vndf = plane_of(tables->vndf, slice),
                          luminance = plane_of(tables->luminance, slice);
    const int side = luminance.width;
    float theta = tables->theta[(int)slice % tables->theta_count],
          phi = tables->phi[(int)slice / tables->theta_count];
    float sigma = bilinear(&tables->sigma, sqrtf(theta / (BRDF_PI_F / 2)), phi / (2 * BRDF_PI_F) + 0.5f);
    vec3 a = lifted(vec3_from_angles(theta, phi));
    fill_vndf(by, a, &vndf);
    float density[MOST_SIDE] = {0}, xs[MOST_SIDE], ys[MOST_SIDE], rgb[3], brightest = 0;
    for (int row = 0; row < vndf.height; row++)
        density[row] = integral(vndf.values + row * vndf.width, vndf.width);
    find_quantiles(density, vndf.height, ys, side);
    for (int v = 0; v < side; v++) {
        for (int column = 0; column < vndf.width; column++)
            density[column] = bilinear(&vndf, node(column, vndf.width), ys[v]);
        find_quantiles(density, vndf.width, xs, side);
        for (int u = 0, at = v * side; u < side; u++, at++) {
            luminance.values[at] = reflect_at(by, a, xs[u], ys[v], rgb) / bilinear(&vndf, xs[u], ys[v]);
            brightest = max_float(luminance.values[at], brightest);
            for (size_t c = 0; c < 3; c++)
                plane_of(tables->colour, 3 * slice + c).values[at] =
                    rgb[c] * 4 * sigma / bilinear(&tables->ndf, xs[u], ys[v]);
        }
    }
    for (int k = 0; k < side * side; k++)
        luminance.values[k] = LEAST_LUMINANCE + (brightest > 0 ? luminance.values[k] / brightest : 0);
}

static bool allocate(brdf_rgl_planes *planes, int width, int height, int count, brdf_error *error) {
    *planes = (brdf_rgl_planes){
        width, height, brdf_allocate((size_t)width * (size_t)height, (size_t)count * sizeof(float), error)};
    return planes->values;
}

int brdf_rgl_detail_levels(const brdf_azimuth_mean *mean) {
    return mean->is_isotropic ? BRDF_COUNT(isotropic_sizes) : BRDF_COUNT(anisotropic_sizes);
}

bool brdf_make_rgl_tables(const brdf_azimuth_mean *mean, int detail, brdf_pool *pool, brdf_rgl_tables *tables,
                          brdf_error *error) {
    const bool isotropic = mean->is_isotropic;
    const struct sizes *size = isotropic ? &isotropic_sizes[detail] : &anisotropic_sizes[detail];
    *tables = (brdf_rgl_tables){.phi_count = size->phis, .theta_count = size->thetas};
    /* A whole turn: pbrt-v4 takes no file that leaves azimuths to symmetry. */
    for (int k = 0; !isotropic && k < size->phis; k++)
        tables->phi[k] = BRDF_PI_F * (2 * node(k, size->phis) - 1);
    /* Closer toward the horizon, where f changes fastest. */
    for (int k = 0; k < size->thetas; k++)
        tables->theta[k] = BRDF_PI_F / 2 * (1 - powf(1 - node(k, size->thetas), 1.5f));
    int slices = size->phis * size->thetas;
    if (!allocate(&tables->ndf, isotropic ? 2048 : 256, isotropic ? 2 : 361, 1, error) ||
        !allocate(&tables->sigma, SIGMA_WIDTH, isotropic ? 2 : SIGMA_HEIGHT, 1, error) ||
        !allocate(&tables->vndf, size->vndf, size->vndf, slices, error) ||
        !allocate(&tables->luminance, size->colour, size->colour, slices, error) ||
        !allocate(&tables->colour, size->colour, size->colour, 3 * slices, error))
        return false;
    builder by = {mean, tables};
    brdf_pool_run(pool, (size_t)tables->ndf.height, fill_ndf_row, &by);
    fill_sigma(tables);
    brdf_pool_run(pool, (size_t)slices, fill_slice, &by);
    return true;
}

void brdf_rgl_tables_release(brdf_rgl_tables *tables) {
    free(tables->ndf.values);
    free(tables->sigma.values);
    free(tables->vndf.values);
    free(tables->luminance.values);
    free(tables->colour.values);
}
