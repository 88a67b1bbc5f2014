#include "factorize/fit/ceiling.h"

#include "factorize/analysis/measures.h"
#include "factorize/analysis/pairs.h"

/* Times the greatest value measured: a coarse grid misses the very top of a highlight. */
#define CEILING 2.0f

/* Times the ceiling: a smaller excess is left alone. */
#define TOLERATED 1.5f

/* So light that a measured sample nearby prevails. */
#define HOLDING_WEIGHT 0.02f

/* Keeps, at the start of `probes`, those that are too high, with the values that they should have. */
static bool find_excess(const brdf_factors *factors, float ceiling, size_t first_pair, brdf_sample *probes,
                        size_t *kept, brdf_error *error) {
    for (size_t k = 0; k < BRDF_CEILING_PROBES; k++) {
        vec3 wi, wo;
        brdf_direction_pair(BRDF_PAIRS_TO_FIT, first_pair + k, &wi, &wo);
        probes[k] = (brdf_sample){{wi.x, wi.y, wi.z}, {wo.x, wo.y, wo.z}, .weight = HOLDING_WEIGHT};
    }
    brdf_design design;
    if (!brdf_design_create(&design, &factors->layout, probes, BRDF_CEILING_PROBES, NULL, error))
        return false;
    *kept = 0;
    for (size_t k = 0; k < BRDF_CEILING_PROBES; k++) {
        rgb4 fitted = factors->offset + rgb4_exp(brdf_row_value(&design, k, factors->logs));
        if (max_float(fitted[0], max_float(fitted[1], fitted[2])) <= TOLERATED * ceiling)
            continue;
        for (int c = 0; c < 3; c++)
            probes[k].value[c] = min_float(fitted[c], ceiling);
        probes[(*kept)++] = probes[k];
    }
    brdf_design_release(&design);
    return true;
}

bool brdf_hold_under_ceiling(const brdf_regression *settings, brdf_sample *samples, size_t count,
                             brdf_factors *factors, brdf_pool *pool, brdf_error *error) {
    rgb4 greatest = rgb4_all(BRDF_LOG_FLOOR);
    for (size_t k = 0; k < count; k++)
        greatest = quad_max(brdf_sample_value(&samples[k]), greatest);
    float ceiling = CEILING * max_float(greatest[0], max_float(greatest[1], greatest[2]));
    for (size_t round = 0, added; round < BRDF_CEILING_ROUNDS; round++) {
        if (!find_excess(factors, ceiling, round * BRDF_CEILING_PROBES, samples + count, &added, error))
            return false;
        if (!added)
            break;
        count += added;
        if (!brdf_regress(settings, (brdf_samples){samples, count}, factors, pool, error))
            return false;
    }
    return true;
}
