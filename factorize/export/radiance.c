/* The XML of Radiance's BSDF material, with a tensor tree for each channel. */
#include "common/escape.h"
#include "factorize/analysis/albedo.h"
#include "factorize/export/code.h"
#include "factorize/export/colours.h"
#include "factorize/export/table_checks.h"
#include "factorize/export/tensor_tree.h"
#include "factorize/readers/window.h"

enum { LUMINANCE, U_PRIME, V_PRIME };

/* A few units in the last of the four digits that are written. */
#define AGREEMENT 1e-3

/* Beyond the last, a cell spans too many degrees of incidence to have one TIS. */
enum { CHECKED_STEP_DEGREES = 15, LAST_CHECKED_DEGREES = 75 };

/* Black has the chromaticity of white. */
static double channel_of(vec3 f, int channel) {
    const double y = vec3_dot(brdf_xyz_weights[1], f);
    if (channel == LUMINANCE)
        return y;
    const double x = vec3_dot(brdf_xyz_weights[0], f) / BRDF_WINDOW_X_SCALE,
                 z = vec3_dot(brdf_xyz_weights[2], f) / BRDF_WINDOW_Z_SCALE;
    if (!(y > 0))
        return (channel == U_PRIME ? 4.0 : 9.0) / 19;
    return (channel == U_PRIME ? 4 * x : 9 * y) / (x + 15 * y + 3 * z);
}

static bool is_grey(const brdf_tensor_tree *tree) {
    for (size_t k = tree->halves; k < tree->count * tree->halves; k++)
        if (!brdf_is_grey(tree->cells[k], tree->mean.floor))
            return false;
    return true;
}

/* Radiance takes a tree's least value out as a diffuse part. In doing so it loses the colours of an isotropic
 * tree, and shows the rest in red (subtract_min_RGB in its bsdf_t.c). One black cell leaves it nothing to
 * take. */
static void protect_colours(brdf_tensor_tree *tree) {
    size_t node = 0;
    while (tree->nodes[node].first_half)
        node = tree->nodes[node].first_half;
    tree->cells[node * tree->halves] = (vec3){0};
}

/* Among cells, unlike nodes, axis 0 is the highest bit. */
static size_t cell_at(const brdf_tensor_tree *tree, size_t place) {
    size_t cell = 0;
    for (int axis = 0; axis < tree->dimensions; axis++)
        cell = cell << 1 | (place >> axis & 1);
    return cell;
}

/* One value stands for cells that agree, as chromaticities mostly do. */
static void print_cells(brdf_buffer *out, const brdf_tensor_tree *tree, const vec3 *cells, int channel) {
    const double first = channel_of(cells[0], channel);
    bool agree = true;
    for (size_t k = 1; agree && k < tree->halves; k++)
        agree = fabs(channel_of(cells[k], channel) - first) <= AGREEMENT * first;
    for (size_t k = 0; k < (agree ? 1 : tree->halves); k++)
        brdf_buffer_print(out, " %.4g", channel_of(cells[cell_at(tree, k)], channel));
}

static void print_node(brdf_buffer *out, const brdf_tensor_tree *tree, size_t index, int channel) {
    const size_t first_half = tree->nodes[index].first_half;
    brdf_buffer_print(out, first_half ? "{\n" : "{");
    for (size_t k = 0; first_half && k < tree->halves; k++)
        print_node(out, tree, first_half + k, channel);
    if (!first_half)
        print_cells(out, tree, tree->cells + index * tree->halves, channel);
    brdf_buffer_print(out, " }\n");
}

