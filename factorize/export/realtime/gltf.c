/* The nearest standard material on a sphere, as one glTF 2.0 file: binary, or JSON with the mesh inside. */
#include "common/escape.h"
#include "common/json.h"
#include "common/memory.h"
#include "factorize/export/realtime/standard_fields.h"

#include <stddef.h>
#include <string.h>
#include <strings.h>

enum { COLUMNS = 64, ROWS = 32, VERTICES = (COLUMNS + 1) * (ROWS + 1), INDICES = 6 * COLUMNS * (ROWS - 1) };
enum { GL_UNSIGNED_SHORT = 5123, GL_FLOAT = 5126, GL_ARRAY_BUFFER = 34962, GL_ELEMENT_ARRAY_BUFFER = 34963 };

/* Below this, in dB on the sphere, the two materials are told apart at a glance. */
#define CLOSE_PSNR 30
#define ALBEDO_ANGLE (BRDF_PI_F / 4)

/* Of radius 1, so that a position is its own normal. */
typedef struct sphere {
    struct vertex {
        float position[3], tangent[4], uv[2];
    } vertices[VERTICES];
    uint16_t indices[INDICES];
} sphere;

/* As brdf-render's: the poles are on y, and the tangent runs round it. In glTF, v runs down. */
static void make_sphere(sphere *mesh) {
    uint16_t *index = mesh->indices;
    for (int k = 0; k < VERTICES; k++) {
        int row = k / (COLUMNS + 1), column = k % (COLUMNS + 1), below = k + COLUMNS + 1;
        vec3 point = vec3_from_angles(BRDF_PI * row / ROWS, 2 * BRDF_PI * (column % COLUMNS) / COLUMNS);
        vec3 east = vec3_from_angles(BRDF_PI / 2, 2 * BRDF_PI * column / COLUMNS + BRDF_PI / 2);
        mesh->vertices[k] = (struct vertex){{point.y, point.z, point.x},
                                            {east.y, 0, east.x, 1},
                                            {(float)column / COLUMNS, (float)row / ROWS}};
        const int triangles[2][3] = {{k, below, k + 1}, {k + 1, below, below + 1}};
        /* At a pole, one triangle of the two has no area. */
        for (int t = row == 0; row < ROWS && column < COLUMNS && t < 2 - (row == ROWS - 1); t++)
            for (int corner = 0; corner < 3; corner++)
                *index++ = (uint16_t)triangles[t][corner];
    }
}

static json_t *attribute(size_t offset, const char *type) {
    return json_pack("{si si si si ss}", "bufferView", 0, "byteOffset", (int)offset, "componentType",
                     GL_FLOAT, "count", VERTICES, "type", type);
}

static json_t *describe_accessors(void) {
    json_t *positions = json_pack("{si si si ss s[iii] s[iii]}", "bufferView", 0, "componentType", GL_FLOAT,
                                  "count", VERTICES, "type", "VEC3", "min", -1, -1, -1, "max", 1, 1, 1);
    return json_pack("[oooo{si si si ss}]", positions, attribute(0, "VEC3"),
                     attribute(offsetof(struct vertex, tangent), "VEC4"),
                     attribute(offsetof(struct vertex, uv), "VEC2"), "bufferView", 1, "componentType",
                     GL_UNSIGNED_SHORT, "count", INDICES, "type", "SCALAR");
}

static json_t *describe_views(void) {
    int vertex_bytes = offsetof(sphere, indices);
    return json_pack("[{si si si si}{si si si si}]", "buffer", 0, "byteLength", vertex_bytes, "byteStride",
                     (int)sizeof(struct vertex), "target", GL_ARRAY_BUFFER, "buffer", 0, "byteOffset",
                     vertex_bytes, "byteLength", (int)sizeof(sphere) - vertex_bytes, "target",
                     GL_ELEMENT_ARRAY_BUFFER);
}

