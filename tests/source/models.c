#include "tests/source/helpers.h"

#include "factorize/models/model.h"

static const char *const SPECIFICATIONS[] = {"lambert:kd=0.5",
                                             "ggx:ax=1e-4,ay=10,f0=1",
                                             "ward:ax=1e-4,ay=10",
                                             "ashikhmin-shirley:nu=0,nv=1e4,kd=1",
                                             "poulin-fournier:spacing=3,floor=0.3,n=0,kd=1",
                                             "poulin-fournier:floor=1,n=1e4",
                                             "cook-torrance:m=1e-4,f0=0",
                                             "oren-nayar:sigma=90",
                                             "blinn-phong:n=0",
                                             "lafortune:cx=10,cy=-10,cz=10,n=1e7",
                                             "sheen:roughness=0.01"};

static void check_model(const char *specification) {
    brdf_source *model = open_source(specification);
    check_edges(model);
    uint64_t seed = 1;
    for (int k = 0; k < 500; k++) {
        vec3 wi = random_direction(&seed), wo = random_direction(&seed);
        float f = red_at(model, wi, wo), tolerance = 1e-6f * f + 1e-20f;
        CHECK(fabsf(red_at(model, wo, wi) - f) <= tolerance, "%s is not reciprocal", specification);
        if (model->isotropy == BRDF_ISOTROPIC)
            ASSERT_NEAR(red_at(model, (vec3){-wi.y, wi.x, wi.z}, (vec3){-wo.y, wo.x, wo.z}), f, tolerance);
    }
    brdf_source_free(model);
}

static const char *model_name(size_t row) {
    return ((const brdf_analytic_model *)brdf_models().rows)[row].name;
}

TEST(every_model_is_reciprocal_and_finite_at_the_edges) {
    for (size_t k = 0; k < brdf_models().count; k++)
        check_model(model_name(k));
    for (size_t k = 0; k < BRDF_COUNT(SPECIFICATIONS); k++)
        check_model(SPECIFICATIONS[k]);
}

static double red_albedo(const brdf_source *model, double degrees) {
    enum { STEPS = 120 };
    double sum = 0;
    for (int ring = 0; ring < STEPS; ring++)
        for (int k = 0; k < STEPS; k++)
            sum +=
                red_at(model, at_degrees(degrees, 30),
                       vec3_from_angles(asin(sqrt((ring + 0.5) / STEPS)), 2 * BRDF_PI * (k + 0.5) / STEPS));
    return sum * BRDF_PI / (STEPS * STEPS);
}

TEST(bare_names_are_neither_black_nor_brighter_than_white) {
    for (size_t k = 0; k < brdf_models().count; k++) {
        brdf_source *model = open_source(model_name(k));
        for (int degrees = 0; degrees <= 60; degrees += 60) {
            double albedo = red_albedo(model, degrees);
            CHECK(albedo > 0.05 && albedo < 1, "%s reflects %g", model_name(k), albedo);
        }
        brdf_source_free(model);
    }
}

/* Worked from the published formulas, in their own angles, for wi = (50, 20) and wo = (35, 170) degrees. */
TEST(values_match_the_formulas) {
    static const struct {
        const char *specification;
        double red;
    } worked[] = {{"lambert:kd=0.6/0/0", 0.1909859},
                  {"ggx:ax=0.2,ay=0.5,f0=0.3,kd=0.1", 0.2501346},
                  {"ward:ax=0.2,ay=0.5,ks=0.3,kd=0.1", 0.2263195},
                  {"ashikhmin-shirley:nu=10,nv=60,f0=0.3,kd=0.4", 0.1666751},
                  {"cook-torrance:m=0.3,f0=0.04", 0.04000089},
                  {"oren-nayar:sigma=25,albedo=0.8", 0.2080658},
                  {"blinn-phong:n=20,ks=0.3,kd=0.1", 0.1979419},
                  {"lafortune:cx=-1.1,cy=-0.9,cz=0.8,n=6,ks=2", 0.72818},
                  {"sheen:roughness=0.5,ks=0.7", 0.007968158},
                  {"abg:a=0.01,b=0.002,g=1.7", 0.04836472},
                  {"harvey:peak=5,knee=0.1,slope=-2.2", 0.2292896},
                  {"k-correlation:peak=5,knee=0.1,slope=-2.2", 0.1207303}};
    for (size_t k = 0; k < BRDF_COUNT(worked); k++) {
        brdf_source *model = open_source(worked[k].specification);
        ASSERT_NEAR(red_at(model, at_degrees(50, 20), at_degrees(35, 170)) / worked[k].red, 1, 2e-5);
        brdf_source_free(model);
    }
    brdf_source *clay = open_source("oren-nayar:sigma=25,albedo=0.8");
    ASSERT_NEAR(red_at(clay, at_degrees(50, 20), at_degrees(35, 60)), 0.2400375, 1e-6);
    brdf_source_free(clay);
}

