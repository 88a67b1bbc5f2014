/* The two text formats of Ansys Speos. Their tables give only the shape of f, with phi = 0 on the mirror
 * side. A .brdf has a table for each incidence and wavelength, with the percentage that it reflects. An
 * .anisotropicbsdf has one for each rotation and incidence, and the spectrum that one incidence reflects.
 * Tables of transmission come last, and are not read. */
#include "common/limits.h"
#include "common/memory.h"
#include "factorize/readers/formats.h"
#include "factorize/readers/speos_table.h"

/* A table looks turned round if, from this incidence on, it is this much brighter back toward the light. */
static const double OBLIQUE_DEGREES = 20, RETRO_RATIO = 1.5;

typedef struct light {
    double rotation, incidence, albedo;
} light;

typedef struct speos {
    brdf_words words;
    brdf_collector collector;
    brdf_channels spectrum;
    bool transmits;
    double axis; /* the azimuth of the anisotropy vector, in degrees */
    brdf_cosine cosine;
    light *lights; /* of the tables of reflection */
    size_t light_count, light_capacity, oblique, turned_round;
    double list[BRDF_MAX_CHANNELS], percent[BRDF_MAX_CHANNELS];
} speos;

static bool recognizes(const brdf_input *input) {
    brdf_slice start = brdf_bare(input->text.rest);
    return brdf_slice_skip(&start, "OPTIS - ");
}

static bool read_numbers(speos *file, const char *what, double *numbers, size_t count) {
    for (size_t k = 0; k < count; k++)
        if (!brdf_next_number(&file->words, file->collector.input, what, &numbers[k]))
            return false;
    return true;
}

/* Passes over free text of at least `length` characters, up to a line of `count` numbers. Writers count a
 * line's end as one character or two. */
static void skip_free_text(speos *file, double length, size_t count) {
    brdf_input quiet = {.file = file->collector.input->file};
    size_t found;
    for (brdf_slice *line = &file->words.line; brdf_text_line(file->words.text, line); line->at = line->end) {
        if (length <= 0 && brdf_row_numbers(*line, &quiet, NULL, 0, &found) && found == count)
            return;
        length -= (double)(line->end - line->at) + 2;
    }
}

/* What follows the title in both kinds. */
static bool read_preamble(speos *file, bool anisotropic) {
    brdf_input *input = file->collector.input;
    brdf_slice comment = {0};
    double binary, length, vector[3] = {1, 0, 0}, flags[3];
    if (!read_numbers(file, "0, for text", &binary, 1))
        return false;
    file->words.line.at = file->words.line.end;
    brdf_text_line(&input->text, &comment);
    if (!brdf_source_describe(file->collector.source, brdf_bare(comment), input->error) ||
        !read_numbers(file, "the length of the description", &length, 1))
        return false;
    skip_free_text(file, length, anisotropic ? 3 : 2);
    if (!read_numbers(file, "the anisotropy vector", vector, anisotropic ? 3 : 0) ||
        !read_numbers(file, "0 or 1", flags, 3))
        return false;
    file->axis = atan2(vector[1], vector[0]) / BRDF_RADIANS_PER_DEGREE;
    file->transmits = flags[1] != 0;
    file->cosine = flags[2] == 0 ? BRDF_COSINE_OF_VIEW : file->collector.source->settings.cosine;
    return flags[0] != 0 || BRDF_REFUSE(input, "this holds only " BRDF_TRANSMISSION);
}

static bool read_incidences(speos *file, size_t count, double rotation) {
    if (!brdf_reserve(&file->lights, &file->light_capacity, file->light_count + count, sizeof(light),
                      file->collector.input->error))
        return false;
    for (size_t k = 0; k < count; k++) {
        light *added = &file->lights[file->light_count++];
        *added = (light){.rotation = rotation};
        if (!read_numbers(file, "an incidence", &added->incidence, 1))
            return false;
    }
    return true;
}

/* The rotation is that of the anisotropy vector, counter-clockwise from the light's travel (Ansys,
 * "Anisotropic BSDF Surface Overview"). That vector is given in the frame whose x is our tangent. */
static bool read_table(speos *file, light *from, brdf_polar_table *table) {
    *table = (brdf_polar_table){.incidence = from->incidence,
                                .light_azimuth = file->axis + 180 - from->rotation,
                                .cosine = file->cosine,
                                .is_filled_with_zeros = true};
    if (!brdf_speos_read_table(&file->words, file->collector.input, table))
        return false;
    from->albedo = brdf_polar_albedo(table, 0);
    if (from->incidence >= OBLIQUE_DEGREES) {
        file->oblique++;
        file->turned_round += brdf_speos_value(table, from->incidence, 180) >
                              RETRO_RATIO * brdf_speos_value(table, from->incidence, 0);
    }
    return true;
}