/* Radiance takes the side that this format calls the back for the one that the normal points from. */
static void print_channel(brdf_buffer *out, const brdf_tensor_tree *tree, int channel) {
    static const char *const names[BRDF_WINDOW_CHANNELS] = {"Visible", "CIE-u", "CIE-v"};
    brdf_buffer_print(out,
                      "<WavelengthData>\n"
                      "<LayerNumber>System</LayerNumber>\n"
                      "<Wavelength unit=\"Integral\">%s</Wavelength>\n"
                      "<SourceSpectrum>CIE Illuminant D65 1nm.ssp</SourceSpectrum>\n"
                      "<DetectorSpectrum>ASTM E308 1931 %c.dsp</DetectorSpectrum>\n"
                      "<WavelengthDataBlock>\n"
                      "<WavelengthDataDirection>Reflection Back</WavelengthDataDirection>\n"
                      "<AngleBasis>LBNL/Shirley-Chiu</AngleBasis>\n"
                      "<ScatteringDataType>BRDF</ScatteringDataType>\n"
                      "<ScatteringData>\n",
                      names[channel], "Yuv"[channel]);
    print_node(out, tree, 0, channel);
    brdf_buffer_print(out, "</ScatteringData>\n</WavelengthDataBlock>\n</WavelengthData>\n");
}

/* XML allows no control characters, so the name is a JSON string first. */
static void print_name(brdf_buffer *out, const brdf_export_job *job) {
    brdf_buffer name = {0};
    brdf_escape_comment(&name, brdf_source_title(job->material));
    if (brdf_export_wavelength(job) > 0)
        brdf_buffer_print(&name, " at %g nm", brdf_export_wavelength(job));
    brdf_escape_html(out, name.bytes);
    out->failed |= name.failed;
    brdf_buffer_release(&name);
}

static void print_file(brdf_buffer *out, const brdf_export_job *job, brdf_tensor_tree *tree) {
    const bool grey = is_grey(tree);
    if (!grey && tree->mean.is_isotropic)
        protect_colours(tree);
    brdf_buffer_print(out,
                      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                      "<!-- A factored BRDF, written by libbrdf %s. -->\n"
                      "<WindowElement xmlns=\"http://windows.lbl.gov\">\n"
                      "<WindowElementType>System</WindowElementType>\n"
                      "<FileType>BSDF</FileType>\n"
                      "<Optical>\n<Layer>\n<Material>\n<Name>",
                      brdf_version());
    print_name(out, job);
    brdf_buffer_print(out,
                      "</Name>\n<DeviceType>Other</DeviceType>\n</Material>\n"
                      "<DataDefinition>\n"
                      "<IncidentDataStructure>TensorTree%d</IncidentDataStructure>\n"
                      "</DataDefinition>\n",
                      tree->dimensions);
    for (int channel = 0; channel < (grey ? 1 : BRDF_WINDOW_CHANNELS); channel++)
        print_channel(out, tree, channel);
    brdf_buffer_print(out, "</Layer>\n</Optical>\n</WindowElement>\n");
}

static double luminous_tis(brdf_evaluator function, int degrees) {
    float rgb[3];
    brdf_integrate_scatter(function, (float)(degrees * BRDF_RADIANS_PER_DEGREE), 0, BRDF_FINE_QUADRATURE,
                           rgb);
    return channel_of(vec3_load(rgb), LUMINANCE);
}

static bool note_totals(brdf_export_job *job, brdf_evaluator written) {
    brdf_tis_check check = {0};
    for (int degrees = 0; degrees <= LAST_CHECKED_DEGREES; degrees += CHECKED_STEP_DEGREES)
        brdf_check_tis(&check, degrees, luminous_tis(brdf_material_evaluator(job->material), degrees),
                       luminous_tis(written, degrees));
    return brdf_note_tis_check(job, &check);
}

bool brdf_export_radiance(brdf_export_job *job) {
    if (job->incidence_count &&
        !brdf_export_warn(job, "a tensor tree holds every incidence, so --incidence is ignored"))
        return false;
    brdf_tensor_tree tree;
    brdf_buffer *out = brdf_bundle_add(&job->bundle, ".xml");
    bool grown = brdf_grow_tree(&tree, job);
    if (grown)
        print_file(out, job, &tree);
    brdf_release_tree(&tree);
    brdf_source *written = grown ? brdf_read_back(job, out) : NULL;
    bool noted = written && brdf_export_note_cost(job, brdf_source_evaluator(written)) &&
                 brdf_warn_of_loss(job, &tree.mean, "a tensor tree") &&
                 note_totals(job, brdf_source_evaluator(written));
    brdf_source_free(written);
    return noted;
}
