/* MTL files, with the `Pr`, `Pm` and `Ps` statements that later exporters add. */
#include "render/mesh/obj_statements.h"

#include <string.h>

/* What viewers show where a material has no Kd, and no Ns. */
#define DEFAULT_DIFFUSE 0.8f
#define DEFAULT_EXPONENT 30.0f

/* Values of `illum`. */
enum { HIGHLIGHT = 2, MIRROR = 3, FRESNEL_MIRROR = 5 };

/* One material's statements. A negative number was not given. */
typedef struct statements {
    float kd[3], ks[3], ke[3], ps[3], ns, illum, opacity, transparency, pr, pm, pc, pcr, aniso, anisor;
} statements;

typedef struct reader {
    brdf_mesh_content *content;
    brdf_text text;
    brdf_file_material *material;
    statements given;
    brdf_error *error;
} reader;

/* Takes up to `most` numbers off the line, and gives how many. */
static int take_numbers(brdf_slice *line, int most, float *out) {
    int count = 0;
    double value;
    for (brdf_slice rest = *line, word; count < most && brdf_slice_word(&rest, &word) &&
                                        brdf_mesh_number(word, &value) && fabs(value) <= BRDF_MAX_COORDINATE;
         *line = rest)
        out[count++] = (float)value;
    return count;
}

static bool is_black(const float colour[3]) {
    return colour[0] <= 0 && colour[1] <= 0 && colour[2] <= 0;
}

/* Exporters disagree on the sense of `Tr`, so `d` decides where it is given. Some mean opaque by `d 0` or
 * `Tr 1`, and nobody exports a surface that cannot be seen. */
static void set_opacity(const statements *s, brdf_file_material *m) {
    m->opacity = s->opacity >= 0 ? s->opacity : 1 - s->transparency;
    if (m->opacity <= 0) {
        m->opacity = 1;
        m->lost |= (unsigned)!m->maps[BRDF_MAP_OPACITY] << BRDF_LOST_INVISIBILITY;
    }
    m->alpha_mode = m->opacity < 1 || m->maps[BRDF_MAP_OPACITY] ? BRDF_BLEND : BRDF_OPAQUE;
    m->is_opacity_grey = true;
}

static void anchor_maps(brdf_file_material *m) {
    brdf_file_map first = BRDF_MAP_COLOUR;
    while (first < BRDF_MAP_RELIEF && !m->maps[first])
        first++;
    brdf_anchor_places(m, first);
}

/* Blinn's lobe of exponent n is as wide as a microfacet lobe of alpha^2 = 2 / (n + 2) (Walter et al. 2007).
 * Ks is the height of the highlight beside Kd, so Ks / pi = f0 / (4 pi alpha^2); only in a mirror, or with no
 * Kd to stand beside, is it the share reflected. */
static void finish_material(const reader *r) {
    const statements *s = &r->given;
    brdf_file_material *m = r->material;
    if (!m)
        return;
    float alpha_squared = 2 / ((s->ns < 0 ? DEFAULT_EXPONENT : s->ns) + 2);
    /* Some exporters write a black Kd where a texture takes its place. */
    bool only_texture = m->maps[BRDF_MAP_COLOUR] && is_black(s->kd);
    bool metallic_roughness =
        s->pr >= 0 || s->pm >= 0 || m->maps[BRDF_MAP_ROUGHNESS] || m->maps[BRDF_MAP_METALLIC];
    for (int c = 0; c < 3; c++)
        m->colour[c] = only_texture ? 1 : s->kd[c] < 0 ? DEFAULT_DIFFUSE : s->kd[c];
    bool mirror = s->illum == MIRROR || s->illum == FRESNEL_MIRROR || is_black(m->colour);
    for (int c = 0; c < 3; c++) {
        if (!metallic_roughness)
            m->specular[c] =
                s->illum < HIGHLIGHT ? 0 : s->ks[c] * (mirror ? 1 : min_float(4 * alpha_squared, 1));
        m->sheen[c] = s->ps[c];
    }
    m->roughness = m->maps[BRDF_MAP_ROUGHNESS] ? 1 : s->pr >= 0 ? s->pr : sqrtf(sqrtf(alpha_squared));
    m->metallic = m->maps[BRDF_MAP_METALLIC] ? 1 : max_float(s->pm, 0);
    m->sheen_roughness = m->roughness;
    m->clearcoat = s->pc;
    m->clearcoat_roughness = s->pcr;
    m->anisotropy = s->aniso;
    m->anisotropy_angle = 2 * BRDF_PI_F * s->anisor;
    for (int c = 0; c < 3; c++)
        m->emission[c] = m->maps[BRDF_MAP_EMISSION] && is_black(s->ke) ? 1 : s->ke[c];
    set_opacity(s, m);
    anchor_maps(m);
}