/* Takes over the first wavelength's grid. */
static bool begin_spectra(speos *file, const brdf_polar_table *first, brdf_polar_table *spectra) {
    brdf_input *input = file->collector.input;
    size_t count = first->channel_stride * file->collector.channels.count;
    if (count > BRDF_MAX_SAMPLES)
        return BRDF_REFUSE_LINE(input, "one incidence is " BRDF_TOO_MANY_SAMPLES);
    *spectra = *first;
    return (spectra->values = brdf_allocate(count, sizeof(float), input->error));
}

/* Each wavelength may have its own grid, so all are taken at the first one's angles. */
static bool add_wavelength(speos *file, light *from, size_t channel, brdf_polar_table *spectra) {
    brdf_polar_table table = {0};
    double percent;
    bool read = read_numbers(file, "a percentage", &percent, 1) && read_table(file, from, &table) &&
                (channel || begin_spectra(file, &table, spectra));
    for (size_t cell = 0; read && from->albedo > 0 && cell < spectra->channel_stride; cell++) {
        double value = brdf_speos_value(&table, spectra->polars[cell % spectra->polar_count],
                                        spectra->azimuths[cell / spectra->polar_count]);
        spectra->values[channel * spectra->channel_stride + cell] =
            brdf_narrow(value * percent / 100 / from->albedo);
    }
    if (table.polars == spectra->polars)
        table.polars = table.azimuths = NULL;
    brdf_speos_release_table(&table);
    return read;
}

static bool read_spectral(speos *file) {
    brdf_source *source = file->collector.source;
    brdf_input *input = file->collector.input;
    size_t incidences, wavelengths;
    bool read =
        brdf_next_count(&file->words, input, "the count of incidences", BRDF_MAX_AXIS_ANGLES, &incidences) &&
        brdf_next_count(&file->words, input, "the count of wavelengths", BRDF_MAX_CHANNELS, &wavelengths) &&
        read_incidences(file, incidences, 0) && read_numbers(file, "a wavelength", file->list, wavelengths) &&
        brdf_channels_of_spectrum(&file->collector.channels, file->list, wavelengths, source, input->error);
    for (size_t k = 0; read && k < incidences; k++) {
        brdf_polar_table spectra = {0};
        for (size_t channel = 0; read && channel < wavelengths; channel++)
            read = add_wavelength(file, &file->lights[k], channel, &spectra);
        read = read && brdf_collect_polar(&spectra, false, &file->collector);
        brdf_speos_release_table(&spectra);
    }
    brdf_source_note(source, "Each table was scaled to the percentage that the file states, as Speos does.");
    return read;
}

static bool read_lights(speos *file, size_t *rotations) {
    brdf_input *input = file->collector.input;
    if (!brdf_next_count(&file->words, input, "the count of rotations", BRDF_MAX_AXIS_ANGLES, rotations) ||
        !read_numbers(file, "a rotation", file->list, *rotations))
        return false;
    for (size_t k = 0, count; k < *rotations; k++)
        if (!brdf_next_count(&file->words, input, "the count of incidences", BRDF_MAX_AXIS_ANGLES, &count) ||
            !read_incidences(file, count, file->list[k]))
            return false;
    return true;
}

/* The incidence and the rotation at which it holds, a label, and the wavelengths with their percentages. */
static bool read_spectrum(speos *file, double held_at[2], size_t *count) {
    if (!read_numbers(file, "the angles of the spectrum", held_at, 2))
        return false;
    skip_free_text(file, 0, 1);
    if (!brdf_next_count(&file->words, file->collector.input, "the count of wavelengths", BRDF_MAX_CHANNELS,
                         count))
        return false;
    for (size_t k = 0; k < *count; k++)
        if (!read_numbers(file, "a wavelength", &file->list[k], 1) ||
            !read_numbers(file, "a percentage", &file->percent[k], 1))
            return false;
    return true;
}

/* At the nearest rotation, linear between the incidences on either side. */
static double albedo_at(const speos *file, double incidence, double rotation) {
    const light *end = file->lights + file->light_count, *nearest = file->lights, *below = NULL,
                *above = NULL;
    for (const light *l = file->lights; l < end; l++)
        nearest = fabs(l->rotation - rotation) < fabs(nearest->rotation - rotation) ? l : nearest;
    for (const light *l = file->lights; l < end; l++) {
        if (l->rotation == nearest->rotation && l->incidence <= incidence &&
            (!below || l->incidence > below->incidence))
            below = l;
        if (l->rotation == nearest->rotation && l->incidence > incidence &&
            (!above || l->incidence < above->incidence))
            above = l;
    }
    if (!below || !above)
        return below ? below->albedo : above ? above->albedo : 0;
    double along = (incidence - below->incidence) / (above->incidence - below->incidence);
    return below->albedo + along * (above->albedo - below->albedo);
}

