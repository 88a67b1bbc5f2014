/* usage: bench_svd SOURCE...
 * The method that homomorphic factorization replaces: a sum of products from the truncated SVD of a dense
 * table (Kautz and McCool 1999), over (wi, wo) and over half and difference vectors, beside our own fits. */
#include "common/error.h"
#include "common/memory.h"
#include "common/path.h"
#include "factorize/analysis/measures.h"
#include "factorize/analysis/pairs.h"
#include "factorize/source/source.h"
#include "material/material.h"

#include <lapacke.h>
#include <stdio.h>

enum { SIDE = 32, NODES = SIDE * SIDE, PAIRS = 40000, TERM_BYTES = 2 * NODES * BRDF_TEXEL_BYTES };

typedef struct separation {
    bool about_half; /* the table is over (h, d) in place of (wi, wo) */
    int rank;
    float left[3][NODES][NODES], right[3][NODES][NODES], strengths[3][NODES]; /* [channel][term][node] */
} separation;

/* Rotates +z to `h`, by the shortest way, or back. */
static vec3 tilt(vec3 w, vec3 h, bool back) {
    vec3 axis = back ? (vec3){h.y, -h.x, 0} : (vec3){-h.y, h.x, 0}, once = vec3_cross(axis, w);
    return vec3_add(vec3_add(w, once), vec3_scale(vec3_cross(axis, once), 1 / (1 + h.z)));
}

/* A node of the parabolic map; those outside its disc repeat the rim. */
static vec3 node_direction(int node) {
    const int column = node % SIDE, row = node / SIDE;
    float x = 2 * (float)column / (SIDE - 1) - 1, y = 2 * (float)row / (SIDE - 1) - 1;
    float inward = min_float(0.97f / sqrtf(x * x + y * y), 1);
    x *= inward;
    y *= inward;
    return vec3_unit((vec3){2 * x, 2 * y, 1 - x * x - y * y});
}

static vec3 lifted(vec3 w) {
    return vec3_unit((vec3){w.x, w.y, max_float(w.z, 0.03f)});
}

/* Rows and columns are weighted by their cosines, or every term would go to the peaks at the horizon. */
static bool separate(const brdf_source *source, separation *s) {
    static float tables[3][NODES][NODES], rows_of_right[NODES][NODES];
    for (int a = 0; a < NODES; a++)
        for (int b = 0; b < NODES; b++) {
            vec3 first = node_direction(a), second = node_direction(b);
            vec3 wi = s->about_half ? tilt(second, first, false) : first;
            float rgb[3];
            brdf_source_value(source, lifted(wi), lifted(s->about_half ? vec3_reflect(wi, first) : second),
                              rgb);
            for (int c = 0; c < 3; c++)
                tables[c][b][a] = rgb[c] * first.z * second.z;
        }
    for (int c = 0; c < 3; c++) {
        if (LAPACKE_sgesdd(LAPACK_COL_MAJOR, 'S', NODES, NODES, tables[c][0], NODES, s->strengths[c],
                           s->left[c][0], NODES, rows_of_right[0], NODES))
            return false;
        for (int term = 0; term < NODES; term++)
            for (int node = 0; node < NODES; node++) {
                s->left[c][term][node] /= node_direction(node).z;
                s->right[c][term][node] = rows_of_right[node][term] / node_direction(node).z;
            }
    }
    return true;
}

static float look_up(const float map[NODES], vec3 w) {
    float x = (0.5f + 0.5f * w.x / (1 + w.z)) * (SIDE - 1), y = (0.5f + 0.5f * w.y / (1 + w.z)) * (SIDE - 1);
    int column = (int)min_float(x, SIDE - 2), row = (int)min_float(y, SIDE - 2);
    const float *at = map + row * SIDE + column;
    return mix_float(mix_float(at[0], at[1], x - (float)column),
                     mix_float(at[SIDE], at[SIDE + 1], x - (float)column), y - (float)row);
}

static bool separated_value(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    const separation *s = context;
    vec3 h = vec3_unit(vec3_add(wi, wo));
    vec3 first = s->about_half ? h : wi, second = s->about_half ? tilt(wi, h, true) : wo;
    for (int c = 0; c < 3; c++) {
        rgb[c] = 0;
        for (int term = 0; term < s->rank; term++)
            rgb[c] +=
                s->strengths[c][term] * look_up(s->left[c][term], first) * look_up(s->right[c][term], second);
    }
    return true;
}

/* The relative error is the mean of |fit - true| / (true + floor); for the log-RMS, negative values count as
 * 0. */
static void print_row(const brdf_source *source, const char *method, size_t bytes, brdf_evaluator fit) {
    double relative = 0, squares = 0, negative = 0, total = 0;
    for (size_t k = 0; k < PAIRS; k++) {
        vec3 wi, wo;
        float fitted[3], truth[3];
        double weight = brdf_direction_pair(BRDF_PAIRS_TO_JUDGE, k, &wi, &wo);
        if (!brdf_source_value(source, wi, wo, truth) || !fit.value(fit.context, wi, wo, fitted))
            continue;
        for (int c = 0; c < 3; c++, total += weight) {
            relative += weight * fabsf(fitted[c] - truth[c]) / (truth[c] + BRDF_USUAL_FLOOR);
            squares += weight * pow(brdf_log_ratio(max_float(fitted[c], 0), truth[c], BRDF_USUAL_FLOOR), 2);
            negative += fitted[c] < 0 ? weight : 0;
        }
    }
    printf("| %s | %s | %zu | %.2f%% | %.4f | %.1f%% |\n",
           source->path ? brdf_path_name(source->path) : source->name, method, bytes, 100 * relative / total,
           sqrt(squares / total), 100 * negative / total);
}

static bool compare_methods(const brdf_source *source, brdf_error *error) {
    static const char *const layouts[] = {"classic", "compact", "fine"};
    static const int ranks[] = {3, 30, NODES}; /* all the terms give the table itself */
    static separation s;
    for (int about_half = 0; about_half < 2; about_half++) {
        s.about_half = about_half;
        if (!separate(source, &s))
            return BRDF_BAD_INPUT(error, source->name, 0, "the SVD did not converge");
        for (size_t k = 0; k < BRDF_COUNT(ranks); k++) {
            char method[64];
            s.rank = ranks[k];
            snprintf(method, sizeof method, "SVD over %s, %d terms", about_half ? "(h, d)" : "(wi, wo)",
                     s.rank);
            print_row(source, method, (size_t)s.rank * TERM_BYTES, (brdf_evaluator){separated_value, &s});
        }
    }
    for (size_t k = 0; k < BRDF_COUNT(layouts); k++) {
        const brdf_fit_options options = {.size = sizeof options, .layout = layouts[k]};
        brdf_material *material = brdf_fit(source, &options, error);
        if (!material)
            return false;
        print_row(source, layouts[k], brdf_material_bytes(material), brdf_material_evaluator(material));
        brdf_material_free(material);
    }
    return true;
}

int main(int argc, char **argv) {
    puts("| source | method | bytes | relative error | log-RMS | negative values "
         "|\n|---|---|---|---|---|---|");
    for (int k = 1; k < argc; k++) {
        brdf_error error;
        char message[2048];
        brdf_source *source = brdf_source_open(argv[k], NULL, &error);
        bool done = source && compare_methods(source, &error);
        brdf_source_free(source);
        if (!done) {
            fprintf(stderr, "%s\n", brdf_error_text(&error, message, sizeof message));
            return 1;
        }
    }
    return 0;
}