static bool start_material(reader *r, brdf_slice name) {
    finish_material(r);
    r->given =
        (statements){.kd = {-1, -1, -1}, .ns = -1, .illum = HIGHLIGHT, .opacity = -1, .pr = -1, .pm = -1};
    r->material = brdf_add_file_material(&r->content->materials, brdf_slice_trim(name), r->error);
    return r->material;
}

typedef struct map_options {
    float scale[3], offset[3], bump_scale;
    bool clamped;
} map_options;

/* Leaves the file's name, which may hold spaces. */
static map_options take_map_options(brdf_slice *line) {
    static const char *const one_word[] = {"-blendu", "-blendv", "-cc",    "-clamp",     "-imfchan",
                                           "-texres", "-type",   "-boost", "-colorspace"};
    map_options options = {.scale = {1, 1, 1}, .bump_scale = 1};
    float unused[3];
    for (brdf_slice rest = *line, word, value; brdf_slice_word(&rest, &word); *line = rest) {
        size_t k = 0;
        while (k < BRDF_COUNT(one_word) && !brdf_slice_is(word, one_word[k]))
            k++;
        if (k < BRDF_COUNT(one_word) && brdf_slice_word(&rest, &value))
            options.clamped |= brdf_slice_is(word, "-clamp") && brdf_slice_is(value, "on");
        else if (brdf_slice_is(word, "-s") || brdf_slice_is(word, "-o"))
            take_numbers(&rest, 3, brdf_slice_is(word, "-s") ? options.scale : options.offset);
        else if (brdf_slice_is(word, "-bm"))
            take_numbers(&rest, 1, &options.bump_scale);
        else if (brdf_slice_is(word, "-t") || brdf_slice_is(word, "-mm"))
            take_numbers(&rest, 3, unused);
        else
            break;
    }
    return options;
}

static brdf_slice unquoted(brdf_slice name) {
    name = brdf_slice_trim(name);
    bool quoted = name.end - name.at >= 2 && *name.at == '"' && name.end[-1] == '"';
    return (brdf_slice){name.at + quoted, name.end - quoted};
}

static bool read_map(reader *r, brdf_file_map map, brdf_slice line) {
    brdf_file_material *m = r->material;
    map_options o = take_map_options(&line);
    line = unquoted(line);
    if (line.at == line.end)
        return true;
    brdf_wrap wrap = o.clamped ? BRDF_CLAMP : BRDF_REPEAT;
    m->places[map] =
        (brdf_texture_place){.is_moved = true,
                             .transform = {{o.scale[0], 0, o.offset[0]}, {0, o.scale[1], o.offset[1]}},
                             .wraps = {wrap, wrap}};
    if (map == BRDF_MAP_NORMAL || map == BRDF_MAP_RELIEF)
        m->relief_scale = o.bump_scale;
    brdf_file_picture picture = {.name = brdf_find_companion(r->text.name, line, r->error)};
    m->maps[map] = brdf_add_file_picture(&r->content->materials, picture, r->error);
    return m->maps[map];
}

#define NUMBERS(word, member, count)                                                                         \
    { word, offsetof(statements, member), count }

/* Ka, Ni and Tf, which mean nothing without ambient light or refraction, are passed over. */
static bool read_statement(reader *r, brdf_slice word, brdf_slice line) {
    static const struct {
        const char *word;
        size_t offset;
        int count;
    } numbers[] = {NUMBERS("Kd", kd, 3),         NUMBERS("Ks", ks, 3),           NUMBERS("Ke", ke, 3),
                   NUMBERS("Ps", ps, 3),         NUMBERS("Ns", ns, 1),           NUMBERS("illum", illum, 1),
                   NUMBERS("d", opacity, 1),     NUMBERS("Tr", transparency, 1), NUMBERS("Pr", pr, 1),
                   NUMBERS("Pm", pm, 1),         NUMBERS("Pc", pc, 1),           NUMBERS("aniso", aniso, 1),
                   NUMBERS("anisor", anisor, 1), NUMBERS("Pcr", pcr, 1)};
    static const struct {
        const char *word;
        brdf_file_map map;
    } maps[] = {{"map_Kd", BRDF_MAP_COLOUR},   {"norm", BRDF_MAP_NORMAL},     {"map_Kn", BRDF_MAP_NORMAL},
                {"bump", BRDF_MAP_RELIEF},     {"map_bump", BRDF_MAP_RELIEF}, {"map_Pr", BRDF_MAP_ROUGHNESS},
                {"map_Pm", BRDF_MAP_METALLIC}, {"map_d", BRDF_MAP_OPACITY},   {"map_Ke", BRDF_MAP_EMISSION}};
    for (size_t k = 0; k < BRDF_COUNT(numbers); k++) {
        if (!brdf_slice_is(word, numbers[k].word))
            continue;
        float *out = (float *)((char *)&r->given + numbers[k].offset), values[3];
        int count = take_numbers(&line, numbers[k].count, values);
        if (count != 1 && count != numbers[k].count)
            brdf_mesh_warn(r->content, "%s:%zu: this %s is ignored: expected %s", r->text.name, r->text.line,
                           numbers[k].word, numbers[k].count == 1 ? "a number" : "one number or three");
        else
            for (int c = 0; c < numbers[k].count; c++)
                out[c] = values[c < count ? c : 0];
        return true;
    }
    for (size_t k = 0; k < BRDF_COUNT(maps); k++)
        if (brdf_slice_is(word, maps[k].word))
            return read_map(r, maps[k].map, line);
    if (brdf_slice_is(word, "disp") || brdf_slice_is(word, "decal") || brdf_slice_is(word, "refl") ||
        (!brdf_slice_is(word, "map_Ka") && brdf_slice_skip(&word, "map_")))
        r->material->lost |= 1U << BRDF_LOST_OTHER_MAPS;
    return true;
}

