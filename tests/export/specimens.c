#include "tests/export/specimens.h"

#include "common/buffer.h"
#include "factorize/analysis/measures.h"
#include "factorize/analysis/pairs.h"
#include "material/material.h"

enum { EDGE_PAIRS = 8 };

static float pair_weights[PAIR_COUNT];

static void add_waves(brdf_material *material, const brdf_projection *projection, float amplitude,
                      float depth) {
    brdf_error error;
    size_t count = brdf_projection_texels(projection), width = (size_t)projection->axes[0].size;
    float *logarithms = calloc(3 * count, sizeof *logarithms);
    REQUIRE(logarithms);
    for (size_t k = 0; k < 3 * count; k++) {
        size_t column = k / 3 % width, row = k / 3 / width;
        float u = (float)column / (float)width, v = (float)row / (float)projection->axes[1].size;
        logarithms[k] =
            amplitude * (sinf(4 * u + 2.5f * v + (float)(k % 3) + (float)material->map_count) - depth);
    }
    REQUIRE_OK(brdf_material_add_map(material, projection, logarithms, &error), error);
    free(logarithms);
}

static brdf_material *new_material(void) {
    brdf_material *material = calloc(1, sizeof *material);
    REQUIRE(material);
    return material;
}

static void save(brdf_material *material, const char *folder) {
    brdf_error error;
    json_t *report =
        json_pack("{s{ss ss}}", "source", "name", "a " HOSTILE_TEXT, "description", HOSTILE_TEXT);
    REQUIRE_OK(brdf_material_set_report(material, report, &error), error);
    REQUIRE_OK(brdf_material_save(material, folder, &error), error);
    brdf_material_free(material);
}

/* Deals maps of every coordinate out to `product_count` products in turn, and adds those of one. */
static void add_product(brdf_material *material, int product, int product_count) {
    static const float stretches[] = {0, 12, -0.6f};
    /* With fewer maps in each product, a sum would be so bright that its pictures clip. */
    const float depth = product_count == 1 ? 0.3f : 0.8f;
    for (int c = 0, dealt = 0; c < BRDF_COORDINATE_COUNT; dealt++) {
        bool two = c % 5 != 4 && c + 1 < BRDF_COORDINATE_COUNT &&
                   brdf_coordinate_kinds[c].of_direction == brdf_coordinate_kinds[c + 1].of_direction;
        brdf_projection projection = {
            two ? 2 : 1,
            {{(brdf_coordinate)c, 5 + 2 * c, stretches[c % 3]},
             {(brdf_coordinate)(c + two), two ? 30 - c : 1, two ? stretches[(c + 1) % 3] : 0}},
            product};
        if (dealt % product_count == product)
            add_waves(material, &projection, 0.8f, depth);
        c += projection.axis_count;
    }
}

static brdf_material *every_coordinate(int product_count) {
    brdf_material *material = new_material();
    for (int product = 0; product < product_count; product++)
        add_product(material, product, product_count);
    memcpy(material->offset, (float[3]){-0.001f, 0.05f, -0.0005f}, sizeof material->offset);
    return material;
}

void save_every_coordinate(void) {
    save(every_coordinate(1), "every");
}

void save_turned(void) {
    brdf_material *material = every_coordinate(2);
    material->turn = 0.6f;
    save(material, "turned");
}

void save_lopsided_classic(void) {
    brdf_material *material = new_material();
    add_waves(material, &(brdf_projection){2, {{BRDF_COORDINATE_X, 32, 0}, {BRDF_COORDINATE_Y, 30, 0}}, 0},
              0.5f, 0.3f);
    add_waves(material, &(brdf_projection){2, {{BRDF_COORDINATE_HX, 61, 0}, {BRDF_COORDINATE_HY, 64, 0}}, 0},
              1, 0.3f);
    material->turn = -2;
    save(material, "lopsided");
}

void save_rippled(void) {
    brdf_material *material = new_material();
    add_waves(material,
              &(brdf_projection){2, {{BRDF_COORDINATE_HALF, 32, 0}, {BRDF_COORDINATE_AZIMUTH, 16, 0}}, 0}, 1,
              0.3f);
    save(material, "rippled");
}

void write_pairs(void) {
    static const vec3 edges[EDGE_PAIRS][2] = {{{0, 0, 1}, {0, 0, 1}},
                                              {{0.6f, 0, 0.8f}, {0.6f, 0, 0.8f}},
                                              {{0.6f, 0, 0.8f}, {-0.6f, 0, 0.8f}},
                                              {{1, 0, 1e-4f}, {0, 1, 1e-4f}},
                                              {{1, 0, 0}, {-1, 0, 0}},
                                              {{0, 0.6f, -0.8f}, {0, 0, 1}},
                                              {{0, 0, 1}, {0.6f, 0, -0.8f}},
                                              {{1, 0, 1e-20f}, {0, 0.6f, 0.8f}}};
    static vec3 pairs[PAIR_COUNT][2];
    brdf_buffer text = {0};
    memcpy(pairs, edges, sizeof edges);
    for (size_t k = 0; k < PAIR_COUNT; k++) {
        if (k >= EDGE_PAIRS)
            pair_weights[k] = brdf_direction_pair(BRDF_PAIRS_TO_JUDGE, k, &pairs[k][0], &pairs[k][1]);
        for (size_t side = 0; side < 2; side++) {
            vec3 w = pairs[k][side] = vec3_scale(pairs[k][side], k % 3 == side ? 4 : 1);
            brdf_buffer_print(&text, "%.9g %.9g %.9g%c", (double)w.x, (double)w.y, (double)w.z,
                              side ? '\n' : ' ');
        }
    }
    write_bytes("pairs.f32", pairs, sizeof pairs);
    write_bytes("pairs.txt", text.bytes, text.size);
    brdf_buffer_release(&text);
}

static double compare_values(const char *source, bool weighted) {
    size_t size;
    float *values = (float *)read_bytes("values.f32", &size);
    REQUIRE(size == sizeof(float[PAIR_COUNT][3]));
    command_result eval = run_command("brdf-factorize eval '%s' <pairs.txt", source);
    CHECK(eval.status == 0, "%s", eval.err);
    double squares = 0, weights = 0;
    for (size_t k = 0; k < size / sizeof *values; k++) {
        char *end;
        float expected = strtof(eval.out, &end);
        REQUIRE(end != eval.out && isfinite(values[k]) && values[k] >= 0);
        eval.out = end;
        double weight = weighted ? pair_weights[k / 3] : 1;
        squares += weight * pow(brdf_log_ratio(values[k], expected, BRDF_USUAL_FLOOR), 2);
        weights += weight;
    }
    free(values);
    return sqrt(squares / weights);
}

double error_against_eval(const char *source) {
    return compare_values(source, false);
}

double weighted_error_against_eval(const char *source) {
    return compare_values(source, true);
}
