/* What pab's pgII gonio-photometer writes, as Radiance's pabopto2bsdf reads it: lines of #key value with the
 * light's direction, then rows of theta, phi and a value. Theta beyond 90 degrees is the sample's back. */
#include "common/limits.h"
#include "common/memory.h"
#include "factorize/parsing/collector.h"
#include "factorize/parsing/words.h"
#include "factorize/readers/formats.h"

#include <string.h>

/* A light within about half a degree of an axis lies on it. */
static const float ON_AXIS = 0.01f;

typedef struct pab {
    double light[2], up; /* degrees; theta is NaN until it is stated */
    brdf_slice quantity;
    bool tristimulus;
    double stated_rows; /* by all headers so far */
} pab;

static bool recognizes(const brdf_input *input) {
    return brdf_text_has_keyword(input, "#format:") &&
           (brdf_text_has_keyword(input, "#intheta") || brdf_text_has_keyword(input, "#incident_angle"));
}

static bool read_angles(brdf_slice line, brdf_input *input, double *angles, size_t needed) {
    size_t count;
    line = brdf_bare(line);
    if (needed == 1 && brdf_measured_number(line, angles))
        return true;
    return brdf_row_numbers(line, input, angles, needed, &count) &&
           (count == needed ||
            BRDF_REFUSE_LINE(input, "expected %s", needed == 1 ? "an angle" : "two angles"));
}

static bool read_key(brdf_source *source, brdf_input *input, brdf_slice line, pab *file) {
    if (brdf_slice_skip(&line, "intheta"))
        return read_angles(line, input, &file->light[0], 1);
    if (brdf_slice_skip(&line, "inphi"))
        return read_angles(line, input, &file->light[1], 1);
    if (brdf_slice_skip(&line, "incident_angle"))
        return read_angles(line, input, file->light, 2);
    if (brdf_slice_skip(&line, "upphi"))
        return read_angles(line, input, &file->up, 1);
    if (brdf_slice_skip(&line, "sample_name"))
        return source->description || brdf_source_describe(source, brdf_bare(line), input->error);
    if (brdf_slice_skip(&line, "measured_at")) {
        brdf_copy_credit(source->date, line);
    } else if (brdf_slice_skip(&line, "datapoints_in_file")) {
        double rows;
        file->stated_rows += brdf_slice_number(brdf_bare(line), &rows) ? rows : 0;
    } else if (brdf_slice_skip(&line, "pgII")) {
        brdf_copy_credit(source->instrument, brdf_slice_of("pab pgII"));
    } else if (brdf_slice_skip(&line, "colorimetry:")) {
        file->tristimulus = brdf_slice_is(brdf_bare(line), "CIE-XYZ");
    } else if (brdf_slice_skip(&line, "format:")) {
        line = brdf_bare(line);
        if (brdf_slice_skip(&line, "theta") && (line = brdf_bare(line), brdf_slice_skip(&line, "phi")))
            brdf_line_word(&line, &file->quantity);
    }
    return true;
}

static bool is_f(brdf_slice quantity) {
    return brdf_slice_is(quantity, "BSDF") || brdf_slice_is(quantity, "BRDF") ||
           brdf_slice_is(quantity, "BTDF");
}

/* A detector's current is proportional to the DSF, f x cos(theta_o), so a number for --scale calibrates it.
 */
static bool check_header(const pab *file, brdf_collector *collector) {
    brdf_source *source = collector->source;
    brdf_input *input = collector->input;
    const char *side = brdf_source_heeds(source, BRDF_OPTION_SIDE) ? source->options.side : NULL;
    if (isnan(file->light[0]) || file->quantity.at == file->quantity.end)
        return BRDF_REFUSE_LINE(
            input, "before the rows, the header must give #intheta and '#format: theta phi DSF' or BSDF");
    if (!is_f(file->quantity) && !brdf_slice_is(file->quantity, "DSF") &&
        !brdf_source_heeds(source, BRDF_OPTION_SCALE))
        return BRDF_REFUSE(
            input,
            "the values are '%.*s', raw detector current and not a BSDF; export them as BSDF or "
            "DSF, or give --scale with 1 over the unscattered beam's integral",
            BRDF_SHOW(file->quantity));
    bool back = file->light[0] > 90;
    if (side && back != !strcmp(side, "back"))
        return BRDF_REFUSE(input, "the light is on the sample's %s, and --side is %s",
                           back ? "back" : "front", side);
    if (back && !side)
        brdf_source_warn(
            source, "The light is on the sample's back, so that side was read. Give --side back or --side "
                    "front to make sure that all files are of one side.");
    return brdf_channels_of_kind(&collector->channels,
                                 file->tristimulus ? BRDF_CHANNELS_XYZ : BRDF_CHANNELS_GREY, source,
                                 input->error);
}

