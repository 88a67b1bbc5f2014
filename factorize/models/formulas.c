/* The analytic models. docs/models.md lists their keys. */
#include "factorize/models/model.h"

static double square(double x) {
    return x * x;
}

static double fifth_power(double x) {
    return square(square(x)) * x;
}

/* F = f0 + (1 - f0) (1 - wi.h)^5 (Schlick 1994). */
static double schlick(double f0, const brdf_geometry *g) {
    return f0 + (1 - f0) * fifth_power(1 - g->cos_difference);
}

static void lobe_over_diffuse(const brdf_model_keys *k, double lobe, double f[3]) {
    for (int c = 0; c < 3; c++)
        f[c] = k->kd[c] * (1 / BRDF_PI) + k->ks[c] * lobe;
}

static void lambert(const brdf_model_keys *k, const brdf_geometry *g, double f[3]) {
    (void)g;
    lobe_over_diffuse(k, 0, f);
}

/* 2 w.z / G1(w), for Smith's masking (Heitz 2014). */
static double smith_divisor(const brdf_model_keys *k, struct brdf_direction w) {
    return w.z + sqrt(square(k->ax * w.x) + square(k->ay * w.y) + square(w.z));
}

/* F D G1(wi) G1(wo) / (4 wi.z wo.z), with D = 1 / (pi ax ay (hx^2 / ax^2 + hy^2 / ay^2 + hz^2)^2)
 * (Walter et al. 2007). The cosines cancel against those of G1. */
static void ggx(const brdf_model_keys *k, const brdf_geometry *g, double f[3]) {
    double stretched = square(g->h.x / k->ax) + square(g->h.y / k->ay) + square(g->h.z);
    double lobe =
        1 / (BRDF_PI * k->ax * k->ay * square(stretched) * smith_divisor(k, g->i) * smith_divisor(k, g->o));
    for (int c = 0; c < 3; c++)
        f[c] = k->kd[c] * (1 / BRDF_PI) + schlick(k->f0[c], g) * lobe;
}

/* exp(-(hx^2 / ax^2 + hy^2 / ay^2) / hz^2) / (4 pi ax ay sqrt(wi.z wo.z)) (Ward 1992). */
static void ward(const brdf_model_keys *k, const brdf_geometry *g, double f[3]) {
    double exponent = (square(g->h.x / k->ax) + square(g->h.y / k->ay)) / square(g->h.z);
    lobe_over_diffuse(k, exp(-exponent) / (4 * BRDF_PI * k->ax * k->ay * sqrt(g->i.z * g->o.z)), f);
}

/* sqrt((nu + 1) (nv + 1)) / (8 pi) hz^((nu hx^2 + nv hy^2) / (1 - hz^2)) F / (wi.h max(wi.z, wo.z))
 * + 28 kd / (23 pi) (1 - f0) (1 - (1 - wi.z / 2)^5) (1 - (1 - wo.z / 2)^5) (Ashikhmin and Shirley 2000). */
static void ashikhmin_shirley(const brdf_model_keys *k, const brdf_geometry *g, double f[3]) {
    double x2 = square(g->h.x), y2 = square(g->h.y);
    double exponent = x2 + y2 > 0 ? (k->nu * x2 + k->nv * y2) / (x2 + y2) : 0;
    double lobe = sqrt((k->nu + 1) * (k->nv + 1)) / (8 * BRDF_PI) * pow(g->h.z, exponent) /
                  (g->cos_difference * fmax(g->i.z, g->o.z));
    double base = 28 / (23 * BRDF_PI) * (1 - fifth_power(1 - g->i.z / 2)) * (1 - fifth_power(1 - g->o.z / 2));
    for (int c = 0; c < 3; c++)
        f[c] = k->kd[c] * (1 - k->f0[c]) * base + schlick(k->f0[c], g) * lobe;
}

