#include "render/pipeline/view.h"

/* Of the distance to the target. Depth is kept as 1 / z in floating point, so a close plane costs nothing. */
#define NEAR_SHARE 1e-5

/* In double: a camera far from the origin loses no more than one rounding. */
typedef struct viewpoint {
    double axes[3][3], eye[3];
} viewpoint;

static double dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void cross(const double a[3], const double b[3], double out[3]) {
    for (int k = 0; k < 3; k++)
        out[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
}

/* Returns the length that it had. */
static double normalize(double v[3]) {
    double length = sqrt(dot(v, v));
    for (int k = 0; k < 3; k++)
        v[k] /= length;
    return length;
}

static vec3 to_view(const viewpoint *from, vec3 v, bool is_point) {
    const double offset[3] = {v.x - is_point * from->eye[0], v.y - is_point * from->eye[1],
                              v.z - is_point * from->eye[2]};
    return (vec3){(float)dot(from->axes[0], offset), (float)dot(from->axes[1], offset),
                  (float)dot(from->axes[2], offset)};
}

/* Normals go by the inverse transpose, which is the matrix of cofactors over the determinant. */
static void place_instance(const viewpoint *from, brdf_instance *instance) {
    const brdf_object *object = instance->object;
    const float(*m)[4] = object->transform;
    double rows[3][3], cofactors[3][3], size = 0, cofactor_size = 0;
    for (int c = 0; c < 4; c++) {
        float column[3];
        vec3_store(column, to_view(from, (vec3){m[0][c], m[1][c], m[2][c]}, c == 3));
        for (int r = 0; r < 3; r++) {
            instance->to_view[r][c] = column[r];
            if (c < 3)
                rows[r][c] = column[r];
        }
    }
    float axis[3];
    for (int r = 0; r < 3; r++) {
        cross(rows[(r + 1) % 3], rows[(r + 2) % 3], cofactors[r]);
        size += dot(rows[r], rows[r]);
        cofactor_size += dot(cofactors[r], cofactors[r]);
        axis[r] = vec3_dot(vec3_load(instance->to_view[r]), object->tangent_axis);
    }
    instance->orientation = dot(rows[0], cofactors[0]) < 0 ? -1 : 1;
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 3; c++) {
            instance->normal_to_view[r][c] =
                (float)(cofactors[r][c] * instance->orientation / sqrt(cofactor_size));
            instance->tangent_to_view[r][c] = (float)(rows[r][c] / sqrt(size));
        }
    instance->tangent_axis = vec3_unit(vec3_load(axis));
    float angle = object->tangent_angle + (object->material ? object->material->turn : 0);
    instance->tangent_cosine = cosf(angle);
    instance->tangent_sine = sinf(angle);
}

void brdf_aim_view(const brdf_scene *scene, const brdf_film *film, const brdf_camera *camera, brdf_view *view,
                   brdf_stage *stage) {
    viewpoint from = {.eye = {camera->eye.x, camera->eye.y, camera->eye.z}};
    const double up[3] = {camera->up.x, camera->up.y, camera->up.z},
                 target[3] = {camera->target.x, camera->target.y, camera->target.z};
    for (int k = 0; k < 3; k++)
        from.axes[2][k] = target[k] - from.eye[k];
    double distance = normalize(from.axes[2]);
    cross(from.axes[2], up, from.axes[0]);
    normalize(from.axes[0]);
    cross(from.axes[2], from.axes[0], from.axes[1]);
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 4; c++)
            view->to_world[r][c] = (float)(c < 3 ? from.axes[c][r] : from.eye[r]);

    double focal = 0.5 * film->height / tan(0.5 * camera->fov);
    view->lens =
        (brdf_lens){(float)focal, 0.5f * (float)(film->width - 1), 0.5f * (float)(film->height - 1),
                    (float)(NEAR_SHARE * distance), (float)((fmax(film->width, film->height) + 2) / focal)};
    for (size_t k = 0; k < scene->light_count; k++) {
        const brdf_light *light = &scene->lights[k];
        view->lights[k] =
            (brdf_view_light){.source = light, .vector = to_view(&from, light->vector, !light->directional)};
        for (int c = 0; c < 3; c++)
            view->lights[k].power[c] = light->power[c] * exp2f(film->exposure);
    }
    for (size_t k = 0; k < stage->emitter_count; k++) {
        const brdf_emitter *emitter = &stage->emitters[k];
        view->emitters[k] = (brdf_view_emitter){emitter,
                                                &stage->silhouettes[k],
                                                stage->maps[k].emitter ? &stage->maps[k] : NULL,
                                                to_view(&from, emitter->centre, !emitter->directional),
                                                {to_view(&from, vec3_scale(emitter->sides[0], 0.5f), false),
                                                 to_view(&from, vec3_scale(emitter->sides[1], 0.5f), false)}};
        for (size_t j = emitter->first_light;
             emitter->is_soft && j < emitter->first_light + emitter->light_count; j++)
            view->lights[j].blend = brdf_blend_cells(emitter, &scene->lights[j]);
    }
    for (size_t k = 0; k < stage->instance_count; k++)
        place_instance(&from, &stage->instances[k]);
}