/* The sample's up becomes +y, as in pabopto2bsdf, and its back is turned face up about the tangent. */
static vec3 direction(const pab *file, const double degrees[2]) {
    vec3 w = vec3_from_angles(degrees[0] * BRDF_RADIANS_PER_DEGREE,
                              (degrees[1] + 90 - file->up) * BRDF_RADIANS_PER_DEGREE);
    return file->light[0] > 90 ? (vec3){w.x, -w.y, -w.z} : w;
}

/* Files may be pasted one under another, so a header can follow rows. A row of angles alone is a gap. */
static bool read_rows(pab *file, brdf_collector *collector) {
    brdf_input *input = collector->input;
    pab first = {0};
    size_t rows = 0;
    for (brdf_slice line; brdf_text_line(&input->text, &line);) {
        brdf_slice key = brdf_bare(line);
        if (brdf_slice_skip(&key, "#")) {
            if (!read_key(collector->source, input, key, file))
                return false;
            continue;
        }
        double numbers[2 + 3] = {0, 0, NAN, NAN, NAN};
        size_t count, needed = file->tristimulus ? 5 : 3;
        if (!brdf_row_numbers(line, input, numbers, needed, &count))
            return false;
        if (!count)
            continue;
        rows++;
        if (!collector->channels.count) {
            first = *file;
            if (!check_header(file, collector))
                return false;
        }
        if (file->tristimulus != first.tristimulus || is_f(file->quantity) != is_f(first.quantity) ||
            (file->light[0] > 90) != (first.light[0] > 90))
            return BRDF_REFUSE_LINE(input, "these rows are of another quantity or side than the first; keep "
                                           "them in a file of their own");
        if (count != needed && count != 2)
            return BRDF_REFUSE_LINE(input, "the header promises %zu numbers, and the row has %zu", needed,
                                    count);
        if (!brdf_collect(collector, direction(file, file->light), direction(file, numbers), numbers + 2, 1))
            return false;
    }
    if ((double)rows < file->stated_rows)
        brdf_source_warn(collector->source,
                         "The header states %.0f rows (#datapoints_in_file), and the file has %zu: it may "
                         "have been cut short.",
                         file->stated_rows, rows);
    file->quantity = first.quantity;
    return true;
}

static bool read_pab(brdf_source *source, brdf_input *input) {
    pab file = {.light = {NAN, 0}, .up = 90};
    brdf_collector collector = {.source = source, .input = input};
    bool read = brdf_check_row_count(input) && read_rows(&file, &collector);
    brdf_channels_release(&collector.channels);
    bool by_option = is_f(file.quantity) || brdf_source_heeds(source, BRDF_OPTION_COSINE);
    return read &&
           brdf_finish_samples(source, by_option ? BRDF_COSINE_BY_OPTION : BRDF_COSINE_OF_VIEW, input->error);
}

static bool add_mirror_images(brdf_source *source, int axis, brdf_error *error) {
    size_t count = source->sample_count, capacity = count;
    if (2 * count > BRDF_MAX_SAMPLES)
        return BRDF_BAD_INPUT(error, NULL, 0,
                              "with their mirror images, the rows are " BRDF_TOO_MANY_SAMPLES);
    if (!brdf_reserve(&source->samples, &capacity, 2 * count, sizeof(brdf_sample), error))
        return false;
    for (size_t k = 0; k < count; k++) {
        brdf_sample *image = &source->samples[source->sample_count++];
        *image = source->samples[k];
        image->wi[axis] = -image->wi[axis];
        image->wo[axis] = -image->wo[axis];
    }
    brdf_source_note(
        source, "Every light is on one side of the sample's %c axis, so the other side is its mirror image.",
        "yx"[axis]);
    return true;
}

/* Lights at several azimuths within a quarter or a half turn stand for their mirror images too. */
bool brdf_mirror_pab_files(brdf_source *source, brdf_error *error) {
    if (strcmp(source->format, "pab") != 0 || source->options.isotropic || source->bands.count)
        return true;
    const float *first = NULL;
    bool several = false, reached[2][2] = {{false}};
    for (size_t k = 0; k < source->sample_count; k++) {
        const float *wi = source->samples[k].wi;
        first = first || hypotf(wi[0], wi[1]) < ON_AXIS ? first : wi;
        several |= first && fabsf(first[0] * wi[1] - first[1] * wi[0]) > ON_AXIS;
        for (int axis = 0; axis < 2; axis++)
            reached[axis][wi[axis] > 0] |= fabsf(wi[axis]) > ON_AXIS;
    }
    for (int axis = 0; several && axis < 2; axis++)
        if (reached[axis][0] != reached[axis][1] && !add_mirror_images(source, axis, error))
            return false;
    return true;
}

const brdf_reader brdf_pab_reader = {"pab", recognizes, read_pab};
