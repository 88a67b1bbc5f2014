/* The names that a scene can give materials to, in the order in which the file first uses them. */
#include "render/mesh/part_list.h"

#include "render/mesh/content.h"

enum { NAME_KINDS = BRDF_LABEL_OBJECT + 1 };

static const char *const kind_names[NAME_KINDS] = {"material", "group", "object"};

typedef struct extent {
    const char *name; /* a key of the index */
    brdf_label_kind kind;
    size_t triangles;
    float low[3], high[3];
} extent;

typedef struct part_list {
    json_t *index[NAME_KINDS]; /* from a name to its place in `parts` */
    extent *parts;
    size_t count, capacity;
} part_list;

static extent measure(const brdf_soup *soup, size_t first, size_t end) {
    extent run = {.triangles = end - first,
                  .low = {INFINITY, INFINITY, INFINITY},
                  .high = {-INFINITY, -INFINITY, -INFINITY}};
    for (size_t corner = 3 * first; corner < 3 * end; corner++) {
        float p[3];
        vec3_store(p, soup->positions[soup->corner_positions[corner]]);
        for (int k = 0; k < 3; k++) {
            run.low[k] = min_float(p[k], run.low[k]);
            run.high[k] = max_float(p[k], run.high[k]);
        }
    }
    return run;
}

static bool add_run(part_list *list, const brdf_label *label, extent run) {
    brdf_buffer name = {0};
    brdf_buffer_print(&name, "%.*s", (int)(label->text.end - label->text.at), label->text.at);
    json_t *index = list->index[label->kind];
    const json_t *known = name.failed || !list->parts ? NULL : json_object_get(index, name.bytes);
    bool added =
        known ||
        (!name.failed && brdf_reserve(&list->parts, &list->capacity, list->count + 1, sizeof run, NULL) &&
         !json_object_set_new_nocheck(index, name.bytes, json_integer((json_int_t)list->count)));
    if (known) {
        extent *part = &list->parts[json_integer_value(known)];
        part->triangles += run.triangles;
        for (int k = 0; k < 3; k++) {
            part->low[k] = min_float(run.low[k], part->low[k]);
            part->high[k] = max_float(run.high[k], part->high[k]);
        }
    } else if (added) {
        run.name = json_object_iter_key(json_object_iter_at(index, name.bytes));
        run.kind = label->kind;
        list->parts[list->count++] = run;
    }
    brdf_buffer_release(&name);
    return added;
}

static bool gather_parts(const brdf_mesh_content *content, part_list *list) {
    const brdf_label *current[NAME_KINDS] = {NULL};
    for (size_t k = 0; k < content->label_count; k++) {
        const brdf_label *label = &content->labels[k];
        if (label->kind <= BRDF_LABEL_OBJECT)
            current[label->kind] = label->text.at < label->text.end ? label : NULL;
        const extent run = measure(&content->soup, label->triangle, brdf_label_end(content, k));
        for (int kind = 0; run.triangles && kind < NAME_KINDS; kind++)
            if (current[kind] && !add_run(list, current[kind], run))
                return false;
    }
    return true;
}

/* Takes the reference to `object`, and gives it back with the extent in it, or NULL. */
static json_t *with_extent(json_t *object, const extent *e, const double origin[3]) {
    json_t *own = json_pack("{sI s[fff] s[fff]}", "triangles", (json_int_t)e->triangles, "low",
                            origin[0] + e->low[0], origin[1] + e->low[1], origin[2] + e->low[2], "high",
                            origin[0] + e->high[0], origin[1] + e->high[1], origin[2] + e->high[2]);
    if (!json_object_update_new(object, own))
        return object;
    json_decref(object);
    return NULL;
}

static json_t *describe(const brdf_mesh_content *content, const part_list *list) {
    const extent whole = measure(&content->soup, 0, content->soup.triangle_count);
    json_t *mesh = with_extent(json_object(), &whole, content->origin), *parts = json_array();
    bool listed = !json_object_set_new(mesh, "parts", parts);
    for (size_t k = 0; listed && k < list->count; k++) {
        const extent *part = &list->parts[k];
        json_t *named =
            json_pack("{so ss}", "name", brdf_json_text(part->name), "kind", kind_names[part->kind]);
        listed = !json_array_append_new(parts, with_extent(named, part, content->origin));
    }
    if (!listed)
        json_decref(mesh);
    return listed ? mesh : NULL;
}

json_t *brdf_list_parts(const brdf_file *file, brdf_error *error) {
    const brdf_mesh_options options = {.crease = BRDF_CREASE_FROM_FILE, .open_files = true};
    brdf_mesh_content content = {0};
    part_list list = {.index = {json_object(), json_object(), json_object()}};
    bool is_read = brdf_read_mesh_content(file, &options, &content, error) &&
                   (content.soup.triangle_count || BRDF_BAD_INPUT(error, NULL, 0, "it has no triangles"));
    json_t *mesh = is_read && gather_parts(&content, &list) ? describe(&content, &list) : NULL;
    if (is_read && !mesh)
        brdf_set_memory_error(error);
    if (!mesh)
        brdf_blame_file(error, file->name);
    for (int kind = 0; kind < NAME_KINDS; kind++)
        json_decref(list.index[kind]);
    free(list.parts);
    brdf_mesh_content_release(&content);
    return mesh;
}
