/* f = base + sum of lobes, with
 *
 *   base = kd / pi  ((cos_i + c)(cos_o + c) / (1 + c)^2)^-masking  exp(backscatter (wi . wo - cos_i cos_o))
 *   lobe = (f0 + gain (1 - wi . h)^steepness)  D  (4 / (L(wi) L(wo)))^masking / 4
 *   D    = (1 + 2 (q - 1) / tail)^-tail / (pi ax ay),   q = (hx / ax)^2 + (hy / ay)^2 + hz^2
 *   L(w) = wz + sqrt((ax wx)^2 + (ay wy)^2 + wz^2 + horizon^2)
 *
 * and with ax and ay scaled by ((wi . h + n) / (1 + n))^narrowing: a rough surface looks smoother at grazing
 * light. The base is Minnaert's (1941). With a tail of 2, a steepness of 5, a masking of 1 and no horizon or
 * narrowing, a lobe is GGX (Walter et al. 2007) with Schlick's Fresnel term. As the tail grows it becomes
 * Gaussian. */
#include "factorize/completion/lobes.h"

#include "factorize/analysis/floor.h"

brdf_lobes brdf_typical_lobes(const brdf_prior *prior, const brdf_completion_input *input) {
    brdf_lobes lobes = {.prior = prior,
                        .isotropic = input->isotropic,
                        .floor = input->floor,
                        .gain = 1,
                        .contrast = 1,
                        .term_count = input->isotropic ? BRDF_MAX_TERMS - 1 : BRDF_MAX_TERMS};
    for (int t = 0; t < BRDF_MAX_TERMS; t++)
        for (int p = 0; p < BRDF_LOBE_PARAMETERS; p++)
            lobes.terms[t].x[p] =
                brdf_prior_of_term(prior, t)->of[p < BRDF_LOBE_COLOUR ? BRDF_LOBE_COLOUR : p].mean;
    brdf_lobes_prepare(&lobes);
    return lobes;
}

brdf_lobes brdf_constant_lobes(const brdf_prior *prior, const brdf_completion_input *input) {
    brdf_lobes lobes = {.prior = prior,
                        .isotropic = input->isotropic,
                        .floor = input->floor,
                        .gain = 1,
                        .contrast = 1,
                        .term_count = 1};
    float *colour = lobes.terms[0].x;
    for (int c = 0; c < 3; c++) {
        double sum = 0;
        for (size_t k = 0; k < input->count; k++)
            sum += brdf_floored_log(input->samples[k].value[c], input->floor);
        colour[c] = (float)(sum / (double)input->count + log(BRDF_PI));
        lobes.darkest = colour[c] < colour[lobes.darkest] ? c : lobes.darkest;
    }
    brdf_lobes_prepare(&lobes);
    return lobes;
}

void brdf_lobes_prepare(brdf_lobes *lobes) {
    for (brdf_lobe *lobe = lobes->terms; lobe < lobes->terms + BRDF_MAX_TERMS; lobe++) {
        for (int p = 0; p < BRDF_LOBE_PARAMETERS; p++)
            lobe->value[p] = expf(lobe->x[p]);
        lobe->ax = lobe->value[BRDF_LOBE_ROUGHNESS] / lobe->value[BRDF_LOBE_ELONGATION];
        lobe->ay = lobe->value[BRDF_LOBE_ROUGHNESS] * lobe->value[BRDF_LOBE_ELONGATION];
        lobe->cosine = cosf(lobe->x[BRDF_LOBE_ANGLE]);
        lobe->sine = sinf(lobe->x[BRDF_LOBE_ANGLE]);
    }
}

typedef float slopes[BRDF_LOBE_PARAMETERS][3];

/* Sets the derivatives by the colour, and by the parameters whose `log_slopes` are those of ln(shape). */
static void colour_term(const brdf_lobe *term, float shape, float white, const float *log_slopes, float f[3],
                        slopes slope) {
    for (int c = 0; c < 3; c++) {
        f[c] = shape * (term->value[c] + white);
        for (int p = 0; p < BRDF_LOBE_PARAMETERS; p++)
            slope[p][c] = f[c] * log_slopes[p];
        slope[c][c] = shape * term->value[c];
    }
}

static void evaluate_base(const brdf_lobe *base, float c, vec3 wi, vec3 wo, float f[3], slopes slope) {
    const float low = -logf((wi.z + c) * (wo.z + c) / ((1 + c) * (1 + c))), back = wi.x * wo.x + wi.y * wo.y;
    const float log_slopes[BRDF_LOBE_PARAMETERS] = {[BRDF_LOBE_MASKING] = low, [BRDF_LOBE_FRESNEL] = back};
    float shape = expf(base->x[BRDF_LOBE_MASKING] * low + base->x[BRDF_LOBE_FRESNEL] * back) / BRDF_PI_F;
    colour_term(base, shape, 0, log_slopes, f, slope);
}

