/* Turns runs into spans, LANES at a time: works out every attribute at both ends of each. */
#include "render/pipeline/kernel/triangles.h"

/* Shadow rays start this far off the surface, for the size of the coordinates that rounding acts on. */
#define SHADOW_CLEARANCE 1e-6f

typedef struct span_ends {
    int index; /* of the first lane's span */
    weights first, last;
} span_ends;

LANE_FUNCTION void store_ends(float *first, float *change, const span_ends *ends, vf a, vf b, vf c) {
    v_store(first + ends->index, blend(a, b, c, ends->first));
    v_store(change + ends->index, (ends->last.second - ends->first.second) * (b - a) +
                                      (ends->last.third - ends->first.third) * (c - a));
}

LANE_FUNCTION void store_vector_ends(brdf_span_vector *out, const span_ends *ends, const v3 corners[3]) {
    store_ends(out->first[0], out->change[0], ends, corners[0].x, corners[1].x, corners[2].x);
    store_ends(out->first[1], out->change[1], ends, corners[0].y, corners[1].y, corners[2].y);
    store_ends(out->first[2], out->change[2], ends, corners[0].z, corners[1].z, corners[2].z);
}

LANE_FUNCTION void store_corners(brdf_per_span out[3][3], int index, const v3 corners[3]) {
    for (int k = 0; k < 3; k++) {
        v_store(out[k][0] + index, corners[k].x);
        v_store(out[k][1] + index, corners[k].y);
        v_store(out[k][2] + index, corners[k].z);
    }
}

/* Turns the normals to the eye's side of the triangle, and returns -1 where that flipped them, else 1. */
LANE_FUNCTION vf load_facing_normals(const brdf_instance *instance, const uint32_t *indices,
                                     const triangle_planes *planes, v3 normals[3]) {
    UNROLLED
    for (int k = 0; k < 3; k++)
        normals[k] =
            v3_turn(instance->normal_to_view, load_corner(instance->mesh->normals, indices, k, NULL));
    vf outward = v3_dot(v3_add(v3_add(normals[0], normals[1]), normals[2]), planes->normal);
    vf facing = v_select(v_positive(v_select(v_negative(planes->distance), -outward, outward)), v_splat(-1),
                         v_splat(1));
    UNROLLED
    for (int k = 0; k < 3; k++)
        normals[k] = v3_scale(normals[k], facing * v3_inverse_length(normals[k]));
    return facing;
}

/* axis x n is linear in n, so interpolating it from the corners gives axis x n at every pixel. A normal map
 * needs dP/du. */
LANE_FUNCTION void store_tangents(workspace *work, const brdf_instance *instance, const uint32_t *indices,
                                  const span_ends *ends, const v3 normals[3]) {
    v3 tangents[3];
    bool from_axis = instance->object->use_tangent_axis && !instance->object->normal_map;
    UNROLLED
    for (int k = 0; k < 3; k++)
        tangents[k] = from_axis ? v3_cross(v3_splat(instance->tangent_axis), normals[k])
                                : v3_turn(instance->tangent_to_view,
                                          load_corner(instance->mesh->tangents, indices, k, NULL));
    store_vector_ends(&work->details.tangent, ends, tangents);
}

static void store_texture_mapping(workspace *work, const brdf_instance *instance, const uint32_t *indices,
                                  span_ends ends) {
    span_details *details = &work->details;
    const int count = instance->mesh->second_uvs ? 4 : 2;
    vf uv[4][3], handedness[3];
    v3 corners[3];
    load_view_corners(instance, indices, corners);
    for (int k = 0; k < 3; k++) {
        load_corner(instance->mesh->positions, indices, k, &handedness[k]);
        load_corner(instance->mesh->normals, indices, k, &uv[0][k]);
        load_corner(instance->mesh->tangents, indices, k, &uv[1][k]);
        if (count == 4) {
            v3 second = load_corner(instance->mesh->second_uvs, indices, k, NULL);
            uv[2][k] = second.x;
            uv[3][k] = second.y;
        }
    }
    triangle_planes planes = find_planes(corners);
    vf scale = 1.0f / (planes.distance * work->lens.focal);
    for (int c = 0; c < count; c++) {
        store_ends(details->uv_first[c], details->uv_change[c], &ends, uv[c][0], uv[c][1], uv[c][2]);
        v3 gradient = v3_add_scaled(
            v3_add_scaled(v3_scale(planes.normal, uv[c][0]), planes.second, uv[c][1] - uv[c][0]),
            planes.third, uv[c][2] - uv[c][0]);
        v_store(details->per_column[c] + ends.index, gradient.x * scale);
        v_store(details->per_row[c] + ends.index, gradient.y * scale);
    }
    v_store(details->per_column[OF_NEARNESS] + ends.index, planes.normal.x * scale);
    v_store(details->per_row[OF_NEARNESS] + ends.index, planes.normal.y * scale);
    vf side = v_splat(instance->orientation);
    v_store(details->handedness + ends.index,
            v_select(v_negative(handedness[0] + handedness[1] + handedness[2]), -side, side));
}

