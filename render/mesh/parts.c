/* From a file's labels to the parts of its mesh: one for each name asked for and each material in it. */
#include "render/mesh/content.h"

#include <string.h>

enum { NAME_KINDS = BRDF_LABEL_OBJECT + 1, NAME_SIZE = 256, NAMES_OFFERED = 200, LISTED_BYTES = 400 };

typedef struct name_search {
    const brdf_mesh_options *options;
    json_t *indices; /* of the names asked for */
    bool *found;
} name_search;

static size_t look_up(const name_search *search, brdf_slice name, size_t otherwise) {
    char key[NAME_SIZE];
    brdf_format(key, sizeof key, "%.*s", (int)(name.end - name.at), name.at);
    const json_t *index = json_object_get(search->indices, key);
    if (!index)
        return otherwise;
    search->found[json_integer_value(index)] = true;
    return (size_t)json_integer_value(index);
}

/* A name may hold spaces, and an OBJ's `g` may also list several; the last is the most specific. */
static size_t match_label(const name_search *search, const brdf_label *label) {
    size_t name = search->options->name_count;
    brdf_slice rest = label->text, word;
    while (label->is_list && brdf_slice_word(&rest, &word))
        name = look_up(search, word, name);
    return look_up(search, label->text, name);
}

static bool reject_name(const brdf_mesh_content *content, const char *name, brdf_error *error) {
    struct {
        const char *name;
        char text[NAME_SIZE / 4];
    } known[NAMES_OFFERED];
    size_t count = 0;
    for (size_t k = 0; k < content->label_count && count < NAMES_OFFERED; k++) {
        known[count].name = known[count].text;
        brdf_format(known[count].text, sizeof known->text, "%.*s", BRDF_SHOW(content->labels[k].text));
        size_t earlier = 0;
        while (strcmp(known[earlier].text, known[count].text) != 0)
            earlier++;
        count += earlier == count && content->labels[k].kind <= BRDF_LABEL_OBJECT && *known[count].text;
    }
    const brdf_names names = {known, count, sizeof *known};
    const char *nearest = brdf_nearest_name(names, name);
    size_t bytes = 0;
    for (size_t k = 0; k < count; k++)
        bytes += strlen(known[k].text) + 2;
    brdf_set_error(error, BRDF_ERROR_INPUT, NULL, 0,
                   "it has no material, group or object name '%.80s'%s%s%s%s", name,
                   nearest ? "; did you mean '" : "", nearest ? nearest : "",
                   nearest ? "'?"
                   : count ? ";"
                           : "",
                   count ? " brdf-render --parts lists them all" : "");
    if (count && bytes <= LISTED_BYTES)
        brdf_find_name(names, name, "material, group or object name", error);
    return false;
}

/* The triangles between two labels. */
typedef struct run {
    size_t first, end, name, material;
} run;

/* There is a run before the first label, and one after each. */
static bool list_runs(const brdf_mesh_content *content, const name_search *search, run *runs,
                      brdf_error *error) {
    size_t none = search->options->name_count, current[NAME_KINDS] = {none, none, none};
    for (size_t k = 0; k < none; k++)
        if (json_object_set_new_nocheck(search->indices, search->options->names[k],
                                        json_integer((json_int_t)k)))
            return BRDF_OUT_OF_MEMORY(error);
    runs[0] =
        (run){0, content->label_count ? content->labels->triangle : content->soup.triangle_count, none, 0};
    for (size_t k = 0; k < content->label_count; k++) {
        const brdf_label *label = &content->labels[k];
        if (none && label->kind <= BRDF_LABEL_OBJECT)
            current[label->kind] = match_label(search, label);
        size_t name = none;
        for (int kind = 0; kind < NAME_KINDS && name == none; kind++)
            name = current[kind];
        runs[k + 1] = (run){label->triangle, brdf_label_end(content, k), name,
                            label->kind == BRDF_LABEL_MATERIAL ? label->material : runs[k].material};
    }
    for (size_t k = 0; k < none; k++)
        if (!search->found[k])
            return reject_name(content, search->options->names[k], error);
    return true;
}

/* Materials may share texture coordinates, so each corner of a material that moves its textures gets new
 * ones. */
