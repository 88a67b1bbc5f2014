/* The rgl exports, read as Mitsuba 3 and pbrt-v4 read them: with their checks of the fields, with the eye's
 * direction first however grazing the light's is, and through the sampling tables. */
#include "factorize/analysis/measures.h"
#include "factorize/readers/tensor_file.h"
#include "tests/light/materials.h"

typedef struct rgl_file {
    brdf_file file;
    brdf_tensor phi, theta, ndf, sigma, vndf, luminance, colour;
} rgl_file;

static brdf_tensor field_of(const rgl_file *rgl, const char *name) {
    brdf_error error;
    brdf_tensor tensor;
    REQUIRE_OK(brdf_tensor_find(&(brdf_input){.file = &rgl->file, .error = &error}, name, &tensor), error);
    return tensor;
}

static float value_at(const brdf_tensor *tensor, size_t index) {
    float value;
    REQUIRE(tensor->bytes);
    memcpy(&value, tensor->bytes + sizeof value * index, sizeof value);
    return value;
}

static brdf_tensor floats_of(const rgl_file *rgl, const char *name, int rank, float least) {
    brdf_tensor tensor = field_of(rgl, name);
    CHECK(tensor.bytes && tensor.type == 10 && tensor.rank == rank, "%s", name);
    REQUIRE(rank < 4 || (tensor.shape[0] == rgl->phi.count && tensor.shape[1] == rgl->theta.count));
    for (size_t k = 0; k < tensor.count; k++)
        CHECK(value_at(&tensor, k) >= least && isfinite(value_at(&tensor, k)), "%s", name);
    return tensor;
}

static rgl_file open_rgl(const char *path, bool spectral) {
    rgl_file rgl = {0};
    REQUIRE(brdf_file_open(&rgl.file, path, NULL));
    rgl.phi = floats_of(&rgl, "phi_i", 1, -BRDF_PI_F);
    rgl.theta = floats_of(&rgl, "theta_i", 1, 0);
    rgl.ndf = floats_of(&rgl, "ndf", 2, 1e-20f);
    rgl.sigma = floats_of(&rgl, "sigma", 2, 1e-20f);
    rgl.vndf = floats_of(&rgl, "vndf", 4, 1e-20f);
    rgl.luminance = floats_of(&rgl, "luminance", 4, 1e-20f);
    rgl.colour = floats_of(&rgl, spectral ? "spectra" : "rgb", 5, 0);
    brdf_tensor description = field_of(&rgl, "description"), jacobian = field_of(&rgl, "jacobian");
    REQUIRE(description.type == 1 && description.rank == 1);
    REQUIRE(jacobian.type == 1 && jacobian.rank == 1 && jacobian.count == 1 && *jacobian.bytes == 1);
    const size_t *shape = rgl.colour.shape;
    REQUIRE(shape[3] == shape[4] && rgl.luminance.shape[2] == shape[3] && rgl.luminance.shape[3] == shape[4]);
    REQUIRE(spectral ? shape[2] == floats_of(&rgl, "wavelengths", 1, 360).count
                     : shape[2] == 3 && !field_of(&rgl, "wavelengths").bytes);
    if (rgl.phi.count > 2)
        ASSERT_NEAR(value_at(&rgl.phi, rgl.phi.count - 1) - value_at(&rgl.phi, 0), 2 * BRDF_PI, 1e-5);
    return rgl;
}

static double bilinear(const brdf_tensor *tensor, size_t plane, const double at[2]) {
    size_t width = tensor->shape[tensor->rank - 1], height = tensor->shape[tensor->rank - 2];
    double x = at[0] * (double)(width - 1), y = at[1] * (double)(height - 1), sum = 0;
    size_t column = (size_t)fmin(x, (double)width - 2), row = (size_t)fmin(y, (double)height - 2);
    for (size_t r = row; r < row + 2; r++)
        for (size_t c = column; c < column + 2; c++)
            sum += (1 - fabs(x - (double)c)) * (1 - fabs(y - (double)r)) *
                   value_at(tensor, (plane * height + r) * width + c);
    return sum;
}

/* Moves a uniform point to where a plane's bilinear density puts it, row first, and returns that density. */
static double warp(const brdf_tensor *tensor, size_t plane, double at[2]) {
    enum { STEPS = 512 };
    static double running[2][STEPS + 1];
    static const unsigned char *summed;
    const size_t width = tensor->shape[3];
    const unsigned char *first = tensor->bytes + 4 * plane * width * tensor->shape[2];
    for (int k = 0; summed != first && k < STEPS; k++) {
        running[1][k + 1] = running[1][k];
        for (size_t c = 1; c < width; c++)
            running[1][k + 1] +=
                bilinear(tensor, plane,
                         (double[]){((double)c - 0.5) / (double)(width - 1), (k + 0.5) / STEPS}) /
                (double)(width - 1);
    }
    summed = first;
    for (int axis = 1; axis >= 0; axis--) {
        double *sums = running[axis];
        for (int k = 0; !axis && k < STEPS; k++)
            sums[k + 1] = sums[k] + bilinear(tensor, plane, (double[]){(k + 0.5) / STEPS, at[1]});
        int k = 0;
        double target = at[axis] * sums[STEPS];
        while (k < STEPS - 1 && sums[k + 1] < target)
            k++;
        at[axis] = (k + (target - sums[k]) / (sums[k + 1] - sums[k])) / STEPS;
    }
    return bilinear(tensor, plane, at) * STEPS / running[1][STEPS];
}