/* Fresnel's equations for the refractive index that reflects f0 at normal incidence. */
static double fresnel(double f0, double c) {
    if (f0 > 1 - 1e-9)
        return 1;
    double index = (1 + sqrt(f0)) / (1 - sqrt(f0)), g = sqrt(square(index) - 1 + square(c));
    return square((g - c) / (g + c)) / 2 * (1 + square((c * (g + c) - 1) / (c * (g - c) + 1)));
}

/* F D G / (4 wi.z wo.z), with Beckmann's D = exp(-tan^2(theta_h) / m^2) / (pi m^2 hz^4) and the masking of
 * V-grooves, G = min(1, 2 hz min(wi.z, wo.z) / wi.h) (Cook and Torrance 1982, normalized as in Walter et al.
 * 2007). */
static void cook_torrance(const brdf_model_keys *k, const brdf_geometry *g, double f[3]) {
    double spread = square(k->m * g->h.z);
    double d = exp(-(square(g->h.x) + square(g->h.y)) / spread) / (BRDF_PI * spread * square(g->h.z));
    double masking = fmin(1, 2 * g->h.z * fmin(g->i.z, g->o.z) / g->cos_difference);
    for (int c = 0; c < 3; c++)
        f[c] =
            k->kd[c] / BRDF_PI + fresnel(k->f0[c], g->cos_difference) * d * masking / (4 * g->i.z * g->o.z);
}

/* albedo / pi (A + B max(0, cos(phi_i - phi_o)) sin(alpha) tan(beta)), alpha and beta being the larger and
 * the smaller theta (the qualitative model of Oren and Nayar 1994). */
static void oren_nayar(const brdf_model_keys *k, const brdf_geometry *g, double f[3]) {
    double variance = square(k->sigma * BRDF_RADIANS_PER_DEGREE);
    double a = 1 - 0.5 * variance / (variance + 0.33), b = 0.45 * variance / (variance + 0.09);
    double backward = fmax(0, g->i.x * g->o.x + g->i.y * g->o.y) / fmax(g->i.z, g->o.z);
    for (int c = 0; c < 3; c++)
        f[c] = k->albedo[c] / BRDF_PI * (a + b * backward);
}

/* (n + 8) / (8 pi) hz^n (Blinn 1977, normalized as in Akenine-Moller et al. 2008). */
static void blinn_phong(const brdf_model_keys *k, const brdf_geometry *g, double f[3]) {
    lobe_over_diffuse(k, (k->n + 8) / (8 * BRDF_PI) * pow(g->h.z, k->n), f);
}

/* (cx wi.x wo.x + cy wi.y wo.y + cz wi.z wo.z)^n (Lafortune et al. 1997). */
static void lafortune(const brdf_model_keys *k, const brdf_geometry *g, double f[3]) {
    double cosine = k->cx * (g->i.x * g->o.x) + k->cy * (g->i.y * g->o.y) + k->cz * (g->i.z * g->o.z);
    lobe_over_diffuse(k, cosine > 0 ? fmin(pow(cosine, k->n), 1e30) : 0, f);
}

/* The fit L(x) = a / (1 + b x^c) + d x + e to the logarithm of the fibres' Lambda. */
static double sheen_fit(double roughness, double x) {
    static const double smooth[5] = {25.3245, 3.32435, 0.16801, -1.27393, -4.85967};
    static const double rough[5] = {21.5473, 3.82987, 0.19823, -1.97760, -4.32054};
    double p[5];
    for (int j = 0; j < 5; j++)
        p[j] = rough[j] + (smooth[j] - rough[j]) * square(1 - roughness);
    return p[0] / (1 + p[1] * pow(x, p[2])) + p[3] * x + p[4];
}

static double sheen_lambda(double roughness, double cosine) {
    return exp(cosine < 0.5 ? sheen_fit(roughness, cosine)
                            : 2 * sheen_fit(roughness, 0.5) - sheen_fit(roughness, fmax(0, 1 - cosine)));
}

/* D G / (4 wi.z wo.z), with D = (2 + 1 / r) sin(theta_h)^(1 / r) / (2 pi) and
 * G = 1 / (1 + Lambda(wi) + Lambda(wo)) (Conty Estevez and Kulla 2017). */