/* `log_grazing` is ln(1 - wi . h), and `log_facing` is ln((wi . h + n) / (1 + n)). */
static void evaluate_lobe(const brdf_lobe *lobe, const vec3 pair[2], vec3 h, float log_grazing,
                          float log_facing, float f[3], slopes slope) {
    const float narrowed = expf(lobe->x[BRDF_LOBE_NARROWING] * log_facing);
    const float ax = lobe->ax * narrowed, ay = lobe->ay * narrowed, tail = lobe->value[BRDF_LOBE_TAIL],
                masking = lobe->x[BRDF_LOBE_MASKING];
    h = turn_about_normal(h, lobe->cosine, -lobe->sine);
    float qx = h.x * h.x / (ax * ax), qy = h.y * h.y / (ay * ay), excess = qx + qy - h.x * h.x - h.y * h.y;
    float u = max_float(1 + 2 * excess / tail, 0.1f), log_u = logf(u), visible = 4;
    float by_ax = 4 * qx / u - 1, by_ay = 4 * qy / u - 1;
    float by_horizon = 0, horizon2 = lobe->value[BRDF_LOBE_HORIZON] * lobe->value[BRDF_LOBE_HORIZON];
    float by_angle = -4 / u * h.x * h.y * (1 / (ax * ax) - 1 / (ay * ay));
    for (int side = 0; side < 2; side++) {
        vec3 w = turn_about_normal(pair[side], lobe->cosine, -lobe->sine);
        float x2 = ax * ax * w.x * w.x, y2 = ay * ay * w.y * w.y,
              root = sqrtf(x2 + y2 + w.z * w.z + horizon2);
        float scale = masking / (root * (w.z + root));
        visible /= w.z + root;
        by_ax -= scale * x2;
        by_ay -= scale * y2;
        by_horizon -= scale * horizon2;
        by_angle -= scale * (ax * ax - ay * ay) * w.x * w.y;
    }
    const float log_slopes[BRDF_LOBE_PARAMETERS] = {[BRDF_LOBE_MASKING] = logf(visible),
                                                    [BRDF_LOBE_ROUGHNESS] = by_ax + by_ay,
                                                    [BRDF_LOBE_TAIL] = tail * (1 - 1 / u - log_u),
                                                    [BRDF_LOBE_HORIZON] = by_horizon,
                                                    [BRDF_LOBE_ELONGATION] = by_ay - by_ax,
                                                    [BRDF_LOBE_ANGLE] = by_angle,
                                                    [BRDF_LOBE_NARROWING] = (by_ax + by_ay) * log_facing};
    float shape = expf(max_float(masking * log_slopes[BRDF_LOBE_MASKING] - tail * log_u, -40)) /
                  (4 * BRDF_PI_F * ax * ay);
    float power = lobe->value[BRDF_LOBE_STEEPNESS] * log_grazing;
    float white = expf(max_float(lobe->x[BRDF_LOBE_FRESNEL] + power, -30));
    colour_term(lobe, shape, white, log_slopes, f, slope);
    for (int c = 0; c < 3; c++) {
        slope[BRDF_LOBE_FRESNEL][c] = shape * white;
        slope[BRDF_LOBE_STEEPNESS][c] = shape * white * power;
    }
}

void brdf_lobes_evaluate(const brdf_lobes *lobes, vec3 wi, vec3 wo, brdf_lobes_value *value) {
    const int terms = lobes->term_count;
    vec3 h = vec3_unit(vec3_add(wi, wo));
    float f[BRDF_MAX_TERMS][3], log_grazing = logf(max_float(1 - vec3_dot(wi, h), 1e-6f)), inverse[3];
    const float n = lobes->prior->narrowing_offset, log_facing = logf((vec3_dot(wi, h) + n) / (1 + n));
    evaluate_base(&lobes->terms[0], lobes->prior->base_cosine_offset, wi, wo, f[0], value->slope[0]);
    for (int t = 1; t < terms; t++)
        evaluate_lobe(&lobes->terms[t], (vec3[]){wi, wo}, h, log_grazing, log_facing, f[t], value->slope[t]);
    for (int c = 0; c < 3; c++) {
        float total = lobes->floor / lobes->gain;
        for (int t = 0; t < terms; t++)
            total += f[t][c];
        value->logarithm[c] = logf(total * lobes->gain);
        inverse[c] = 1 / total;
    }
    value->steepness = 0;
    for (int t = 0; t < terms; t++) {
        value->share[t] = (f[t][0] * inverse[0] + f[t][1] * inverse[1] + f[t][2] * inverse[2]) / 3;
        if (t)
            value->steepness +=
                4 * value->share[t] / (hypotf(h.x, h.y) + lobes->terms[t].value[BRDF_LOBE_ROUGHNESS]);
        for (int p = 0; p < BRDF_LOBE_PARAMETERS; p++)
            for (int c = 0; c < 3; c++)
                value->slope[t][p][c] *= inverse[c];
    }
}