/* An isotropic material may be written with the same tables at each rotation. */
static void drop_copied_rotations(brdf_source *source, size_t rotations) {
    size_t each = source->sample_count / rotations;
    bool copies = each && each * rotations == source->sample_count;
    for (size_t k = each; copies && k < source->sample_count; k++)
        copies = source->samples[k].value[0] == source->samples[k - each].value[0];
    for (size_t k = each; copies && k < source->sample_count; k++)
        source->samples[k].weight = BRDF_PADDING_WEIGHT;
}

/* Writers give a grey as one percentage at two far-off wavelengths, which were never measured. */
static bool take_spectrum(speos *file, size_t count) {
    brdf_source *source = file->collector.source;
    brdf_error *error = file->collector.input->error;
    if (count != 2 || file->percent[0] != file->percent[1])
        return brdf_channels_of_spectrum(&file->spectrum, file->list, count, source, error);
    brdf_source_heeds(source, BRDF_OPTION_WAVELENGTH);
    return brdf_channels_of_kind(&file->spectrum, BRDF_CHANNELS_GREY, source, error);
}

static bool read_anisotropic(speos *file) {
    brdf_source *source = file->collector.source;
    brdf_error *error = file->collector.input->error;
    size_t rotations, wavelengths, unused;
    double held_at[2], colour[3];
    if (!read_lights(file, &rotations))
        return false;
    size_t reflecting = file->light_count;
    file->axis = rotations > 1 ? file->axis : 0;
    if ((file->transmits && !read_lights(file, &unused)) || !read_spectrum(file, held_at, &wavelengths) ||
        !take_spectrum(file, wavelengths))
        return false;
    file->light_count = reflecting;
    brdf_channels_convert(&file->spectrum, file->percent, colour);
    bool read = (!file->transmits || read_spectrum(file, (double[2]){0}, &unused)) &&
                brdf_channels_of_kind(&file->collector.channels, BRDF_CHANNELS_GREY, source, error);
    for (size_t k = 0; read && k < reflecting; k++) {
        brdf_polar_table table;
        read =
            read_table(file, &file->lights[k], &table) && brdf_collect_polar(&table, false, &file->collector);
        brdf_speos_release_table(&table);
    }
    if (!read)
        return false;
    double albedo = albedo_at(file, held_at[0], held_at[1]);
    if (!(albedo > 0))
        return BRDF_REFUSE(file->collector.input,
                           "the table at %g degrees, where the spectrum holds, reflects nothing", held_at[0]);
    drop_copied_rotations(source, rotations);
    for (size_t k = 0; k < 3 * source->sample_count; k++) {
        float *value = &source->samples[k / 3].value[k % 3];
        *value = brdf_narrow(*value * colour[k % 3] / 100 / albedo);
    }
    brdf_source_note(source,
                     "The tables were scaled to reflect the stated spectrum at %g degrees, as Speos does.",
                     held_at[0]);
    return true;
}

static bool read_tables(speos *file) {
    brdf_input *input = file->collector.input;
    brdf_slice title = {0}, word;
    while (brdf_text_line(&input->text, &title) && brdf_bare(title).at == title.end)
        continue;
    brdf_slice kind = brdf_bare(title);
    bool anisotropic = brdf_slice_skip(&kind, "OPTIS - Anisotropic BSDF");
    if (!anisotropic && !brdf_slice_skip(&kind, "OPTIS - BRDF"))
        return BRDF_REFUSE(input,
                           "this is '%.*s'; of Speos's files, only .brdf and .anisotropicbsdf are read",
                           BRDF_SHOW(title));
    if (!read_preamble(file, anisotropic) || !(anisotropic ? read_anisotropic(file) : read_spectral(file)))
        return false;
    double number;
    if (!file->transmits && brdf_next_word(&file->words, &word) && brdf_measured_number(word, &number))
        return BRDF_REFUSE_LINE(input, "there are more values than the counts promise");
    if (2 * file->turned_round > file->oblique && !file->collector.source->options.azimuth_from)
        brdf_source_warn(
            file->collector.source,
            "The highlight points back toward the light. Speos puts phi = 0 on the mirror side; unless "
            "this is a retroreflector, the file counts from the light." BRDF_SUGGESTION_MARK
            "--azimuth-from light");
    return true;
}

static bool read_speos(brdf_source *source, brdf_input *input) {
    speos *file = brdf_allocate(1, sizeof *file, input->error);
    if (!file)
        return false;
    file->words.text = &input->text;
    file->collector = (brdf_collector){.source = source, .input = input, .unit_applied = true};
    /* Here the defaults are what --scale tis and --azimuth-from mirror ask of other formats. */
    brdf_source_heeds(source, BRDF_OPTION_TIS);
    source->settings.from_mirror |= !source->options.azimuth_from;
    bool read = read_tables(file) && brdf_finish_samples(source, file->cosine, input->error);
    brdf_channels_release(&file->collector.channels);
    brdf_channels_release(&file->spectrum);
    free(file->lights);
    free(file);
    return read;
}

const brdf_reader brdf_speos_reader = {"speos", recognizes, read_speos};
