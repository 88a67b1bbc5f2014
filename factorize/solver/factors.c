#include "factorize/solver/factors.h"

#include "common/memory.h"
#include "material/material.h"

/* Where texel `index` of `axis` falls on `other`. */
static float place_on(const brdf_axis *other, const brdf_axis *axis, int index) {
    return axis->size < 2 ? 0 : brdf_axis_position(other, brdf_axis_coordinate(axis, (float)index));
}

static void resample_map(const brdf_projection *map, rgb4 *logs, const brdf_projection *from,
                         const rgb4 *known) {
    int width = from->axes[0].size, height = from->axes[1].size;
    for (int row = 0; row < map->axes[1].size; row++) {
        float y = place_on(&from->axes[1], &map->axes[1], row);
        int top = (int)clamp_float(y, 0, (float)(height > 1 ? height - 2 : 0));
        for (int column = 0; column < map->axes[0].size; column++) {
            float x = place_on(&from->axes[0], &map->axes[0], column);
            int left = (int)min_float(x, (float)(width - 2));
            brdf_lookup lookup = {(uint32_t)(top * width + left), x - (float)left, y - (float)top};
            *logs++ = brdf_lookup_value(lookup, height > 1 ? (uint32_t)width : 0, known);
        }
    }
}

static bool same_coordinates(const brdf_projection *a, const brdf_projection *b) {
    return a->product == b->product && a->axis_count == b->axis_count &&
           a->axes[0].coordinate == b->axes[0].coordinate && a->axes[1].coordinate == b->axes[1].coordinate;
}

bool brdf_factors_resample(brdf_factors *factors, const brdf_factors *from, brdf_error *error) {
    factors->offset = from->offset;
    factors->logs = brdf_allocate(brdf_layout_texels(&factors->layout) + 1, sizeof(rgb4), error);
    if (!factors->logs)
        return false;
    bool taken[BRDF_MAX_MAPS] = {0};
    rgb4 *logs = factors->logs;
    for (const brdf_projection *map = factors->layout.maps;
         map < factors->layout.maps + factors->layout.count; map++) {
        const rgb4 *known = from->logs;
        for (int m = 0; m < from->layout.count; m++) {
            if (!taken[m] && same_coordinates(map, &from->layout.maps[m])) {
                resample_map(map, logs, &from->layout.maps[m], known);
                taken[m] = true;
                break;
            }
            known += brdf_projection_texels(&from->layout.maps[m]);
        }
        logs += brdf_projection_texels(map);
    }
    return true;
}

typedef struct judging {
    const brdf_factors *factors;
    const brdf_sample *samples;
    brdf_design design;
    rgb4 squares[BRDF_MAX_SHARES];
    double weights[BRDF_MAX_SHARES];
} judging;

static void judge_share(void *context, size_t share, int worker) {
    (void)worker;
    judging *job = context;
    const rgb4 zero = {0}, offset = job->factors->offset;
    rgb4 squares = zero;
    double weight = 0;
    for (size_t row = brdf_share_start(&job->design, share), end = brdf_share_start(&job->design, share + 1);
         row < end; row++) {
        const brdf_sample *sample = &job->samples[row];
        rgb4 fitted = quad_max(offset + brdf_evaluate_row(&job->design, row, job->factors->logs).total, zero);
        rgb4 miss = rgb4_log(fitted + job->factors->floor) -
                    rgb4_log(brdf_sample_value(sample) + job->factors->floor);
        squares += sample->weight * miss * miss;
        weight += sample->weight;
    }
    job->squares[share] = squares;
    job->weights[share] = weight;
}

bool brdf_factors_add_error(const brdf_factors *factors, brdf_samples samples, rgb4 *squares, double *weight,
                            brdf_pool *pool, brdf_error *error) {
    judging job = {.factors = factors, .samples = samples.at};
    if (!brdf_design_create(&job.design, &factors->layout, samples.at, samples.count, pool, error))
        return false;
    brdf_pool_run(pool, job.design.share_count, judge_share, &job);
    for (size_t share = 0; share < job.design.share_count; share++) {
        *squares += job.squares[share];
        *weight += job.weights[share];
    }
    brdf_design_release(&job.design);
    return true;
}

static bool is_polar(brdf_coordinate distance, brdf_coordinate angle) {
    return (distance == BRDF_COORDINATE_HALF && angle == BRDF_COORDINATE_AZIMUTH) ||
           (distance == BRDF_COORDINATE_RADIUS && angle == BRDF_COORDINATE_BEARING);
}

void brdf_factors_close_poles(brdf_factors *factors) {
    rgb4 *logs = factors->logs;
    for (const brdf_projection *map = factors->layout.maps;
         map < factors->layout.maps + factors->layout.count; logs += brdf_projection_texels(map++))
        for (int angle = 0; angle < 2; angle++) {
            if (!is_polar(map->axes[!angle].coordinate, map->axes[angle].coordinate))
                continue;
            const int count = map->axes[angle].size, step = angle ? map->axes[0].size : 1;
            rgb4 sum = {0};
            for (int k = 0; k < count; k++)
                sum += logs[k * step];
            for (int k = 0; k < count; k++)
                logs[k * step] = sum / (float)count;
        }
}

static rgb4 mean_of(const rgb4 *values, size_t count) {
    rgb4 sum = {0};
    for (size_t k = 0; k < count; k++)
        sum += values[k];
    return sum / (float)count;
}

/* What to add to each map so that its product stays as it is. */
static void find_shifts(const brdf_factors *factors, rgb4 shifts[BRDF_MAX_MAPS]) {
    const brdf_projection *maps = factors->layout.maps;
    const rgb4 *logs = factors->logs;
    for (int m = 0, first = 0; m < factors->layout.count; logs += brdf_projection_texels(&maps[m++])) {
        first = maps[m].product == maps[first].product ? first : m;
        shifts[m] = m == first ? rgb4_all(0) : -mean_of(logs, brdf_projection_texels(&maps[m]));
        shifts[first] -= shifts[m] * (float)brdf_projection_lookups(&maps[m]) /
                         (float)brdf_projection_lookups(&maps[first]);
    }
}

brdf_material *brdf_factors_to_material(const brdf_factors *factors, brdf_error *error) {
    brdf_material *material = brdf_allocate(1, sizeof *material, error);
    float *shifted = brdf_allocate(3 * brdf_layout_texels(&factors->layout), sizeof *shifted, error);
    bool done = material && shifted;
    rgb4 shifts[BRDF_MAX_MAPS];
    find_shifts(factors, shifts);
    const rgb4 *logs = factors->logs;
    for (int m = 0; done && m < factors->layout.count; m++) {
        for (size_t k = 0; k < brdf_projection_texels(&factors->layout.maps[m]); k++, logs++)
            for (size_t c = 0; c < 3; c++)
                shifted[3 * k + c] =
                    clamp_float((*logs)[c] + shifts[m][c], -4 * BRDF_MAX_LOGARITHM, 4 * BRDF_MAX_LOGARITHM);
        done = brdf_material_add_map(material, &factors->layout.maps[m], shifted, error);
    }
    free(shifted);
    if (!done) {
        brdf_material_free(material);
        return NULL;
    }
    for (int c = 0; c < 3; c++)
        material->offset[c] = factors->offset[c];
    return material;
}

void brdf_factors_release(brdf_factors *factors) {
    free(factors->logs);
    factors->logs = NULL;
}