static void sheen(const brdf_model_keys *k, const brdf_geometry *g, double f[3]) {
    double r = k->roughness;
    double d = (2 + 1 / r) * pow(square(g->h.x) + square(g->h.y), 0.5 / r) / (2 * BRDF_PI);
    lobe_over_diffuse(k, d / ((1 + sheen_lambda(r, g->i.z) + sheen_lambda(r, g->o.z)) * 4 * g->i.z * g->o.z),
                      f);
}

/* A / (B + |beta - beta0|^g), the ABg model of stray-light programs (Freniere, Gregory and Chase 1997). */
static void abg(const brdf_model_keys *k, const brdf_geometry *g, double f[3]) {
    double divisor = k->b + pow(g->beta, k->g);
    for (int c = 0; c < 3; c++)
        f[c] = k->a[c] / divisor;
}

/* peak (1 + (|beta - beta0| / knee)^2)^(slope / 2) (Harvey 1976). */
static void harvey(const brdf_model_keys *k, const brdf_geometry *g, double f[3]) {
    double falloff = pow(1 + square(g->beta / k->knee), k->slope / 2);
    for (int c = 0; c < 3; c++)
        f[c] = k->peak[c] * falloff;
}

/* The same spectrum of roughness, times the cosines of Rayleigh-Rice theory (Dittman 2006). */
static void k_correlation(const brdf_model_keys *k, const brdf_geometry *g, double f[3]) {
    harvey(k, g, f);
    for (int c = 0; c < 3; c++)
        f[c] *= g->i.z * g->o.z;
}

static const brdf_analytic_model MODELS[] = {
    {"lambert", lambert, "kd=0", "kd=0.7/0.55/0.4", 0},
    {"ggx", ggx, "ax=0.2,ay=0.2,f0=0.04,kd=0", "ax=0.12,ay=0.35,f0=0.95/0.64/0.54", 0},
    {"ward", ward, "ax=0.2,ay=0.2,ks=0.3,kd=0", "ax=0.15,ay=0.4,ks=0.3/0.24/0.15,kd=0.25/0.1/0.03", 0},
    {"ashikhmin-shirley", ashikhmin_shirley, "nu=100,nv=100,f0=0.04,kd=0",
     "nu=200,nv=15,f0=0.45/0.5/0.55,kd=0.1/0.2/0.35", 0},
    {"poulin-fournier", brdf_poulin_fournier, "spacing=1.2,floor=0,n=100,ks=0.3,kd=0",
     "ks=0.4/0.25/0.28,kd=0.4/0.03/0.08", BRDF_ALWAYS_ANISOTROPIC},
    {"cook-torrance", cook_torrance, "m=0.2,f0=0.04,kd=0", "m=0.25,f0=0.8/0.6/0.25,kd=0.15/0.1/0.02", 0},
    {"oren-nayar", oren_nayar, "sigma=30,albedo=0.7/0.33/0.2", "", 0},
    {"blinn-phong", blinn_phong, "n=100,ks=0.1,kd=0", "kd=0.05/0.15/0.5", 0},
    {"lafortune", lafortune, "cx=-1,cy=-1,cz=0.95,n=30,ks=1.5,kd=0", "kd=0.05/0.3/0.12", 0},
    {"sheen", sheen, "roughness=0.4,ks=1,kd=0", "ks=0.9/0.45/0.6,kd=0.16/0.01/0.04", 0},
    {"abg", abg, "a=0.02,b=0.002,g=2", "", BRDF_OPTICAL_SCATTER},
    {"harvey", harvey, "peak=20,knee=0.05,slope=-2.5", "", BRDF_OPTICAL_SCATTER},
    {"k-correlation", k_correlation, "peak=20,knee=0.05,slope=-2.5", "", BRDF_OPTICAL_SCATTER}};

brdf_names brdf_models(void) {
    return BRDF_NAMES(MODELS);
}