/* Draws from one slice. The weights must be even, and the values those of the material. */
static void check_slice(const rgl_file *rgl, const brdf_material *material, size_t phi_index,
                        size_t theta_index) {
    enum { SIDE = 24, DRAWS = SIDE * SIDE };
    size_t slice = phi_index * rgl->theta.count + theta_index;
    double theta = value_at(&rgl->theta, theta_index), phi = value_at(&rgl->phi, phi_index);
    double sigma = bilinear(&rgl->sigma, 0, (double[]){sqrt(2 * theta / BRDF_PI), phi / (2 * BRDF_PI) + 0.5});
    double places[DRAWS][2], densities[DRAWS], sum = 0, squares = 0, errors = 0;
    vec3 a = vec3_from_angles(theta, phi);
    for (int k = 0; k < DRAWS; k++) {
        places[k][0] = fmod(k * 0.6180339887 + 0.01, 1);
        places[k][1] = (k + 0.5) / DRAWS;
        densities[k] = warp(&rgl->luminance, slice, places[k]);
    }
    for (int k = 0; k < DRAWS; k++) {
        double at[2] = {places[k][0], places[k][1]}, density = densities[k] * warp(&rgl->vndf, slice, at);
        double theta_h = BRDF_PI / 2 * at[0] * at[0], weight = 0;
        vec3 h = vec3_from_angles(theta_h, BRDF_PI * (2 * at[1] - 1)), b = vec3_reflect(a, h);
        double pdf = density / (2 * BRDF_PI * BRDF_PI * at[0] * sin(theta_h) * 4 * vec3_dot(a, h));
        float truth[3];
        brdf_material_value(material, a, b, truth);
        for (size_t c = 0; c < 3 && b.z > 0; c++) {
            double value =
                bilinear(&rgl->colour, 3 * slice + c, places[k]) * bilinear(&rgl->ndf, 0, at) / (4 * sigma);
            errors += pow(brdf_log_ratio((float)value / b.z, truth[c], BRDF_USUAL_FLOOR), 2);
            weight += (double[]){0.2126, 0.7152, 0.0722}[c] * value / pdf;
        }
        sum += weight;
        squares += weight * weight;
    }
    ASSERT_BETWEEN(sqrt(errors / (3 * DRAWS)), 0, 0.05);
    ASSERT_BETWEEN(sqrt(squares * DRAWS / (sum * sum) - 1), 0, 0.2);
}

static void check_export(const char *folder, const char *kind, bool isotropic) {
    json_t *summary = run_json("brdf-factorize export %s --to %s -o out.bsdf --json", folder, kind);
    brdf_material *material = brdf_material_load(folder, NULL);
    brdf_source *source = brdf_source_open("out.bsdf", NULL, NULL);
    REQUIRE(material && source);
    double error = brdf_log_rms(brdf_source_evaluator(source), brdf_material_evaluator(material),
                                brdf_material_floor(material), NULL);
    ASSERT_BETWEEN(error, 0, 0.03);
    ASSERT_NEAR(number_at(summary, "log_rms"), error, 1e-4);
    bool spectral = strcmp(kind, "rgl") != 0;
    rgl_file rgl = open_rgl("out.bsdf", spectral);
    REQUIRE((rgl.phi.count <= 2) == isotropic);
    for (size_t k = 0; k < 3 && !spectral; k++)
        check_slice(&rgl, material, rgl.phi.count * k / 3, rgl.theta.count * k / 3);
    brdf_file_close(&rgl.file);
    brdf_source_free(source);
    brdf_material_free(material);
    json_decref(summary);
}

TEST(an_isotropic_material_in_rgb_and_in_spectra) {
    save_material(make_paint(), "paint");
    check_export("paint", "rgl", true);
    command_result result =
        run_command("brdf-factorize export paint --to rgl -o 3.bsdf --threads 3 && "
                    "brdf-factorize export paint --to rgl -o 1.bsdf --threads 1 && cmp 1.bsdf 3.bsdf");
    CHECK(result.status == 0, "%s%s", result.out, result.err);
    check_export("paint", "rgl-spectral", true);
}

TEST(a_turned_anisotropic_material) {
    save_material(make_brushed_metal(0.7f), "metal");
    check_export("metal", "rgl", false);
}

TEST(a_sum_of_two_products) {
    save_material(make_coated_metal(), "coated");
    check_export("coated", "rgl", false);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(an_isotropic_material_in_rgb_and_in_spectra),
                                       cmocka_unit_test(a_turned_anisotropic_material),
                                       cmocka_unit_test(a_sum_of_two_products)};
    return RUN_TESTS(tests);
}
