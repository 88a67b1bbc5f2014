#include "factorize/fit/axis.h"

#include "factorize/analysis/pairs.h"

/* A first look at every 7.5 degrees, and then golden sections down to a hundredth of a degree. */
enum { PROBES = 512, COARSE_ANGLES = 24, SECTIONS = 15 };

/* The tangent's own plane is kept unless another lowers the squared asymmetry to this share, and by more than
 * rounding does. */
#define WORTH_TURNING 0.8
#define SYMMETRIC_SQUARES 1e-5

/* A log-RMS of 0.1. Mirrored, lobes at an angle to each other or tilted fibres change by 0.3 or more. */
#define NEARLY_SYMMETRIC_SQUARES 0.01

typedef struct probes {
    brdf_evaluator function;
    float floor;
    brdf_sample at[PROBES]; /* with a weight of 0 where the function has no measurement */
    double coarse[COARSE_ANGLES];
} probes;

/* The mean squared change of the logarithm when both directions are mirrored in the plane at `angle`. */
static double asymmetry(const probes *p, double angle) {
    const float cosine = (float)cos(2 * angle), sine = (float)sin(2 * angle);
    double squares = 0, weight = 1e-30;
    for (const brdf_sample *s = p->at; s < p->at + PROBES; s++) {
        const vec3 wi = {s->wi[0], -s->wi[1], s->wi[2]}, wo = {s->wo[0], -s->wo[1], s->wo[2]};
        float image[3];
        if (s->weight == 0 || !p->function.value(p->function.context, turn_about_normal(wi, cosine, sine),
                                                 turn_about_normal(wo, cosine, sine), image))
            continue;
        for (int c = 0; c < 3; c++, weight += s->weight)
            squares += s->weight * pow(brdf_log_ratio(image[c], s->value[c], p->floor), 2);
    }
    return squares / weight;
}

static double coarse_angle(size_t index) {
    return BRDF_PI * ((double)index / COARSE_ANGLES - 0.5);
}

static void look_at_angle(void *context, size_t index, int worker) {
    (void)worker;
    probes *p = context;
    p->coarse[index] = asymmetry(p, coarse_angle(index));
}

static double find_mirror_plane(probes *p, brdf_pool *pool) {
    const double unturned = asymmetry(p, 0), golden = (3 - sqrt(5)) / 2;
    if (unturned < SYMMETRIC_SQUARES)
        return 0;
    brdf_pool_run(pool, COARSE_ANGLES, look_at_angle, p);
    size_t best = 0;
    for (size_t k = 0; k < COARSE_ANGLES; k++)
        best = p->coarse[k] < p->coarse[best] ? k : best;
    double angle = coarse_angle(best), least = p->coarse[best];
    double low = angle - BRDF_PI / COARSE_ANGLES, high = angle + BRDF_PI / COARSE_ANGLES;
    for (int section = 0; section < SECTIONS; section++) {
        const double trial = angle + golden * (high - angle > angle - low ? high - angle : low - angle);
        const double squares = asymmetry(p, trial);
        if (squares < least) {
            *(trial > angle ? &low : &high) = angle;
            angle = trial;
            least = squares;
        } else {
            *(trial > angle ? &high : &low) = trial;
        }
    }
    return least < WORTH_TURNING * unturned ? angle : 0;
}

/* Positive if the function is brighter where the half vector leans along the plane at `angle` than across it.
 */
static double width_along(const probes *p, double angle) {
    double sum = 0;
    for (const brdf_sample *s = p->at; s < p->at + PROBES; s++) {
        float turned[3];
        if (s->weight == 0 ||
            !p->function.value(p->function.context, turn_about_normal(vec3_load(s->wi), 0, 1),
                               turn_about_normal(vec3_load(s->wo), 0, 1), turned))
            continue;
        const double lean = cos(2 * (atan2f(s->wi[1] + s->wo[1], s->wi[0] + s->wo[0]) - angle));
        for (int c = 0; c < 3; c++)
            sum -= s->weight * lean * brdf_log_ratio(turned[c], s->value[c], p->floor);
    }
    return sum;
}

brdf_anisotropy_axis brdf_find_axis(brdf_evaluator function, float floor, brdf_pool *pool) {
    probes p = {.function = function, .floor = floor};
    for (size_t k = 0; k < PROBES; k++) {
        vec3 wi, wo;
        brdf_sample *s = &p.at[k];
        s->weight = brdf_direction_pair(BRDF_PAIRS_TO_JUDGE, k, &wi, &wo);
        vec3_store(s->wi, wi);
        vec3_store(s->wo, wo);
        if (!function.value(function.context, wi, wo, s->value))
            s->weight = 0;
    }
    const double plane = find_mirror_plane(&p, pool),
                 grain = plane + (width_along(&p, plane) > 0 ? BRDF_PI / 2 : 0);
    return (brdf_anisotropy_axis){(float)plane, (float)fmod(grain + BRDF_PI, BRDF_PI),
                                  fmax(asymmetry(&p, plane), asymmetry(&p, plane + BRDF_PI / 2)) <
                                      NEARLY_SYMMETRIC_SQUARES};
}
