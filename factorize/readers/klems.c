/* Klems matrices (Klems 1994): f averaged over each pair of patches, which lie in rings about the normal.
 * Each value becomes a sample at the centres of its two patches. */
#include "common/limits.h"
#include "common/memory.h"
#include "factorize/parsing/collector.h"
#include "factorize/readers/window.h"

/* From Radiance's bsdf_m.c, whose half basis once had 73 patches and now has 77. */
static const struct {
    const char *name;
    double edges[10];
    size_t patches[10];
} BASES[] = {{"LBNL/Klems Full", {0, 5, 15, 25, 35, 45, 55, 65, 75, 90}, {1, 8, 16, 20, 24, 24, 24, 16, 12}},
             {"LBNL/Klems Half", {0, 6.5, 19.5, 32.5, 46.5, 61.5, 76.5, 90}, {1, 8, 12, 16, 20, 12, 4}},
             {"LBNL/Klems Half", {0, 6.5, 19.5, 32.5, 45.5, 58.5, 71.5, 90}, {1, 8, 12, 16, 20, 12, 8}},
             {"LBNL/Klems Quarter", {0, 9, 27, 46, 66, 90}, {1, 8, 12, 12, 8}}};

size_t brdf_built_in_basis(const char *name, brdf_text numbers, brdf_klems_ring *rings) {
    size_t cells = 0, count = 0, patches = 0;
    while (brdf_window_peek(&numbers) &&
           brdf_window_number(&numbers, &(brdf_input){.file = &(brdf_file){0}}, &(double){0}))
        cells++;
    for (size_t k = 0; k < BRDF_COUNT(BASES) && !(count && patches * patches == cells); k++)
        if (brdf_slice_is(brdf_slice_of(name), BASES[k].name))
            for (count = patches = 0; BASES[k].patches[count]; patches += BASES[k].patches[count++])
                rings[count] = (brdf_klems_ring){BASES[k].edges[count], BASES[k].edges[count + 1],
                                                 BASES[k].patches[count]};
    return count;
}

/* Patch k of n is centred on the azimuth 360 k / n, and a lone patch about the normal on the normal. */
static void find_centres(const brdf_klems_ring *rings, size_t ring_count, float y_sign, vec3 *centres) {
    for (const brdf_klems_ring *ring = rings; ring < rings + ring_count; ring++) {
        double theta = ring->patches == 1 && ring->lower <= 0 ? 0 : (ring->lower + ring->upper) / 2;
        for (size_t k = 0; k < ring->patches; k++)
            *centres++ = vec3_from_angles(theta * BRDF_RADIANS_PER_DEGREE,
                                          y_sign * 2 * BRDF_PI * (double)k / (double)ring->patches);
    }
}

/* An incident patch is named by where its light travels, so the diagonal is the mirror direction. */
static bool read_matrix(const brdf_window_side *side, const vec3 *centres, size_t patches, bool incident_rows,
                        brdf_collector *collector) {
    brdf_input *input = collector->input;
    for (size_t cell = 0; cell < patches * patches; cell++) {
        double yxz[BRDF_WINDOW_CHANNELS] = {0};
        for (size_t c = 0; c < side->channels; c++) {
            if (!brdf_window_peek(&side->numbers[c]))
                return BRDF_REFUSE(input,
                                   "ScatteringData: the basis promises %zu x %zu numbers, and there are %zu",
                                   patches, patches, cell);
            if (!brdf_window_number(&side->numbers[c], input, &yxz[c]))
                return false;
        }
        const double xyz[] = {BRDF_WINDOW_X_SCALE * yxz[1], yxz[0], BRDF_WINDOW_Z_SCALE * yxz[2]};
        vec3 row = centres[cell / patches], column = centres[cell % patches],
             travel = incident_rows ? row : column;
        if (!brdf_collect(collector, (vec3){-travel.x, -travel.y, travel.z}, incident_rows ? column : row,
                          side->channels == 1 ? yxz : xyz, 1))
            return false;
    }
    for (size_t c = 0; c < side->channels; c++)
        if (brdf_window_peek(&side->numbers[c]))
            return BRDF_REFUSE(input,
                               "ScatteringData: the basis promises %zu x %zu numbers, and there are more",
                               patches, patches);
    return true;
}

bool brdf_read_klems(brdf_source *source, brdf_input *input, const brdf_window_side *side,
                     const brdf_klems_ring *rings, size_t ring_count, bool incident_rows) {
    size_t patches = 0;
    for (size_t k = 0; k < ring_count; k++)
        patches += rings[k].patches;
    if (!patches)
        return BRDF_REFUSE(input,
                           "the XML lacks the AngleBasisBlock elements that say where its patches lie");
    if (patches * patches > BRDF_MAX_SAMPLES)
        return BRDF_REFUSE(input, "its pairs of patches are " BRDF_TOO_MANY_SAMPLES);
    vec3 *centres = brdf_allocate(patches, sizeof *centres, input->error);
    if (!centres)
        return false;
    find_centres(rings, ring_count, side->y_sign, centres);
    brdf_collector collector = {.source = source, .input = input};
    bool read = brdf_channels_of_kind(&collector.channels,
                                      side->channels == 1 ? BRDF_CHANNELS_GREY : BRDF_CHANNELS_XYZ, source,
                                      input->error) &&
                read_matrix(side, centres, patches, incident_rows, &collector);
    brdf_channels_release(&collector.channels);
    free(centres);
    brdf_source_note(source,
                     "The values are means over %zu patches, so a sharp highlight is as wide as a patch.",
                     patches);
    return read && brdf_finish_samples(source, BRDF_COSINE_BY_OPTION, input->error);
}
