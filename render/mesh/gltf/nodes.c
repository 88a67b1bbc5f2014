/* The scene's tree of nodes. It is walked twice: to count the copies of each mesh, so that the limits are
 * checked before any shape is read, and then to place them. */
#include "render/mesh/gltf/placing.h"

enum { MAX_DEPTH = 256, MAX_PLACED_PRIMITIVES = 4000000 };

/* One of the file's meshes. */
typedef struct shape {
    double copies;
    gltf_primitive *primitives; /* those that have triangles */
    size_t count;
} shape;

typedef struct walker {
    gltf_document *gltf;
    shape *shapes;
    bool is_placing;
} walker;

/* EXT_mesh_gpu_instancing: the poses of a mesh within its node. Without it there is one, at rest. */
typedef struct instances {
    gltf_accessor translations, rotations, scales;
    size_t count;
} instances;

static bool open_instances(gltf_document *gltf, const brdf_field *node, instances *all) {
    brdf_field extension = brdf_gltf_extension(node, GLTF_INSTANCING),
               attributes = brdf_field_member(&extension, "attributes");
    const struct {
        const char *name;
        size_t width;
        gltf_accessor *accessor;
    } lists[] = {
        {"TRANSLATION", 3, &all->translations}, {"ROTATION", 4, &all->rotations}, {"SCALE", 3, &all->scales}};
    bool is_counted = false;
    *all = (instances){.count = 1};
    for (size_t k = 0; attributes.value && k < BRDF_COUNT(lists); k++) {
        brdf_field reference = brdf_field_member(&attributes, lists[k].name);
        if (!reference.value)
            continue;
        if (!brdf_gltf_accessor(gltf, &reference, lists[k].width, lists[k].accessor))
            return false;
        if (is_counted && lists[k].accessor->count != all->count)
            return BRDF_FIELD_FAIL(&reference, "it has %zu elements for %zu instances",
                                   lists[k].accessor->count, all->count);
        all->count = lists[k].accessor->count;
        is_counted = true;
    }
    return true;
}

static gltf_transform instance_transform(const instances *all, size_t k, const gltf_transform *of_node) {
    gltf_pose pose = GLTF_REST_POSE;
    brdf_gltf_element(&all->translations, k, pose.translation);
    brdf_gltf_element(&all->rotations, k, pose.rotation);
    brdf_gltf_element(&all->scales, k, pose.scale);
    gltf_transform own = brdf_gltf_transform_of(&pose);
    return brdf_gltf_compose(of_node, &own);
}

static bool add_label(const walker *w, brdf_label_kind kind, brdf_slice name, size_t material) {
    brdf_mesh_content *content = w->gltf->content;
    return brdf_add_label(content, (brdf_label){kind, name, content->soup.triangle_count, material, false},
                          w->gltf->root.error);
}

static bool place_shape(const walker *w, const shape *own, const instances *all,
                        const gltf_transform *of_node) {
    for (size_t p = 0; p < own->count; p++) {
        const gltf_primitive *primitive = &own->primitives[p];
        if ((!p || primitive->material != primitive[-1].material) &&
            !add_label(w, BRDF_LABEL_MATERIAL, primitive->material_name, primitive->material))
            return false;
        for (size_t k = 0; k < all->count; k++) {
            gltf_transform transform = instance_transform(all, k, of_node);
            if (!brdf_gltf_place(w->gltf->content, primitive, &transform, w->gltf->root.error))
                return false;
        }
    }
    return true;
}

static bool visit_mesh(const walker *w, const brdf_field *node, const gltf_transform *transform) {
    brdf_field reference = brdf_field_member(node, "mesh"), mesh;
    instances all;
    size_t index;
    if (!brdf_gltf_follow(w->gltf, &reference, "meshes", &mesh, &index) ||
        !open_instances(w->gltf, node, &all))
        return false;
    shape *own = &w->shapes[index];
    if (!w->is_placing)
        own->copies += (double)all.count;
    return !own->count || (add_label(w, BRDF_LABEL_GROUP, brdf_gltf_name(node), 0) &&
                           add_label(w, BRDF_LABEL_OBJECT, brdf_gltf_name(&mesh), 0) &&
                           place_shape(w, own, &all, transform));
}

