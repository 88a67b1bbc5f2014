/* The hardware form of McCool, Ang and Ahmad (2001): f = scale p(wi) q(h) p(wo), where p and q are 8-bit
 * textures of the factors themselves, each channel scaled to reach 255. */
#include "common/json.h"
#include "common/png_codec.h"
#include "factorize/export/code.h"
#include "factorize/export/job.h"
#include "factorize/export/realtime/texture_file.h"

#include <string.h>

extern const char brdf_classic8_glsl[];

enum { CUBE_FACES = 6, LEAST_FACE_SIDE = 16, MOST_FACE_SIDE = 256, BYTE_MAX = 255, MOST_CLIPPED_STOPS = 12 };

/* The directions of each face's centre and of its s and t (OpenGL 3.3, table 3.21). */
static const struct face {
    const char *suffix;
    vec3 centre, s, t;
} faces[CUBE_FACES] = {
    {"_q_px.png", {1, 0, 0}, {0, 0, -1}, {0, -1, 0}}, {"_q_nx.png", {-1, 0, 0}, {0, 0, 1}, {0, -1, 0}},
    {"_q_py.png", {0, 1, 0}, {1, 0, 0}, {0, 0, 1}},   {"_q_ny.png", {0, -1, 0}, {1, 0, 0}, {0, 0, -1}},
    {"_q_pz.png", {0, 0, 1}, {1, 0, 0}, {0, -1, 0}},  {"_q_nz.png", {0, 0, -1}, {-1, 0, 0}, {0, -1, 0}},
};

typedef struct factor {
    const brdf_map *map;
    float turn; /* the material's, which the texture takes in, since the form has no arithmetic for it */
    brdf_texture texture;
    float peak[3], clip; /* 255 stands for the logarithm peak - clip */
} factor;

typedef struct classic8 {
    factor p, q;
    float scale[3];
} classic8;

static int texel_count(const brdf_texture *texture) {
    return texture->faces * texture->width * texture->height;
}

static const brdf_map *find_map(const brdf_material *material, const char *projection) {
    for (int m = 0; m < material->map_count; m++) {
        char name[BRDF_PROJECTION_NAME_SIZE];
        brdf_projection_name(&material->maps[m].projection, name);
        if (!strcmp(name, projection))
            return &material->maps[m];
    }
    return NULL;
}

/* A texel's place on the parabolic map. Under the horizon, a cube map repeats the horizon. */
static void find_place(const brdf_texture *texture, int index, float *x, float *y) {
    int column = index % texture->width, row = index / texture->width % texture->height;
    if (texture->faces == 1) {
        *x = 2 * (float)column / (float)(texture->width - 1) - 1;
        *y = 2 * (float)row / (float)(texture->height - 1) - 1;
        return;
    }
    const struct face *face = &faces[index / (texture->width * texture->height)];
    float s = (float)(2 * column + 1) / (float)texture->width - 1;
    float t = (float)(2 * row + 1) / (float)texture->height - 1;
    vec3 w = vec3_add(face->centre, vec3_add(vec3_scale(face->s, s), vec3_scale(face->t, t)));
    w = vec3_unit((vec3){w.x, w.y, max_float(w.z, 0)});
    *x = w.x / (1 + w.z);
    *y = w.y / (1 + w.z);
}

/* Returns whether the texel is above the horizon, or all but on it. */
static bool texel_logarithm(const factor *own, int index, float rgb[3]) {
    const brdf_map *map = own->map;
    const brdf_texture *texture = &own->texture;
    const brdf_axis *axes = map->projection.axes;
    float x, y;
    find_place(texture, index, &x, &y);
    rgb[0] = rgb[1] = rgb[2] = 0;
    vec3 at = turn_about_normal((vec3){x, y, 0}, cosf(own->turn), -sinf(own->turn));
    brdf_map_add_lookup(map, brdf_axis_position(&axes[0], at.x), brdf_axis_position(&axes[1], at.y), rgb);
    return hypotf(x, y) <= 1 + 1 / (float)(texture->width - 1);
}