static bool move_textures(brdf_mesh_content *content, const run *runs, brdf_error *error) {
    brdf_soup *soup = &content->soup;
    size_t capacity = soup->uv_count;
    for (const run *r = runs; soup->corner_uvs && r <= runs + content->label_count; r++) {
        float(*m)[3] = r->material ? content->materials.items[r->material - 1].uv_transform : NULL;
        if (!m ||
            (m[0][0] == 1 && m[1][1] == 1 && m[0][1] == 0 && m[1][0] == 0 && m[0][2] == 0 && m[1][2] == 0))
            continue;
        if (!brdf_reserve(&soup->uvs, &capacity, soup->uv_count + 3 * (r->end - r->first), sizeof *soup->uvs,
                          error))
            return false;
        for (uint32_t *corner = soup->corner_uvs + 3 * r->first; corner < soup->corner_uvs + 3 * r->end;
             corner++) {
            if (*corner == BRDF_NO_INDEX)
                continue;
            double u = soup->uvs[*corner][0], v = soup->uvs[*corner][1];
            *corner = (uint32_t)soup->uv_count++;
            for (int k = 0; k < 2; k++)
                soup->uvs[*corner][k] = brdf_uv_or_zero(m[k][0] * u + m[k][1] * v + m[k][2]);
        }
    }
    return true;
}

static int compare_runs(const void *first, const void *second) {
    const run *a = first, *b = second;
    return a->name != b->name ? (a->name > b->name) - (a->name < b->name)
                              : (a->material > b->material) - (a->material < b->material);
}

static bool has_uvs(const brdf_soup *soup, size_t triangle) {
    for (size_t k = 0; k < 3; k++)
        if (!soup->corner_uvs || soup->corner_uvs[3 * triangle + k] == BRDF_NO_INDEX)
            return false;
    return true;
}

/* Each pair of a name and a material gets two parts, without and with texture coordinates, and each triangle
 * the index of its part as its key. Gives the count of parts, some of them empty. */
static size_t count_parts(const brdf_mesh_content *content, bool by_material, run *runs, uint32_t *keys,
                          brdf_part *parts) {
    size_t run_count = content->label_count + 1, count = 0;
    for (size_t k = 0; !by_material && k < run_count; k++)
        runs[k].material = 0;
    qsort(runs, run_count, sizeof *runs, compare_runs);
    for (const run *r = runs; r < runs + run_count; r++) {
        for (int uvs = 0; uvs < 2 && (r == runs || compare_runs(r - 1, r)); uvs++)
            parts[count++] = (brdf_part){.name = r->name, .has_uvs = uvs, .material = r->material};
        for (size_t t = r->first; t < r->end; t++)
            parts[keys[t] = (uint32_t)(count - 2 + has_uvs(&content->soup, t))].triangle_count++;
    }
    return count;
}

/* A stable counting sort of the triangles, which drops the empty parts. */
static bool sort_into_parts(const uint32_t *keys, size_t key_count, brdf_parted_mesh *parted,
                            brdf_error *error) {
    size_t count = parted->mesh.triangle_count;
    brdf_part *parts = parted->parts;
    for (size_t key = 0, end = 0; key < key_count; key++)
        parts[key].first_triangle = end += parts[key].triangle_count;
    if (parts[keys[0]].triangle_count == count) {
        parts[keys[0]].first_triangle = 0;
    } else {
        uint32_t(*sorted)[3] = brdf_allocate(count, sizeof *sorted, error);
        if (!sorted)
            return false;
        for (size_t t = count; t-- > 0;)
            memcpy(sorted[--parts[keys[t]].first_triangle], parted->mesh.triangles[t], sizeof *sorted);
        free(parted->mesh.triangles);
        parted->mesh.triangles = sorted;
    }
    for (size_t key = 0; key < key_count; key++)
        if (parts[key].triangle_count)
            parts[parted->part_count++] = parts[key];
    return true;
}

bool brdf_build_parts(brdf_mesh_content *content, const brdf_mesh_options *options, brdf_parted_mesh *parted,
                      brdf_error *error) {
    name_search search = {options, json_object(), brdf_allocate(options->name_count, sizeof(bool), error)};
    run *runs = brdf_allocate(content->label_count + 1, sizeof *runs, error);
    uint32_t *keys = brdf_allocate(content->soup.triangle_count, sizeof *keys, error);
    parted->parts = brdf_allocate(content->label_count + 1, 2 * sizeof *parted->parts, error);
    float crease =
        options->crease == BRDF_CREASE_FROM_FILE && content->crease > 0 ? content->crease : options->crease;
    bool built =
        search.found && runs && keys && parted->parts && list_runs(content, &search, runs, error) &&
        move_textures(content, runs, error) &&
        brdf_mesh_from_soup(&content->soup, crease, options->pool, &parted->mesh, error) &&
        sort_into_parts(keys, count_parts(content, options->own_materials, runs, keys, parted->parts), parted,
                        error);
    json_decref(search.indices);
    free(search.found);
    free(runs);
    free(keys);
    return built;
}

void brdf_parted_mesh_release(brdf_parted_mesh *parted) {
    brdf_mesh_release(&parted->mesh);
    free(parted->parts);
    brdf_file_materials_release(&parted->materials);
    brdf_buffer_release(&parted->warnings);
    *parted = (brdf_parted_mesh){0};
}