bool brdf_mtl_parse(const brdf_file *file, brdf_mesh_content *content, brdf_error *error) {
    reader r = {.content = content, .error = error};
    if (!brdf_text_open(&r.text, file, error))
        return false;
    bool read = true;
    for (brdf_slice line, word; read && brdf_text_line(&r.text, &line);) {
        line = brdf_slice_trim(line);
        if (brdf_slice_word(&line, &word))
            read = brdf_slice_is(word, "newmtl") ? start_material(&r, line)
                                                 : !r.material || read_statement(&r, word, line);
    }
    finish_material(&r);
    brdf_text_close(&r.text);
    return read;
}

/* `seen` has the paths that were tried. */
static bool read_library(brdf_mesh_content *content, const char *path, json_t *seen, brdf_error *error) {
    if (json_object_get(seen, path))
        return true;
    if (json_object_set_new_nocheck(seen, path, json_true()))
        return BRDF_OUT_OF_MEMORY(error);
    brdf_file file;
    brdf_error fault;
    bool read = brdf_open_companion(&file, path, &fault) && brdf_mtl_parse(&file, content, &fault);
    brdf_file_close(&file);
    if (!read && fault.status == BRDF_ERROR_MEMORY)
        return BRDF_OUT_OF_MEMORY(error);
    if (!read)
        brdf_mesh_warn(content, "its materials are left out: %s: %s", path, fault.cause);
    return true;
}

/* A `mtllib` names one file, perhaps with spaces, or several that end in .mtl. */
static bool read_libraries(brdf_mesh_content *content, brdf_slice names, json_t *seen, brdf_error *error) {
    bool read = true;
    for (brdf_slice rest = names, word; read && brdf_slice_word(&rest, &word);) {
        brdf_slice extension = {word.end - word.at > 4 ? word.end - 4 : word.at, word.end};
        if (rest.at < rest.end && !brdf_slice_is(extension, ".mtl"))
            continue;
        char *path =
            brdf_find_companion(content->text.name, unquoted((brdf_slice){names.at, word.end}), error);
        read = path && read_library(content, path, seen, error);
        free(path);
        names = rest;
    }
    return read;
}

/* Of two materials with one name, the first counts. */
static bool find_materials(brdf_mesh_content *content, bool has_library, json_t *numbers, brdf_error *error) {
    for (size_t k = content->materials.count; k > 0; k--)
        if (json_object_set_new_nocheck(numbers, content->materials.items[k - 1].name,
                                        json_integer((json_int_t)k)))
            return BRDF_OUT_OF_MEMORY(error);
    /* A library that could not be read has had its warning. */
    bool warned = has_library && !content->materials.count;
    for (brdf_label *label = content->labels; label < content->labels + content->label_count; label++) {
        if (label->kind != BRDF_LABEL_MATERIAL)
            continue;
        char *name = brdf_copy_as_utf8(label->text.at, (size_t)(label->text.end - label->text.at), error);
        if (!name)
            return false;
        label->material = (size_t)json_integer_value(json_object_get(numbers, name));
        if (!label->material && !warned)
            brdf_mesh_warn(content, "no MTL file defines the material '%s'; faces without one are clay",
                           name);
        warned |= !label->material;
        free(name);
    }
    return true;
}

bool brdf_obj_read_materials(brdf_mesh_content *content, brdf_error *error) {
    json_t *seen = json_object(), *numbers = json_object();
    bool read = true;
    for (size_t k = 0; read && k < content->label_count; k++)
        if (content->labels[k].kind == BRDF_LABEL_LIBRARY)
            read = read_libraries(content, content->labels[k].text, seen, error);
    read = read && find_materials(content, json_object_size(seen), numbers, error);
    json_decref(seen);
    json_decref(numbers);
    return read;
}