/* The corners, which no direction reaches, do not count toward the peak. */
static bool start_factor(factor *own, brdf_error *error) {
    int count = texel_count(&own->texture);
    memcpy(own->peak, own->map->low, sizeof own->peak);
    for (int k = 0; k < count; k++) {
        float logarithm[3];
        if (texel_logarithm(own, k, logarithm))
            for (int c = 0; c < 3; c++)
                own->peak[c] = max_float(own->peak[c], logarithm[c]);
    }
    own->texture.rgba = brdf_allocate((size_t)count, 4, error);
    return own->texture.rgba != NULL;
}

static void quantize(classic8 *form, factor *own, float clip) {
    own->clip = clip;
    unsigned char *rgba = own->texture.rgba;
    for (int k = 0; k < texel_count(&own->texture); k++, rgba += 4) {
        float logarithm[3];
        texel_logarithm(own, k, logarithm);
        for (int c = 0; c < 3; c++)
            rgba[c] =
                (unsigned char)lrintf(BYTE_MAX * expf(min_float(logarithm[c] - own->peak[c] + clip, 0)));
        rgba[3] = BYTE_MAX;
    }
    for (int c = 0; c < 3; c++) {
        float white = 2 * (form->p.peak[c] - form->p.clip) + form->q.peak[c] - form->q.clip;
        form->scale[c] = expf(min_float(white, BRDF_MAX_LOGARITHM));
    }
}

/* Multiplies `rgb` by what a sampler with linear filtering returns for the unit direction `w`. */
static void multiply_by_sample(const brdf_texture *texture, vec3 w, float rgb[3]) {
    int width = texture->width, height = texture->height, face = 0;
    float x = (0.5f + 0.5f * w.x / (1 + w.z)) * (float)(width - 1);
    float y = (0.5f + 0.5f * w.y / (1 + w.z)) * (float)(height - 1);
    if (texture->faces == CUBE_FACES) {
        for (int k = 1; k < CUBE_FACES; k++)
            if (vec3_dot(w, faces[k].centre) > vec3_dot(w, faces[face].centre))
                face = k;
        float depth = vec3_dot(w, faces[face].centre);
        x = (0.5f + 0.5f * vec3_dot(w, faces[face].s) / depth) * (float)width - 0.5f;
        y = (0.5f + 0.5f * vec3_dot(w, faces[face].t) / depth) * (float)height - 0.5f;
    }
    x = clamp_float(x, 0, (float)(width - 1));
    y = clamp_float(y, 0, (float)(height - 1));
    int column = (int)min_float(x, (float)(width - 2)), row = (int)min_float(y, (float)(height - 2));
    const unsigned char *top = texture->rgba;
    top += 4 * ((face * height + row) * width + column);
    const unsigned char *bottom = top + 4 * width;
    float s = x - (float)column, t = y - (float)row;
    for (int c = 0; c < 3; c++)
        rgb[c] *=
            mix_float(mix_float(top[c], top[c + 4], s), mix_float(bottom[c], bottom[c + 4], s), t) / BYTE_MAX;
}

static bool classic8_value(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    const classic8 *form = context;
    for (int c = 0; c < 3; c++)
        rgb[c] = wi.z > 0 && wo.z > 0 ? form->scale[c] : 0;
    multiply_by_sample(&form->p.texture, wi, rgb);
    multiply_by_sample(&form->q.texture, vec3_unit(vec3_add(wi, wo)), rgb);
    multiply_by_sample(&form->p.texture, wo, rgb);
    return true;
}

/* With 255 at the peak of a sharp lobe, all the rest rounds to 0. So each peak is clipped by as many stops as
 * lower the log-RMS most without making the sphere worse. */
static void choose_clips(classic8 *form, const brdf_export_job *job) {
    brdf_evaluator rounded = {classic8_value, form}, material = brdf_material_evaluator(job->material);
    double least_error = brdf_log_rms(rounded, material, brdf_material_floor(job->material), job->pool);
    double least_psnr = brdf_sphere_psnr(rounded, material, job->pool);
    factor *const factors[] = {&form->q, &form->p};
    for (size_t k = 0; k < 2; k++) {
        float best = 0;
        for (int stops = 1; stops <= MOST_CLIPPED_STOPS; stops++) {
            quantize(form, factors[k], (float)(stops * M_LN2));
            double error = brdf_log_rms(rounded, material, brdf_material_floor(job->material), job->pool);
            if (error > 1.1 * least_error)
                break;
            if (error < 0.95 * least_error && brdf_sphere_psnr(rounded, material, job->pool) >= least_psnr) {
                least_error = error;
                best = factors[k]->clip;
            }
        }
        quantize(form, factors[k], best);
    }
}