/* Whether a ray from (y, z) along w meets a cylinder. */
static bool is_blocked(double spacing, double y, double z, vec3 w) {
    double length = hypotf(w.y, w.z), dy = w.y / length, dz = w.z / length;
    for (int cylinder = -2; cylinder <= 2; cylinder++) {
        double to_y = cylinder * spacing - y;
        if (to_y * dy - z * dz > 1e-9 && fabs(to_y * dz + z * dy) < 1)
            return true;
    }
    return false;
}

/* Marches across one period of the profile and casts both rays from each point. */
static double cast_cylinders(double spacing, double floor, double n, vec3 wi, vec3 wo) {
    enum { STEPS = 20000 };
    vec3 h = vec3_unit(vec3_add(wi, wo));
    double sum = 0;
    for (int k = 0; k < STEPS; k++) {
        double y = spacing * ((k + 0.5) / STEPS - 0.5), z = fmax(floor, sqrt(fmax(0, 1 - y * y)));
        vec3 normal = z > floor ? (vec3){0, (float)y, (float)z} : (vec3){0, 0, 1};
        double lit = vec3_dot(normal, wi), seen = vec3_dot(normal, wo);
        if (lit > 0 && seen > 0 && !is_blocked(spacing, y, z, wi) && !is_blocked(spacing, y, z, wo))
            sum += (0.4 + 0.3 * (n + 8) / 8 * pow(vec3_dot(normal, h), n)) * lit * seen / normal.z;
    }
    return sum / (STEPS * BRDF_PI * wi.z * wo.z);
}

TEST(poulin_fournier_matches_ray_casting) {
    static const double shapes[][3] = {{1.2, 0, 100}, {1.9, 0.1, 5}, {2.8, 0.2, 30}, {1.8, 0.7, 400}};
    uint64_t seed = 2;
    for (size_t k = 0; k < BRDF_COUNT(shapes); k++) {
        char text[128];
        brdf_format(text, sizeof text, "poulin-fournier:kd=0.4,ks=0.3,spacing=%g,floor=%g,n=%g", shapes[k][0],
                    shapes[k][1], shapes[k][2]);
        brdf_source *model = open_source(text);
        for (int pair = 0; pair < 25; pair++) {
            vec3 wi = random_direction(&seed), wo = random_direction(&seed);
            double cast = cast_cylinders(shapes[k][0], shapes[k][1], shapes[k][2], wi, wo);
            ASSERT_NEAR(red_at(model, wi, wo), cast, 0.005 * cast + 2e-4);
        }
        brdf_source_free(model);
    }
}

TEST(keys_have_their_defaults) {
    brdf_source *bare = open_source("ward"), *keyed = open_source("ward: ax = 0.01 ,"),
                *round = open_source("ward:ax=0.01,ay=0.01");
    vec3 w = at_degrees(60, 0), near_mirror = at_degrees(60, 180.5);
    REQUIRE(red_at(bare, w, w) > 0.05 && red_at(keyed, w, w) == 0);
    REQUIRE(red_at(keyed, w, near_mirror) == red_at(round, w, near_mirror));
    REQUIRE(bare->isotropy == BRDF_ANISOTROPIC && keyed->isotropy == BRDF_ISOTROPIC && !bare->path);
    brdf_source_free(bare);
    brdf_source_free(keyed);
    brdf_source_free(round);
}