/* `uri` is NULL in a binary file. */
static json_t *describe(const brdf_export_job *job, const char *uri) {
    json_t *material = json_copy(json_object_get(job->summary, "standard")),
           *name = brdf_json_text(job->bundle.stem);
    json_t *extensions = json_object_get(material, "extensions"), *used = extensions ? json_array() : NULL;
    bool failed = json_object_set_new(material, "name", name) != 0;
    json_t *wavelength = json_object_get(job->summary, "wavelength");
    if (wavelength)
        failed |= json_object_set_new(material, "extras", json_pack("{sO}", "wavelength", wavelength)) != 0;
    for (void *at = json_object_iter(extensions); at; at = json_object_iter_next(extensions, at))
        failed |= json_array_append_new(used, json_string(json_object_iter_key(at))) != 0;
    json_t *mesh = json_pack("{s[{s{si si si si} si si}]}", "primitives", "attributes", "POSITION", 0,
                             "NORMAL", 1, "TANGENT", 2, "TEXCOORD_0", 3, "indices", 4, "material", 0);
    return json_pack("{s{ss so} so* si s[{s[i]}] s[{ss si}] s[o] s[o] so so s[{si ss*}]}", "asset", "version",
                     "2.0", "generator", failed ? NULL : json_sprintf("libbrdf %s", brdf_version()),
                     "extensionsUsed", used, "scene", 0, "scenes", "nodes", 0, "nodes", "name", "sphere",
                     "mesh", 0, "materials", material, "meshes", mesh, "accessors", describe_accessors(),
                     "bufferViews", describe_views(), "buffers", "byteLength", (int)sizeof(sphere), "uri",
                     uri);
}

static void print_description(brdf_buffer *text, const brdf_export_job *job, const char *uri) {
    json_t *description = describe(job, uri);
    brdf_json_print(text, description);
    json_decref(description);
}

/* A header, then two chunks, each with its length and its type, and a multiple of four bytes long. */
static void write_binary(brdf_buffer *file, const brdf_export_job *job, const sphere *mesh) {
    brdf_buffer text = {0};
    print_description(&text, job, NULL);
    brdf_buffer_add(&text, "   ", -text.size % 4);
    const struct {
        char magic[4];
        uint32_t version, length;
    } header = {{'g', 'l', 'T', 'F'}, 2, (uint32_t)(12 + 8 + text.size + 8 + sizeof *mesh)};
    brdf_buffer_add(file, &header, sizeof header);
    brdf_buffer_add(file, &(uint32_t){(uint32_t)text.size}, 4);
    brdf_buffer_add(file, "JSON", 4);
    brdf_buffer_add(file, text.bytes, text.size);
    brdf_buffer_add(file, &(uint32_t){sizeof *mesh}, 4);
    brdf_buffer_add(file, "BIN", 4);
    brdf_buffer_add(file, mesh, sizeof *mesh);
    file->failed |= text.failed;
    brdf_buffer_release(&text);
}

static void write_text(brdf_buffer *file, const brdf_export_job *job, const sphere *mesh) {
    brdf_buffer uri = {0};
    brdf_buffer_print(&uri, "data:application/octet-stream;base64,");
    brdf_escape_base64(&uri, mesh, sizeof *mesh);
    print_description(file, job, uri.bytes);
    brdf_buffer_add(file, "\n", 1);
    file->failed |= uri.failed;
    brdf_buffer_release(&uri);
}

static bool note_albedo(brdf_export_job *job, const char *key, brdf_evaluator function) {
    float albedo[3];
    brdf_albedo(function, ALBEDO_ANGLE, albedo);
    return brdf_export_note(job, key, brdf_json_triple(albedo));
}

static bool note_loss(brdf_export_job *job, const brdf_standard *standard) {
    brdf_standard core = brdf_without_extensions(standard);
    brdf_evaluator material = brdf_material_evaluator(job->material),
                   nearest = brdf_standard_evaluator(standard);
    double core_psnr = brdf_sphere_psnr(brdf_standard_evaluator(&core), material, job->pool);
    if (!brdf_export_note_cost(job, nearest) ||
        !brdf_export_note(job, "sphere_psnr_core", brdf_json_figure(core_psnr)) ||
        !note_albedo(job, "albedo", nearest) || !note_albedo(job, "material_albedo", material))
        return false;
    return json_number_value(json_object_get(job->summary, "sphere_psnr")) >= CLOSE_PSNR ||
           brdf_export_warn(
               job, "no standard material is close to this one, and the difference shows at a glance; "
                    "three, glsl, wgsl and hlsl keep the material as it is");
}

bool brdf_export_gltf(brdf_export_job *job) {
    brdf_standard standard;
    if (!brdf_note_nearest_standard(job, &standard) || !note_loss(job, &standard))
        return false;
    sphere *mesh = brdf_allocate(1, sizeof *mesh, job->error);
    if (!mesh)
        return false;
    make_sphere(mesh);
    const char *extension = strrchr(job->path, '.');
    bool is_binary = extension && !strcasecmp(extension, ".glb");
    (is_binary ? write_binary : write_text)(brdf_bundle_add(&job->bundle, ""), job, mesh);
    free(mesh);
    return true;
}