static void add_png(brdf_export_job *job, const char *suffix, const brdf_texture *texture, int face) {
    const unsigned char *rgba = texture->rgba;
    brdf_png_encode(brdf_bundle_add(&job->bundle, suffix), rgba + 4 * face * texture->width * texture->height,
                    texture->width, texture->height, 4, 8);
}

static void add_files(brdf_export_job *job, const classic8 *form) {
    bool cube = form->q.texture.faces == CUBE_FACES;
    brdf_slots slots = {0};
    brdf_describe_origin(&slots, job->material, job->name, "//");
    brdf_print_floats(brdf_slot(&slots, "scale"), form->scale, 3);
    brdf_buffer_print(brdf_slot(&slots, "sampler"), cube ? "samplerCube" : "sampler2D");
    if (cube)
        brdf_buffer_print(brdf_slot(&slots, "q"), "textureLod(%s_q, wi + wo, 0.0).rgb", job->name);
    else
        brdf_buffer_print(brdf_slot(&slots, "q"), "%s_parabolic(%s_q, normalize(wi + wo))", job->name,
                          job->name);
    brdf_fill_template(brdf_bundle_add(&job->bundle, ".glsl"), brdf_classic8_glsl, &slots);
    brdf_ktx_encode(brdf_bundle_add(&job->bundle, "_p.ktx"), &form->p.texture);
    brdf_ktx_encode(brdf_bundle_add(&job->bundle, "_q.ktx"), &form->q.texture);
    add_png(job, "_p.png", &form->p.texture, 0);
    for (int face = 0; face < form->q.texture.faces; face++)
        add_png(job, cube ? faces[face].suffix : "_q.png", &form->q.texture, face);
    brdf_add_gl_loaders(&job->bundle);
}

static brdf_texture texture_for(const brdf_map *map, bool cube) {
    int width = map->projection.axes[0].size, height = map->projection.axes[1].size, side = LEAST_FACE_SIDE;
    while (side < MOST_FACE_SIDE && (side < width || side < height))
        side *= 2;
    return cube ? (brdf_texture){side, side, CUBE_FACES, 1, NULL} : (brdf_texture){width, height, 1, 1, NULL};
}

static bool export_classic(brdf_export_job *job, bool cube) {
    const brdf_material *material = job->material;
    const brdf_map *p = find_map(material, "p"), *q = find_map(material, "q");
    if (material->map_count != 2 || brdf_material_is_sum(material) || !p || !q ||
        vec3_length(vec3_load(material->offset)) > 0)
        return BRDF_BAD_INPUT(
            job->error, NULL, 0,
            "8-bit textures hold only p(wi) q(h) p(wo), and this material has other maps or an "
            "offset; fit it with --layout classic, or export it to glsl");
    classic8 form = {.p = {.map = p, .turn = material->turn, .texture = texture_for(p, false)},
                     .q = {.map = q, .turn = material->turn, .texture = texture_for(q, cube)}};
    bool made = start_factor(&form.p, job->error) && start_factor(&form.q, job->error);
    if (made) {
        quantize(&form, &form.p, 0);
        quantize(&form, &form.q, 0);
        choose_clips(&form, job);
        add_files(job, &form);
        made = brdf_export_note(job, "scale", brdf_json_triple(form.scale)) &&
               brdf_export_note_cost(job, (brdf_evaluator){classic8_value, &form});
    }
    free(form.p.texture.rgba);
    free(form.q.texture.rgba);
    return made;
}

bool brdf_export_textures8(brdf_export_job *job) {
    return export_classic(job, false);
}

bool brdf_export_cubemap(brdf_export_job *job) {
    return export_classic(job, true);
}