TEST(mistakes_are_explained) {
    static const char *const mistakes[][2] = {
        {"gxx:ax=1", "did you mean 'ggx'"},  {"lambret", "no such file or folder, and an unknown model"},
        {"ggx:fo=1", "did you mean 'f0'"},   {"lambert:ks=1", "unknown key 'ks'"},
        {"ggx:ax=0", "ax: 0 is outside"},    {"ggx:ax=nan", "ax: 'nan' is not a number"},
        {"ggx:ax=1/2/3", "is not a number"}, {"lambert:kd=1/2", "R/G/B"},
        {"lambert:kd=1/2/3/4", "R/G/B"},     {"lambert:kd=0.1,0.2,0.3", "R/G/B"},
        {"lambert:kd=-1", "outside"},        {"lambert:kd=1,kd=1", "twice"},
        {"/dev/zero", "a device"},           {"/dev/null", "empty"},
        {"absent.csv", "cannot open"}};
    for (size_t k = 0; k < BRDF_COUNT(mistakes); k++) {
        brdf_error error;
        REQUIRE(!brdf_source_open(mistakes[k][0], NULL, &error) &&
                !brdf_source_open(mistakes[k][0], NULL, NULL));
        ASSERT_CONTAINS(error.cause, mistakes[k][1]);
        assert_string_equal(error.file, mistakes[k][0]);
    }
}

static bool cosine_function(void *user, const float wi[3], const float wo[3], float rgb[3]) {
    rgb[0] = rgb[1] = rgb[2] = wo[0] > 0.9f ? NAN : *(float *)user * wi[2];
    return wo[0] > -0.9f;
}

TEST(a_function_is_a_source) {
    float level = 0.25f, f[9];
    brdf_source_options options = {sizeof options, .cosine_weighted = 1, .isotropic = 1};
    brdf_source *source = brdf_source_from_function(cosine_function, &level, &options, NULL);
    REQUIRE(source && source->isotropy == BRDF_ISOTROPIC);
    brdf_source_eval(source, 3, (const float[]){30, 0, 40, 0, 0, -1, INFINITY, 0, 1},
                     (const float[]){0, 0, 2, 0, 0, 1, 0, 0, 1}, f);
    REQUIRE(f[0] == level && f[3] == 0 && f[6] == 0);
    REQUIRE(!is_measured(source, at_degrees(0, 0), at_degrees(80, 0)));
    REQUIRE(!is_measured(source, at_degrees(0, 0), at_degrees(80, 180)));
    REQUIRE(!brdf_source_from_function(NULL, NULL, NULL, NULL));
    brdf_source_free(source);
}

TEST(a_material_folder_wins_over_the_model_of_its_name) {
    REQUIRE(!run_command("mkdir sheen && brdf-factorize lambert:kd=0.5 --layout half:4 -o ward").status);
    static const char *const expected[][2] = {
        {"sheen", "model"}, {"ward", "material"}, {"ward/material.json", "material"}};
    for (size_t k = 0; k < BRDF_COUNT(expected); k++) {
        brdf_source *source = open_source(expected[k][0]);
        assert_string_equal(source->format, expected[k][1]);
        check_edges(source);
        if (source->material)
            ASSERT_NEAR(red_at(source, at_degrees(10, 0), at_degrees(40, 70)), 0.5 / BRDF_PI, 1e-4);
        brdf_source_free(source);
    }
}

int main(void) {
    const struct CMUnitTest cases[] = {cmocka_unit_test(every_model_is_reciprocal_and_finite_at_the_edges),
                                       cmocka_unit_test(bare_names_are_neither_black_nor_brighter_than_white),
                                       cmocka_unit_test(values_match_the_formulas),
                                       cmocka_unit_test(poulin_fournier_matches_ray_casting),
                                       cmocka_unit_test(keys_have_their_defaults),
                                       cmocka_unit_test(mistakes_are_explained),
                                       cmocka_unit_test(a_function_is_a_source),
                                       cmocka_unit_test(a_material_folder_wins_over_the_model_of_its_name)};
    return RUN_TESTS(cases);
}