static bool read_transform(const brdf_field *node, const gltf_transform *parent, gltf_transform *placed) {
    gltf_pose pose = GLTF_REST_POSE;
    double columns[16];
    if (!brdf_gltf_numbers(node, "matrix", 16, columns) ||
        !brdf_gltf_numbers(node, "translation", 3, pose.translation) ||
        !brdf_gltf_numbers(node, "rotation", 4, pose.rotation) ||
        !brdf_gltf_numbers(node, "scale", 3, pose.scale))
        return false;
    gltf_transform own = brdf_gltf_transform_of(&pose);
    if (json_object_get(node->value, "matrix"))
        for (int k = 0; k < 12; k++)
            own.rows[k % 3][k / 3] = columns[k / 3 * 4 + k % 3];
    *placed = brdf_gltf_compose(parent, &own);
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth has been checked. */
static bool visit_nodes(const walker *w, const brdf_field *owner, const char *key,
                        const gltf_transform *transform) {
    brdf_field list = brdf_field_member(owner, key);
    for (size_t k = 0; k < json_array_size(list.value); k++) {
        brdf_field reference = brdf_field_item(&list, k), node;
        gltf_transform placed;
        if (!brdf_gltf_follow(w->gltf, &reference, "nodes", &node, NULL) ||
            !read_transform(&node, transform, &placed) ||
            (json_object_get(node.value, "mesh") && !visit_mesh(w, &node, &placed)) ||
            !visit_nodes(w, &node, "children", &placed))
            return false;
    }
    return true;
}

/* `parents` has, for each node, its parent's index + 1, or 0. */
static bool adopt(const gltf_document *gltf, const brdf_field *owner, const char *key, size_t parent,
                  size_t *parents) {
    brdf_field list = brdf_field_member(owner, key), node;
    size_t count = 0;
    if (!brdf_field_array(&list, SIZE_MAX, &count))
        return false;
    for (size_t k = 0, child; k < count; k++) {
        brdf_field reference = brdf_field_item(&list, k);
        if (!brdf_gltf_follow(gltf, &reference, "nodes", &node, &child))
            return false;
        if (parents[child])
            return BRDF_FIELD_FAIL(&node, "it has two places in the tree of nodes");
        parents[child] = parent + 1;
    }
    return true;
}

/* The scene counts as one more node, the last. */
static bool check_tree(const gltf_document *gltf) {
    brdf_field nodes = brdf_field_member(&gltf->root, "nodes");
    size_t count = json_array_size(nodes.value),
           *parents = brdf_allocate(count + 1, sizeof *parents, nodes.error);
    bool valid = parents;
    for (size_t k = 0; valid && k < count; k++) {
        brdf_field node = brdf_field_item(&nodes, k);
        valid = adopt(gltf, &node, "children", k, parents);
    }
    valid = valid && adopt(gltf, &gltf->scene, "nodes", count, parents);
    for (size_t k = 0; valid && k < count; k++)
        for (size_t above = parents[k], depth = 0; valid && above; above = parents[above - 1])
            valid =
                ++depth <= MAX_DEPTH ||
                BRDF_FIELD_FAIL(&nodes, "they form a loop, or are past the limit of %d levels", MAX_DEPTH);
    free(parents);
    return valid;
}

typedef bool primitive_step(gltf_document *gltf, const brdf_field *primitive, size_t triangles, shape *own,
                            gltf_room *room);

static bool count_primitive(gltf_document *gltf, const brdf_field *primitive, size_t triangles, shape *own,
                            gltf_room *room) {
    (void)primitive;
    room->triangles += own->copies * (double)triangles;
    room->primitives += own->copies;
    return room->primitives <= MAX_PLACED_PRIMITIVES ||
           BRDF_FIELD_FAIL(&gltf->root, "its nodes place primitives past the limit of %d times in all",
                           MAX_PLACED_PRIMITIVES);
}

static bool open_primitive(gltf_document *gltf, const brdf_field *primitive, size_t triangles, shape *own,
                           gltf_room *room) {
    (void)triangles;
    gltf_primitive *opened = &own->primitives[own->count++];
    if (!brdf_gltf_open_primitive(gltf, primitive, opened))
        return false;
    brdf_gltf_add_room(room, opened, own->copies);
    return true;
}

/* Takes the step with each primitive that is drawn. */
static bool survey_shapes(const walker *w, primitive_step *step, gltf_room *room) {
    brdf_field meshes = brdf_field_member(&w->gltf->root, "meshes");
    for (size_t m = 0; m < json_array_size(meshes.value); m++) {
        shape *own = &w->shapes[m];
        brdf_field mesh = brdf_field_item(&meshes, m), primitives = brdf_field_member(&mesh, "primitives");
        size_t count = own->copies > 0 ? json_array_size(primitives.value) : 0;
        if (count && !own->primitives &&
            !(own->primitives = brdf_allocate(count, sizeof *own->primitives, meshes.error)))
            return false;
        for (size_t k = 0, triangles; k < count; k++) {
            brdf_field primitive = brdf_field_item(&primitives, k);
            if (!brdf_gltf_count_triangles(w->gltf, &primitive, &triangles) ||
                (triangles && !step(w->gltf, &primitive, triangles, own, room)) ||
                !brdf_check_mesh_size(room->triangles, room->vertices, meshes.error))
                return false;
        }
    }
    return true;
}

bool brdf_gltf_read_scene(gltf_document *gltf) {
    static const gltf_transform world = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    size_t count = json_array_size(json_object_get(gltf->root.value, "meshes"));
    walker w = {gltf, brdf_allocate(count, sizeof *w.shapes, gltf->root.error), false};
    gltf_room declared = {0}, room = {0};
    bool read = w.shapes && check_tree(gltf) && visit_nodes(&w, &gltf->scene, "nodes", &world) &&
                survey_shapes(&w, count_primitive, &declared) && survey_shapes(&w, open_primitive, &room) &&
                brdf_gltf_allocate_soup(&room, &gltf->content->soup, gltf->root.error);
    w.is_placing = true;
    read = read && visit_nodes(&w, &gltf->scene, "nodes", &world);
    for (size_t k = 0; w.shapes && k < count; k++)
        free(w.shapes[k].primitives);
    free(w.shapes);
    return read;
}
