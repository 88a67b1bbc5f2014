/* Fits a function of your own, with progress that Ctrl-C cancels, and renders the result. */
#include <brdf.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>

static volatile sig_atomic_t interrupted;

static void interrupt(int number) {
    interrupted = number;
}

/* Red paint under a Phong highlight. */
static bool phong(void *user, const float wi[3], const float wo[3], float rgb[3]) {
    const float diffuse[3] = {0.16f, 0.02f, 0.01f}, exponent = *(const float *)user;
    float mirror_cosine = wi[2] * wo[2] - wi[0] * wo[0] - wi[1] * wo[1];
    for (int c = 0; c < 3; c++)
        rgb[c] = diffuse[c] + powf(fmaxf(mirror_cosine, 0), exponent);
    return true;
}

static bool show_progress(void *user, double fraction, const char *stage) {
    fprintf(user, "\r%3.0f%% %-40s%s", 100 * fraction, stage, fraction < 1 ? "" : "\n");
    return !interrupted;
}

int main(void) {
    signal(SIGINT, interrupt);
    float exponent = 40;
    brdf_fit_options fit = {.size = sizeof fit, .progress = show_progress, .user = stderr};
    brdf_render_options render = {.size = sizeof render, .width = 512, .height = 512};
    brdf_error error;
    brdf_source *source = brdf_source_from_function(phong, &exponent, NULL, &error);
    brdf_material *material = source ? brdf_fit(source, &fit, &error) : NULL;
    brdf_scene *scene = material ? brdf_scene_from_material(material, &error) : NULL;
    brdf_image *image = scene ? brdf_render(scene, &render, &error) : NULL;
    bool saved = image && brdf_image_save(image, "phong.png", &error);
    if (saved) {
        const float up[3] = {0, 0, 1};
        float rgb[3];
        brdf_material_eval(material, 1, up, up, rgb);
        printf("f at the normal: %.3f %.3f %.3f\n", rgb[0], rgb[1], rgb[2]);
    } else {
        char message[sizeof error];
        fprintf(stderr, "%s\n", brdf_error_text(&error, message, sizeof message));
    }
    brdf_image_free(image);
    brdf_scene_free(scene);
    brdf_material_free(material);
    brdf_source_free(source);
    return !saved;
}