static void store_colours(workspace *work, const brdf_instance *instance, const uint32_t *indices,
                          span_ends ends) {
    vf colours[3][4];
    for (int k = 0; k < 3; k++)
        v_load_rows(instance->mesh->colours, sizeof(brdf_row), indices + k, 3, colours[k]);
    for (int c = 0; c < 4; c++)
        store_ends(work->details.colour_first[c], work->details.colour_change[c], &ends, colours[0][c],
                   colours[1][c], colours[2][c]);
}

/* How far below the corners' tangent planes a point of the flat triangle lies (Hanika 2021). */
static vf find_bulge(const v3 corners[3], const v3 normals[3], weights at) {
    v3 point = v3_add_scaled(v3_scale(v3_sub(corners[1], corners[0]), at.second),
                             v3_sub(corners[2], corners[0]), at.third);
    vf below[3];
    for (int k = 0; k < 3; k++)
        below[k] = v_max(v3_dot(v3_sub(v3_sub(corners[k], corners[0]), point), normals[k]), v_splat(0));
    return blend(below[0], below[1], below[2], at);
}

/* Origins come straight from the mesh, as the occluders do, so the camera adds no rounding to them. The
 * clearance counts only the rounding across the triangle: a level floor needs little, however wide it is. */
static void store_shadow_origins(workspace *work, const brdf_instance *instance, const uint32_t *indices,
                                 span_ends ends) {
    v3 corners[3], normals[3], world[3], size = v3_splat((vec3){0, 0, 0});
    load_view_corners(instance, indices, corners);
    triangle_planes planes = find_planes(corners);
    load_facing_normals(instance, indices, &planes, normals);
    for (int k = 0; k < 3; k++) {
        world[k] = v3_transform(instance->object->transform,
                                load_corner(instance->mesh->positions, indices, k, NULL));
        size = v3_add(size, v3_abs(world[k]));
    }
    v3 across = v3_unit(v3_cross(v3_unit(v3_sub(world[1], world[0])), v3_unit(v3_sub(world[2], world[0]))));
    vf depth =
        v_min(v_load(work->spans.first_depth + ends.index), v_load(work->spans.last_depth + ends.index));
    vf clearance = SHADOW_CLEARANCE * (v3_dot(v3_abs(across), size) + depth);
    const v3 face = v3_scale(across, v_select(v_negative(planes.distance), v_splat(1), v_splat(-1)));
    for (int k = 0; k < 3; k++)
        world[k] = v3_add_scaled(world[k], face, clearance);
    v_store(work->details.face[0] + ends.index, face.x);
    v_store(work->details.face[1] + ends.index, face.y);
    v_store(work->details.face[2] + ends.index, face.z);
    store_vector_ends(&work->details.origin, &ends, world);

    weights halfway = {0.5f * (ends.first.second + ends.last.second),
                       0.5f * (ends.first.third + ends.last.third)};
    vf first = find_bulge(corners, normals, ends.first), middle = find_bulge(corners, normals, halfway),
       last = find_bulge(corners, normals, ends.last);
    v_store(work->details.bulge[0] + ends.index, first);
    v_store(work->details.bulge[1] + ends.index, 4.0f * middle - 3.0f * first - last);
    v_store(work->details.bulge[2] + ends.index, 2.0f * (first + last) - 4.0f * middle);
}

