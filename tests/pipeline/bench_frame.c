/* usage: bench_frame [SOURCE...]
 * Times a 1920 x 1080 frame of fifteen spheres under four point lights: by stage, kernel, thread count, size,
 * feature, and with each source's `fine` material. Prints Markdown tables. */
#include "tests/pipeline/timing.h"

#include "common/path.h"

#include <stdio.h>

enum { WIDTH = 1920, HEIGHT = 1080, COARSE = 32 };

static void print_stages(const brdf_material *classic) {
    static const int columns[] = {COARSE, 80, 256};
    puts("| kernel | triangles | frame, ms | geometry | visibility | shading | one thread, ms | speed-up | "
         "MB |\n|---|---|---|---|---|---|---|---|---|");
    FOR_EACH_KERNEL(kernel) {
        for (size_t k = 0; k < (kernel == available_kernels() && kernel[1] ? 1 : BRDF_COUNT(columns)); k++) {
            fixture *f = create_sphere_grid(WIDTH, HEIGHT, columns[k], classic);
            frame_timing t[] = {{.scene = f, .options.kernel = (*kernel)->name},
                                {.scene = f, .options = {.kernel = (*kernel)->name, .threads = 1}}};
            time_frames(t, BRDF_COUNT(t));
            const brdf_frame_statistics *s = &t[0].stages;
            printf("| %s | %zu | %.1f | %.2f | %.2f | %.1f | %.1f | %.2f on %d | %.0f |\n", s->kernel,
                   s->triangles, t[0].ms, s->geometry_ms, s->raster_ms, s->shading_ms, t[1].ms,
                   t[1].ms / t[0].ms, s->threads, t[0].megabytes);
            free_fixture(f);
        }
    }
}

/* Ends the life of `changed`. */
static void print_change(const char *what, const fixture *plain, fixture *changed, const char *kernel) {
    frame_timing t[] = {{.scene = plain, .options.kernel = kernel},
                        {.scene = changed, .options.kernel = kernel}};
    time_frames(t, BRDF_COUNT(t));
    printf("| %s | %s | %.1f | %.2f | %.2f |\n", what, t[1].stages.kernel, t[1].ms, t[1].ms / t[0].ms,
           t[1].megabytes / t[0].megabytes);
    free_fixture(changed);
}

static void print_growth(const brdf_material *classic) {
    fixture *plain = create_sphere_grid(WIDTH, HEIGHT, COARSE, classic),
            *dense = create_sphere_grid(WIDTH, HEIGHT, 256, classic);
    print_change("10 x the pixels", plain, create_sphere_grid(6072, 3415, COARSE, classic), NULL);
    print_change("10 x 983,040 triangles", dense, create_sphere_grid(WIDTH, HEIGHT, 810, classic), NULL);
    free_fixture(plain);
    free_fixture(dense);
}

static void print_features(const fixture *plain, const brdf_material *classic) {
    enum { SAMPLES, TEXTURE, NORMAL_MAP, SHADOWS, FEATURES };
    static const char *const names[] = {"4 samples", "a texture", "a normal map",
                                        "shadows from all four lights"};
    for (int feature = 0; feature < FEATURES; feature++) {
        fixture *f = create_sphere_grid(WIDTH, HEIGHT, COARSE, classic);
        const brdf_texture *texture = feature == TEXTURE ? make_texture(f, 1024, wavy_colour) : NULL;
        const brdf_texture *normal_map = feature == NORMAL_MAP ? make_texture(f, 1024, wavy_normal) : NULL;
        f->scene.film.samples = feature == SAMPLES ? 4 : 1;
        for (size_t k = 0; k < f->scene.object_count; k++) {
            f->objects[k].texture = texture;
            f->objects[k].normal_map = normal_map;
        }
        for (size_t k = 0; k < f->scene.light_count; k++)
            f->lights[k].shadows = feature == SHADOWS;
        print_change(names[feature], plain, f, NULL);
    }
}

static void print_fine(const fixture *plain, const char *source) {
    brdf_material *fine = fit_or_exit(source, "fine");
    char what[256];
    snprintf(what, sizeof what, "`fine`, %d maps: %s", fine->map_count,
             brdf_path_exists(source) ? brdf_path_name(source) : source);
    FOR_EACH_KERNEL(kernel) {
        if (kernel > available_kernels() || !kernel[1])
            print_change(what, plain, create_sphere_grid(WIDTH, HEIGHT, COARSE, fine), (*kernel)->name);
    }
    brdf_material_free(fine);
}

int main(int argc, char **argv) {
    brdf_material *classic = fit_or_exit(BENCHMARK_SOURCE, "classic");
    fixture *plain = create_sphere_grid(WIDTH, HEIGHT, COARSE, classic);
    print_stages(classic);
    puts("\n| change | kernel | frame, ms | times the time | times the memory |\n|---|---|---|---|---|");
    print_growth(classic);
    print_features(plain, classic);
    print_fine(plain, BENCHMARK_SOURCE);
    for (int k = 1; k < argc; k++)
        print_fine(plain, argv[k]);
    free_fixture(plain);
    brdf_material_free(classic);
    return 0;
}
