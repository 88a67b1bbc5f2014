#include "library/export.h"

#include "common/escape.h"
#include "common/inputs.h"
#include "common/json.h"
#include "common/path.h"
#include "factorize/export/code.h"
#include "factorize/export/polar_grid.h"
#include "material/material_folder.h"
#include "report/report.h"

#include <string.h>

static const struct kind {
    const char *name;
    bool (*make)(brdf_export_job *job);
    bool has_function, takes_incidences;
    /* Of a shader with textures: the shader's extension, what tells its NAME from another kind's in a folder,
     * and the end of its list's name. NULL for a single file. */
    const char *extension, *suffix, *list;
} kinds[] = {
    {"gltf", brdf_export_gltf, .has_function = false},
    {"three", brdf_export_three, .has_function = false},
    {"glsl", brdf_export_glsl, true, false, ".glsl", "", "_export.json"},
    {"wgsl", brdf_export_wgsl, true, false, ".wgsl", "", "_wgsl_export.json"},
    {"hlsl", brdf_export_hlsl, true, false, ".hlsl", "", "_hlsl_export.json"},
    {"textures8", brdf_export_textures8, true, false, ".glsl", "_textures8", "_export.json"},
    {"cubemap", brdf_export_cubemap, true, false, ".glsl", "_cubemap", "_export.json"},
    {"c", brdf_export_c, .has_function = true},
    {"explorer", brdf_export_explorer, .has_function = false},
    {"merl", brdf_export_merl, .has_function = false},
    {"rgl", brdf_export_rgl, .has_function = false},
    {"rgl-spectral", brdf_export_rgl_spectral, .has_function = false},
    {"zemax", brdf_export_zemax, .takes_incidences = true},
    {"csv", brdf_export_csv, .takes_incidences = true},
    {"fred", brdf_export_fred, .takes_incidences = true},
    {"speos", brdf_export_speos, .takes_incidences = true},
    {"radiance", brdf_export_radiance, .takes_incidences = true},
    {"html", brdf_export_html, .has_function = false},
};

static bool ends_with(const char *text, const char *end) {
    size_t length = strlen(text), tail = strlen(end);
    return length > tail && !strcmp(text + length - tail, end);
}

/* The user named this file, so it is replaced, unless that would lose a measurement or a material. */
static bool check_named_file(const char *path, brdf_error *error) {
    if (brdf_path_is_folder(path) || !*brdf_path_name(path))
        return BRDF_BAD_INPUT(error, path, 0, "this is a folder, and this export is one file; name the file");
    return brdf_check_not_part_of_material(path, error) && brdf_check_not_input(path, error);
}

/* "." and ".." have their name from where they lead. */
static char *stem_of(const char *path, brdf_error *error) {
    char *stem = brdf_path_stem(path, error), resolved[PATH_MAX];
    if (!stem || stem[strspn(stem, ".")] || !realpath(path, resolved))
        return stem;
    free(stem);
    return brdf_path_stem(resolved, error);
}

static bool write_shader_files(brdf_export_job *job, const char *path, bool is_folder) {
    char *folder = is_folder ? brdf_copy_string(path, job->error)
                             : brdf_path_beside(path, strchr(path, '/') ? "" : ".", job->error);
    bool written = folder && brdf_bundle_write(&job->bundle, folder, !is_folder, job->summary, job->error);
    free(folder);
    return written;
}

static bool make_and_write(brdf_export_job *job, const struct kind *kind, const char *path, bool is_folder) {
    double wavelength = brdf_export_wavelength(job);
    if (!brdf_export_note(job, "kind", json_string(kind->name)) ||
        (wavelength > 0 && !brdf_export_note(job, "wavelength", json_real(wavelength))) ||
        (kind->has_function && !brdf_export_note(job, "function", json_sprintf("%s_brdf", job->name))) ||
        !kind->make(job))
        return false;
    if (kind->suffix)
        return write_shader_files(job, path, is_folder);
    return brdf_export_note(job, "files", json_pack("[o]", brdf_json_text(brdf_path_name(path)))) &&
           brdf_write_buffer(path, &job->bundle.files[0].content, job->error);
}

static const struct kind *find_kind(const brdf_export_request *request, brdf_error *error) {
    brdf_error problem = {.cause = "an export needs a kind and a path"};
    bool complete = request->kind && request->path && *request->path;
    int row = complete ? brdf_find_name(BRDF_NAMES(kinds), request->kind, "kind", &problem) : -1;
    if (row < 0)
        brdf_set_error(error, BRDF_ERROR_ARGUMENT, NULL, 0, "%s", problem.cause);
    return row < 0 ? NULL : &kinds[row];
}

static bool check_incidences(const struct kind *kind, const brdf_export_request *request, brdf_error *error) {
    if (!request->incidence_count)
        return true;
    if (!kind->takes_incidences)
        return BRDF_BAD_ARGUMENT(error, "incidences can be chosen for zemax, csv, fred and speos, not for %s",
                                 kind->name);
    if (!request->incidences || request->incidence_count > BRDF_MAX_TABLE_INCIDENCES)
        return BRDF_BAD_ARGUMENT(error, "a table takes a list of incidences, up to the limit of %d",
                                 BRDF_MAX_TABLE_INCIDENCES);
    for (size_t k = 0; k < request->incidence_count; k++)
        if (!(request->incidences[k] >= 0 && request->incidences[k] <= BRDF_GRID_LAST_THETA))
            return BRDF_BAD_ARGUMENT(error, "an incidence is from 0 to %g degrees, not %g",
                                     BRDF_GRID_LAST_THETA, request->incidences[k]);
    return true;
}

json_t *brdf_export(const brdf_material *material, const brdf_export_request *request, brdf_error *error) {
    const struct kind *kind = find_kind(request, error);
    if (!kind || !check_incidences(kind, request, error))
        return NULL;
    const char *path = request->path;
    bool is_folder = kind->suffix && (!ends_with(path, kind->extension) || brdf_path_is_folder(path));
    char *base = stem_of(is_folder && request->name ? request->name : path, error);
    if (!base)
        return NULL;
    brdf_buffer stem = {0}, name = {0};
    brdf_buffer_print(&stem, "%s%s", base, is_folder ? kind->suffix : "");
    free(base);
    brdf_escape_identifier(&name, stem.bytes);
    brdf_export_job job = {material,
                           path,
                           name.bytes,
                           {.stem = stem.bytes, .list_suffix = kind->list},
                           json_object(),
                           NULL,
                           error,
                           request->incidences,
                           request->incidence_count};
    brdf_inputs inputs;
    brdf_inputs_begin(&inputs);
    bool written =
        brdf_buffer_check(&stem, error) && brdf_buffer_check(&name, error) &&
        brdf_material_note_sources(material, error) && (is_folder || check_named_file(path, error)) &&
        (job.pool = brdf_pool_create(request->threads, error)) && make_and_write(&job, kind, path, is_folder);
    brdf_inputs_end(&inputs);
    brdf_pool_free(job.pool);
    brdf_bundle_release(&job.bundle);
    brdf_buffer_release(&stem);
    brdf_buffer_release(&name);
    if (written)
        return job.summary;
    json_decref(job.summary);
    return NULL;
}

bool brdf_material_export(const brdf_material *material, const char *kind, const char *path,
                          brdf_error *error) {
    json_t *summary = brdf_export(material, &(brdf_export_request){.kind = kind, .path = path}, error);
    bool written = summary != NULL;
    json_decref(summary);
    return written;
}