static void set_up_lanes(workspace *work, const brdf_instance *instance, const uint32_t *indices, vu place,
                         int index, span_detail detail) {
    const brdf_frame *frame = work->frame;
    brdf_spans *spans = &work->spans;
    vf left = v_to_float(place & COLUMN_MASK), right = v_to_float(place >> COLUMN_BITS & COLUMN_MASK),
       row = v_to_float(place >> 2 * COLUMN_BITS);
    v_store(spans->steps + index, right - left);
    v_store(work->details.pixel + index, row * work->row_step + left * work->column_step);

    v3 corners[3], normals[3];
    load_view_corners(instance, indices, corners);
    triangle_planes planes = find_planes(corners);
    float per_pixel = 1 / work->lens.focal;
    vf y = (row + (float)work->top - work->lens.centre_y) * per_pixel;
    span_ends ends = {index, find_weights(&planes, (left - work->lens.centre_x) * per_pixel, y),
                      find_weights(&planes, (right - work->lens.centre_x) * per_pixel, y)};
    vf near = v_splat(work->lens.near);
    v_store(spans->first_depth + index,
            v_max(blend(corners[0].z, corners[1].z, corners[2].z, ends.first), near));
    v_store(spans->last_depth + index,
            v_max(blend(corners[0].z, corners[1].z, corners[2].z, ends.last), near));
    store_vector_ends(&spans->position, &ends, corners);
    if (frame->normals->needs_triangles)
        store_corners(spans->corner_positions, index, corners);

    v_store(work->details.facing + index, load_facing_normals(instance, indices, &planes, normals));
    store_vector_ends(&spans->normal, &ends, normals);
    if (frame->normals->needs_triangles)
        store_corners(spans->corner_normals, index, normals);
    if (detail == SPAN_SURVEY ? frame->stage.has_maps
                              : detail == SPAN_EVERYTHING && frame->stage.occluders.count)
        store_shadow_origins(work, instance, indices, ends);
    if (detail == SPAN_SURVEY && !instance->object->normal_map)
        return;
    store_tangents(work, instance, indices, &ends, normals);
    const brdf_object *object = instance->object;
    if (object->texture || object->normal_map || object->tangent_map ||
        (object->pbr && object->pbr->has_maps))
        store_texture_mapping(work, instance, indices, ends);
    if (object->pbr && object->pbr->factors.has_vertex_colours)
        store_colours(work, instance, indices, ends);
}

/* Takes runs until the batch is full, and tells each pixel its span. */
static void lay_out_pixels(brdf_spans *spans, const uint32_t *places, uint32_t available) {
    uint32_t count = 0, pixel = 0, limit = available < BRDF_BATCH_SPANS ? available : BRDF_BATCH_SPANS;
    for (; count < limit && pixel < BRDF_BATCH_PIXELS; count++) {
        uint32_t length = (places[count] >> COLUMN_BITS & COLUMN_MASK) - (places[count] & COLUMN_MASK) + 1;
        spans->start[count] = pixel;
        memset(spans->owners + pixel, (int)count, BRDF_OWNER_STRIDE);
        if (length > BRDF_OWNER_STRIDE)
            memset(spans->owners + pixel, (int)count, length);
        pixel += length;
    }
    memset(spans->owners + pixel, (int)count - 1, BRDF_MAX_LANES);
    spans->count = (int)count;
    spans->pixel_count = (int)pixel;
}

void KERNEL(set_up_spans)(workspace *work, const brdf_instance *instance, run_list runs, uint32_t count,
                          span_detail detail) {
    brdf_spans *spans = &work->spans;
    const brdf_chunk *chunks = work->frame->stage.chunks;
    lay_out_pixels(spans, runs.places, count);
    spans->focal = work->lens.focal;
    uint32_t indices[3 * BRDF_SPAN_ROOM];
    for (int k = 0; k < spans->count; k++) {
        uint32_t triangle = runs.triangles[k];
        memcpy(indices + 3 * k,
               chunks[triangle >> BRDF_CHUNK_BITS].triangles[triangle % BRDF_CHUNK_TRIANGLES],
               3 * sizeof *indices);
    }
    memset(indices + 3 * spans->count, 0, sizeof(corner_indices));
    if (work->frame->normals->needs_triangles)
        memcpy(spans->triangle, runs.triangles, (size_t)spans->count * sizeof *runs.triangles);
    for (int k = 0; k < spans->count; k += LANES)
        set_up_lanes(work, instance, indices + 3 * k, vu_load(runs.places + k), k, detail);
}
